"""The preset esm2. Most of these need the extra plm, and one download of a small model."""

import hashlib
import importlib.util
import json
import os
import random
import shutil
from pathlib import Path

import numpy as np
import pytest
from cases import mutated, random_letters
from made_up_families import letters_of, true_rows
from running import dask_cluster, fasta, in_new_process, on_a_terminal, read_terminal, write
from spies import spy_on

from nearalign import Neighborhood, Scheme, SchemeError, map_pairs
from nearalign.inputs.scores.model_files import ModelFiles

pytestmark = pytest.mark.slow

SMALL_MODEL = "facebook/esm2_t12_35M_UR50D"
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
# The starts of human haemoglobin alpha and beta.
ALPHA = "MVLSPADKTNVKAAWGKVGAHAGEYGAEALERMFLSFPTTKTYFPHFDLSHGSAQVKGHGKKVADALTNAVAHV"
BETA = "MVHLTPEEKSAVTALWGKVNVDEVGGEALGRLLVVYPWTQRFFESFGDLSTPDAVMGNPKVKAHGKKVLGAFSDGLAHL"


@pytest.fixture
def pair():
    return fasta("pair.fa", alpha=ALPHA, beta=BETA)


@pytest.fixture(scope="session")
def transformers():
    if not all(map(importlib.util.find_spec, ("torch", "transformers"))):
        assert not os.environ.get("NEARALIGN_REQUIRE_MODEL"), "the extra plm is not installed"
        pytest.skip("the language model is not tested, since the extra plm is not installed")
    import transformers

    return transformers


@pytest.fixture(scope="session")
def tiny_model(transformers, tmp_path_factory):
    """Its weights are random. It is for everything but the quality of the scores."""
    import torch

    folder = tmp_path_factory.mktemp("tiny_model")
    vocabulary = ["<cls>", "<pad>", "<eos>", "<unk>", *AMINO_ACIDS, "X", "<mask>"]
    configuration = transformers.EsmConfig(
        vocab_size=len(vocabulary),
        hidden_size=32,
        num_hidden_layers=2,
        num_attention_heads=2,
        intermediate_size=64,
        position_embedding_type="rotary",
        pad_token_id=1,
        mask_token_id=len(vocabulary) - 1,
    )
    torch.manual_seed(0)
    transformers.EsmModel(configuration).save_pretrained(folder)
    (folder / "vocab.txt").write_text("\n".join(vocabulary))
    return folder


@pytest.fixture
def embedded(transformers, monkeypatch):
    """The letters of each window that the model has read."""
    from nearalign.inputs.scores.model import LanguageModel

    windows = []
    embed = LanguageModel._embed_window
    monkeypatch.setattr(LanguageModel, "_embed_window", lambda *given: windows.append(given[1]) or embed(*given))
    return windows


def family(size):
    generator = random.Random(size)
    return {f"p{number}": mutated(generator, ALPHA, 0.4, AMINO_ACIDS) for number in range(size)}


def test_the_table_is_that_of_the_documented_recipe(transformers):
    import torch

    tokenizer = transformers.AutoTokenizer.from_pretrained(SMALL_MODEL)
    network = transformers.AutoModel.from_pretrained(SMALL_MODEL)
    with torch.no_grad():
        a, b = (network(**tokenizer(text, return_tensors="pt")).last_hidden_state[0, 1:-1] for text in (ALPHA, BETA))
    cosines = torch.cosine_similarity(a[:, None], b[None], dim=2)
    z_scores = [(cosines - cosines.mean(axis, True)) / cosines.std(axis, False, True) for axis in (0, 1)]
    expected = 2.7 * (z_scores[0] + z_scores[1]) / 2 - 3

    near = Neighborhood(ALPHA.lower(), BETA, "esm2", model=SMALL_MODEL)
    assert np.abs(near.pair_scores - expected.numpy()).max() < 0.06
    # The tryptophans of helix A, and the histidines that face the haem.
    trusted = {(column.pos_a, column.pos_b) for column in near.confidence(consensus=True) if column.probability > 0.95}
    assert {(15, 16), (59, 64)} <= trusted


