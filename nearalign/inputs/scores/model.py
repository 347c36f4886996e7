"""This module runs ESM-2 (Lin et al., 2023), a protein language model, to give each residue a vector."""

import contextlib
import copy
import functools
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np
import safetensors.torch
import torch
import transformers
from numpy.typing import NDArray

from nearalign.errors import MemoryLimitError, NearalignError
from nearalign.inputs.scores.model_files import ModelFiles, damaged_model

LONGEST_WINDOW = 1022  # residues; the model was trained on no more
_LEAST_OVERLAP = 256

# These describe the network. Other keys of a config.json can make Transformers load a pickle, or fetch code.
_KEYS_OF_THE_NETWORK = (
    *("vocab_size", "pad_token_id", "mask_token_id", "token_dropout"),
    *("num_hidden_layers", "num_attention_heads", "hidden_size", "intermediate_size"),
    *("position_embedding_type", "max_position_embeddings", "rope_theta"),
    *("layer_norm_eps", "emb_layer_norm_before"),
)


class LanguageModel:
    """Only Transformers' own code for ESM is run, on weights in safetensors. Transformers never sees the folder."""

    def __init__(self, files: ModelFiles) -> None:
        try:
            vocabulary = (files.folder / "vocab.txt").read_text().split()
            self._tokens = {word: vocabulary.index(word) for word in ("<cls>", "<eos>", "X", *vocabulary)}
            self._network = _network_of(files)
        except MemoryError:
            raise
        except Exception:  # Transformers and safetensors have many errors of their own
            raise damaged_model(files.name) from None

        self.uses_a_gpu = torch.cuda.is_available()
        self._device = "cuda" if self.uses_a_gpu else "cpu"
        with _minding_the_gpu(self.uses_a_gpu):
            self._network.to(self._device).eval()
        self._of_a_thread = threading.local()
        self.width: int = self._network.config.hidden_size

    def embed(self, letters: str) -> NDArray[np.float16]:
        """Return the last layer, with a row for each residue. A long protein is read in windows that overlap."""
        embedding = np.empty((len(letters), self.width), np.float16)
        starts = _starts_of_windows(len(letters))
        done = 0
        for start, next_start in zip(starts, [*starts[1:], None], strict=True):
            end = min(start + LONGEST_WINDOW, len(letters))
            # Each residue is taken from the window in which it lies further from the edge.
            kept_up_to = end if next_start is None else (next_start + end) // 2
            embedding[done:kept_up_to] = self._embed_window(letters[start:end])[done - start : kept_up_to - start]
            done = kept_up_to
        return embedding

    def _network_of_this_thread(self) -> Any:
        """A network may keep notes on the protein in hand. So each thread has a copy, with the same weights."""
        if not hasattr(self._of_a_thread, "network"):
            # Sums that are shared between cores can round differently, and no result may depend on their number.
            torch.set_num_threads(1)
            shared = {id(weights): weights for weights in self._network.parameters()}
            self._of_a_thread.network = copy.deepcopy(self._network, shared)
        return self._of_a_thread.network

    def _embed_window(self, letters: str) -> NDArray[np.float32]:
        residues = [self._tokens.get(letter, self._tokens["X"]) for letter in letters]
        with _minding_the_gpu(self.uses_a_gpu), torch.inference_mode():
            tokens = torch.tensor([[self._tokens["<cls>"], *residues, self._tokens["<eos>"]]], device=self._device)
            last_layer = self._network_of_this_thread()(tokens).last_hidden_state
            vectors: NDArray[np.float32] = last_layer[0, 1:-1].cpu().numpy()
        return vectors


def _network_of(files: ModelFiles) -> Any:
    described = files.configuration()
    configuration = transformers.EsmConfig(**{key: described[key] for key in _KEYS_OF_THE_NETWORK if key in described})
    weights = {}
    for file in files.weights:
        weights.update(safetensors.torch.load_file(file))
    with _in_silence():
        network, loading = transformers.EsmModel.from_pretrained(
            None,
            config=configuration,
            state_dict=weights,
            add_pooling_layer=False,
            dtype=torch.float32,
            output_loading_info=True,
        )
    if any(not key.startswith("contact_head") for key in loading["missing_keys"]):
        raise ValueError("Transformers has filled in missing weights at random")
    return network


@contextlib.contextmanager
def _minding_the_gpu(uses_a_gpu: bool) -> Iterator[None]:
    """A GPU that is full before PyTorch starts on it gives a RuntimeError, not PyTorch's own OutOfMemoryError."""
    try:
        yield
    except RuntimeError as error:
        if not uses_a_gpu:
            raise
        fix = "set CUDA_VISIBLE_DEVICES= to do without it"
        reason = str(error).strip().partition("\n")[0]
        if isinstance(error, torch.OutOfMemoryError) or "out of memory" in reason:
            raise MemoryLimitError(f"the GPU has too little memory; {fix}") from None
        raise NearalignError(f"the GPU cannot be used ({reason}); {fix}") from None


# A program may ask for one pair after another.
kept_model = functools.lru_cache(maxsize=1)(LanguageModel)


@contextlib.contextmanager
def restoring_the_number_of_threads() -> Iterator[None]:
    """It is a setting of the whole program, which may use PyTorch itself."""
    usual = torch.get_num_threads()
    try:
        yield
    finally:
        torch.set_num_threads(usual)


def _starts_of_windows(length: int) -> list[int]:
    last_start = max(0, length - LONGEST_WINDOW)
    return [*range(0, last_start, LONGEST_WINDOW - _LEAST_OVERLAP), last_start]


@contextlib.contextmanager
def _in_silence() -> Iterator[None]:
    """Transformers would draw a progress bar, and list the weights that are not needed here."""
    logging = transformers.utils.logging
    verbosity = logging.get_verbosity()
    had_a_bar = logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    try:
        yield
    finally:
        logging.set_verbosity(verbosity)
        if had_a_bar:
            logging.enable_progress_bar()
