"""This module finds the files of a model: in a folder, in Hugging Face's cache, or else on Hugging Face."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from nearalign.core.feedback import excerpt, flag, listener, note
from nearalign.core.limits import size_text
from nearalign.errors import InputError, NearalignError

# Neither code nor pickles are ever fetched.
_WANTED_FILES = ["config.json", "vocab.txt", "*.safetensors", "*.safetensors.index.json"]
_STANDARD_ERROR = 2


def folder_of_model(name: str) -> Path:
    """It has the model's configuration, its vocabulary, and its weights as safetensors."""
    if os.path.lexists(name) or name.startswith((".", "/", "~")):
        folder = Path(name)
        if not folder.is_dir():
            raise InputError(f"the model {name} is not a folder; name the one that holds its config.json")
    else:
        folder = _in_the_cache(name) or _downloaded(name)
    if lacking := _lacking_file(folder):
        raise InputError(
            f"the model {name} has no {lacking}; use a copy of ESM-2 in safetensors, since weights in other formats "
            "can run code"
        )
    return folder


def _lacking_file(folder: Path) -> str | None:
    if not any(folder.glob("*.safetensors")):
        return "model.safetensors"
    return next((name for name in ("config.json", "vocab.txt") if not (folder / name).is_file()), None)


def _in_the_cache(name: str) -> Path | None:
    """Look there first, so that a model that has been fetched once needs no network, and never changes unasked."""
    from huggingface_hub import snapshot_download

    with contextlib.suppress(OSError, ValueError):
        folder = Path(snapshot_download(name, allow_patterns=_WANTED_FILES, local_files_only=True))
        return None if _lacking_file(folder) else folder
    return None


def _downloaded(name: str) -> Path:
    from huggingface_hub import constants, errors, get_hf_file_metadata, hf_hub_url, snapshot_download

    try:
        size = get_hf_file_metadata(hf_hub_url(name, "model.safetensors")).size or 0
        note(f"downloading the model {name}, of {size_text(size)}, into {constants.HF_HUB_CACHE}; that is done once")
        with _bars_only_on_a_terminal():
            return Path(snapshot_download(name, allow_patterns=_WANTED_FILES))
    except (errors.HFValidationError, errors.RepositoryNotFoundError):
        raise InputError(
            f"the model {excerpt(name)} is neither a folder nor a public model on Hugging Face; "
            "check the name, which is like facebook/esm2_t12_35M_UR50D"
        ) from None
    except errors.RemoteEntryNotFoundError:
        raise InputError(
            f"the model {name} has no model.safetensors on Hugging Face; if it is in several parts, download it "
            f"yourself, and give its folder as {flag('model')}"
        ) from None
    except Exception as error:  # the hub's client has many errors of its own
        reason = str(error).strip().partition("\n")[0] or type(error).__name__
        raise NearalignError(
            f"cannot download the model {name} from Hugging Face ({reason}); check its name and the network, or "
            f"download it elsewhere, and give its folder as {flag('model')}"
        ) from None


@contextlib.contextmanager
def _bars_only_on_a_terminal() -> Iterator[None]:
    from huggingface_hub import utils

    if (listener().wants_notes and os.isatty(_STANDARD_ERROR)) or utils.are_progress_bars_disabled():
        yield
        return
    utils.disable_progress_bars()
    try:
        yield
    finally:
        utils.enable_progress_bars()