@pytest.mark.usefixtures("transformers")
def test_a_saved_table_repeats_a_result_without_the_model(cli, pair, monkeypatch):
    from huggingface_hub import snapshot_download

    words = "confidence", pair, "--preset", "esm2", "--consensus", "-f", "tsv"
    first = cli(*words, "--model", SMALL_MODEL, "--save-scores", "scores.npy")
    counted = cli("count", pair, "--model", SMALL_MODEL, "--save-scores", "scores.tsv")
    commit = Path(snapshot_download(SMALL_MODEL, allow_patterns="config.json", local_files_only=True)).name
    report = " ".join(cli("sites", pair, "--model", SMALL_MODEL).out.split())
    assert f"from the model {SMALL_MODEL} (revision {commit[:12]}), in steps" in report
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert cli(*words, "--pair-scores", "scores.npy").lines == first.lines
    assert cli("count", pair, "--preset", "esm2", "--pair-scores", "scores.tsv").lines == counted.lines


def test_each_protein_is_embedded_once(cli, tiny_model, embedded):
    proteins = family(5)
    file = fasta("family.fa", **proteins, again=proteins["p0"].lower(), bad="MKV?")
    ran = cli("run", file, "--model", tiny_model, "--within", 1, "-f", "paf")
    assert (ran.status, sorted(embedded)) == (1, sorted(proteins.values()))
    assert len({tuple(line.split("\t")[0:6:5]) for line in ran.out.splitlines()}) == 15


def test_the_results_are_the_same_wherever_they_are_made(cli, tiny_model, tmp_path):
    proteins = family(6)
    words = "count", fasta("family.fa", **proteins), "--model", tiny_model, "--within", 9, "-f", "tsv"
    expected = cli(*words)
    assert cli(*words, "--jobs", 2).lines == expected.lines
    with dask_cluster(tmp_path / "cluster", 1, "--no-nanny") as (address, *_):
        assert in_new_process(*words, "--scheduler", address).lines == expected.lines

    pairs = [(proteins[row["a"]], proteins[row["b"]]) for row in expected.rows]
    counts = [int(count) for count in expected.column("count")]
    assert list(map_pairs(lambda near: near.count, pairs, model=tiny_model, within=9, jobs=2)) == counts
    assert Neighborhood(*pairs[-1], model=tiny_model, within=9).count == counts[-1]


def test_a_long_protein_is_read_in_windows(cli, tiny_model, embedded):
    from nearalign.inputs.scores.model import LanguageModel

    letters = random_letters(random.Random(1), 2000, AMINO_ACIDS)
    ran = cli("count", fasta("pair.fa", long=letters, short="M"), "--model", tiny_model, "--within", 0)
    assert "long has more than the 1,022 residues that the model takes" in ran.err
    assert embedded == [letters[:1022], letters[766:1788], letters[978:], "M"]

    model = LanguageModel(ModelFiles.find(str(tiny_model)))
    expected = [model.embed(letters[:1022])[:894], model.embed(letters[766:1788])[128:617]]
    assert np.array_equal(model.embed(letters), np.vstack([*expected, model.embed(letters[978:])[405:]]))


def test_the_page_names_the_model(cli, pair, tiny_model):
    assert cli("report", pair, "--model", tiny_model, "-o", "page.html").status == 0
    checksum = hashlib.sha256((tiny_model / "model.safetensors").read_bytes()).hexdigest()
    assert f"from the model {tiny_model} (SHA-256 {checksum[:12]})" in Path("page.html").read_text()


def test_a_preset_can_name_a_folder_beside_it(cli, pair, tiny_model):
    shutil.copytree(tiny_model, "presets/own")
    preset = write("presets/mine.yaml", cli("presets", "esm2").out.replace("facebook/esm2_t30_150M_UR50D", "own"))
    assert cli("count", pair, "--preset", preset).lines == cli("count", pair, "--model", tiny_model).lines


def test_models_that_are_refused(cli, pair, tiny_model):
    def refusal_after(change):
        shutil.rmtree("copy", ignore_errors=True)
        change(Path(shutil.copytree(tiny_model, "copy")))
        return cli("count", pair, "--model", "copy")

    def configured(**changes):
        def change(folder):
            (folder / "own.py").write_text("open('sprung', 'w')")
            (folder / "config.json").write_text(json.dumps(json.loads((folder / "config.json").read_text()) | changes))

        return change

    weights = "model.safetensors"
    refusal_after(lambda folder: (folder / weights).rename(folder / "pytorch_model.bin")).refused("can run code")
    refusal_after(lambda folder: (folder / weights).write_bytes(b"cut short")).refused("damaged")
    refusal_after(lambda folder: (folder / "vocab.txt").unlink()).refused("has no vocab.txt")
    refusal_after(configured(num_hidden_layers=3)).refused("damaged or incomplete")
    own_code = {"AutoConfig": "own.Config", "AutoModel": "own.Model"}
    refusal_after(configured(model_type="own", auto_map=own_code)).refused("not of the kind of ESM-2", "--pair-scores")
    assert refusal_after(configured(auto_map=own_code)).status == 0
    assert not Path("sprung").exists()

    cli("count", pair, "--model", "./nowhere").refused("is not a folder")
    cli("count", pair, "--model", "no such/model/name").refused("neither a folder nor a public model")
    cli("count", pair, "--model", tiny_model, "--max-memory", "100M").refused("needs 150", "raise it")


def copy_with(model, **changes):
    folder = Path(shutil.copytree(model, "copy"))
    (folder / "config.json").write_text(json.dumps(json.loads((folder / "config.json").read_text()) | changes))
    return folder


@pytest.mark.parametrize("named_by", ["config.json", "the index"])
def test_a_pickle_is_not_opened_wherever_it_is_named(cli, pair, tiny_model, monkeypatch, named_by):
    import torch
    from safetensors.torch import load_file

    folder = copy_with(tiny_model, transformers_weights="adapter_model.bin" if named_by == "config.json" else None)
    weights = load_file(folder / "model.safetensors")
    torch.save(weights, folder / "adapter_model.bin")
    if named_by == "the index":
        (folder / "model.safetensors").rename(folder / "decoy.safetensors")
        index = {"metadata": {}, "weight_map": dict.fromkeys(weights, "adapter_model.bin")}
        (folder / "model.safetensors.index.json").write_text(json.dumps(index))
    opened = spy_on(monkeypatch, torch, "load")
    cli("count", pair, "--model", folder).refused("adapter_model.bin", "can run code")
    assert not opened


@pytest.mark.parametrize(
    "changes",
    [
        {"attn_implementation": "some/kernel"},
        {"_attn_implementation": "some/kernel"},
        {"quantization_config": {"quant_method": "bitsandbytes", "load_in_8bit": True}},
        {"configuration_files": ["config.5.0.0.json"]},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_only_what_describes_the_network_is_obeyed(cli, pair, tiny_model, monkeypatch, changes):
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    folder = copy_with(tiny_model, **changes)
    assert cli("count", pair, "--model", folder).lines == cli("count", pair, "--model", tiny_model).lines


def test_weights_in_several_files_or_under_another_name(cli, pair, tiny_model, transformers):
    expected = cli("count", pair, "--model", tiny_model).lines
    transformers.EsmModel.from_pretrained(tiny_model).save_pretrained("parts", max_shard_size="20KB")
    shutil.copy(tiny_model / "vocab.txt", "parts")
    assert len(list(Path("parts").glob("*.safetensors"))) > 1
    assert cli("count", pair, "--model", "parts").lines == expected

    folder = copy_with(tiny_model, transformers_weights="tuned.safetensors")
    (folder / "model.safetensors").rename(folder / "tuned.safetensors")
    write(folder / "model.safetensors", "not these")
    assert cli("count", pair, "--model", folder).lines == expected


@pytest.mark.parametrize("step", ["moving the model", "moving a protein"])
@pytest.mark.parametrize(
    ("kind", "message", "phrase"),
    [
        ("OutOfMemoryError", "CUDA out of memory. Tried to allocate 20 MiB", "has too little memory"),
        ("RuntimeError", "CUDA error: out of memory\nmore", "has too little memory"),
        ("RuntimeError", "CUDA error: device is busy\nmore", "cannot be used (CUDA error: device is busy)"),
    ],
)
def test_a_gpu_that_is_full_or_busy(cli, pair, tiny_model, transformers, monkeypatch, step, kind, message, phrase):
    """The GPU is simulated."""
    import torch

    def fail(*arguments, **options):
        raise getattr(torch, kind, RuntimeError)(message)

    def move(network, device):
        if step == "moving the model":
            fail()
        monkeypatch.setattr(torch, "tensor", fail)
        return network

    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    monkeypatch.setattr(transformers.EsmModel, "to", move)
    ran = cli("count", pair, "--model", tiny_model)
    assert ran.status > 0
    assert ran.err == f"error: the GPU {phrase}; set CUDA_VISIBLE_DEVICES= to do without it\n"


@pytest.mark.usefixtures("transformers")
def test_the_first_download_is_announced_and_the_network_is_not_needed_again(pair, tmp_path):
    def run(**variables):
        environment = os.environ | {"HF_HUB_CACHE": str(tmp_path / "cache"), **variables}
        return in_new_process("count", pair, "--model", SMALL_MODEL, env=environment)

    without_network = run(HF_HUB_OFFLINE="1")
    assert without_network.status == 1
    assert without_network.err.startswith(f"error: cannot download the model {SMALL_MODEL}")
    assert without_network.err.endswith("give its folder as --model\n")
    first = run()
    assert first.err.startswith(f"note: downloading the model {SMALL_MODEL}, of 129.7 MB, into {tmp_path}")
    again = run(HF_HUB_OFFLINE="1")
    assert (again.lines, "download" in again.err) == (first.lines, False)


def test_a_missing_extra_is_named(cli, pair, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    cli("confidence", pair, "--preset", "esm2").refused("needs PyTorch and Transformers", "-m pip install")


def test_nothing_of_it_is_imported_unasked(pair):
    np.save("table.npy", np.zeros((len(ALPHA), len(BETA))))
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    for words in (["presets"], ["confidence", pair, "--preset", "esm2", "--pair-scores", "table.npy"]):
        ran = in_new_process(*words, env=environment)
        imported = {line.rpartition("|")[2].strip() for line in ran.err.splitlines()}
        assert ran.status == 0
        assert imported & {"typer", "torch", "transformers", "huggingface_hub"} == {"typer"}


def test_confidence_mentions_the_preset_for_distant_proteins(cli, pair):
    stranger = random_letters(random.Random(1), 120, AMINO_ACIDS)
    distant = fasta("distant.fa", alpha=ALPHA, stranger=stranger, other=stranger[::-1])
    assert cli("confidence", distant, "-f", "tsv").err.count("--preset esm2 aligns distant proteins better") == 1
    assert "esm2" not in cli("confidence", pair).err


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [({"alphabet": "any"}, "a similarity for proteins"), ({"model_weight": 0}, "must be above 0")],
)
def test_schemes_that_cannot_have_a_model(changes, phrase):
    with pytest.raises(SchemeError, match=phrase):
        Scheme.load("esm2").replace(**changes)
    assert Scheme.load("esm2").replace(model=None).model_weight == 0


@pytest.mark.parametrize("model", ["some/name", "{name: some/name}", "{name: x, weight: 1, ofset: 0}"])
def test_a_preset_with_a_faulty_model(cli, model):
    text = f"kind: similarity\nalphabet: protein\nmatrix: BLOSUM62\ngap: {{open: 9}}\nmodel: {model}\n"
    cli("presets", write("mine.yaml", text)).refused("mine.yaml")


def test_a_terminal_says_that_the_model_is_loading(pair, tiny_model):
    with on_a_terminal("confidence", pair, "--model", tiny_model) as (_, screen):
        assert b"loading the model" in read_terminal(screen, until=b"loading the model")


def test_trust_embeds_each_sequence_once(cli, tiny_model, embedded):
    rows = true_rows(random.Random(0), 5, 40, 0.3, AMINO_ACIDS)
    family = fasta("family.afa", **{f"s{number}": row for number, row in enumerate([*rows, rows[0].lower()])})
    with_the_model = cli("trust", family, "--model", tiny_model, "-f", "tsv")
    assert sorted(embedded) == sorted(map(letters_of, rows))
    assert with_the_model.column("probability") != cli("trust", family, "-f", "tsv").column("probability")
    assert cli("trust", family, "--model", tiny_model, "-f", "tsv", "--jobs", 2).out == with_the_model.out
