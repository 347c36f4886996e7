"""This module finds a preset, and reads its YAML into the arguments of a `Scheme`."""

import difflib
import functools
import importlib
import os
from pathlib import Path
from typing import Any

from nearalign.core import limits
from nearalign.core.feedback import excerpt
from nearalign.errors import InputError, SchemeError
from nearalign.readers.text import read_text
from nearalign.readers.yaml_text import YamlMapping, read_yaml
from nearalign.scoring.matrix import Matrix, load_matrix

DEFAULT_PRESETS = {"nucleotide": "fitch-smith", "protein": "blosum62"}
# With free ends or in local mode, where the paper's distance would reward aligning little.
DEFAULT_PRESETS_FOR_PARTS = {"nucleotide": "blastn", "protein": "blosum62"}
DEFAULT_PRESETS_FOR_TRUST = {"nucleotide": "blastn", "protein": "gonnet"}
MODEL_PRESET = "esm2"
LONG_GAPS_PRESET = "long-gaps"

_SECTIONS = ("gap", "model", "codons")
_KEYS = ("description", "alphabet", "kind", "match", "mismatch", "matrix", "end_gaps", "temperature", *_SECTIONS)
_CODON_KEYS = ("matrix", "stop")
_INTRON_KEYS = ("cost", "gc", "other", "min_length")
_MODEL_KEYS = ("name", "weight", "offset")
_WEIGHT_KEYS = ("open", "extend", "log", "weights")
_GAP_KEYS = (*_WEIGHT_KEYS, "long_open", "long_extend", "frameshift", "split_codon", "intron")
_GAP_EXAMPLE = "gap: {open: 2.5, extend: 1}"


@functools.cache
def shipped_presets() -> dict[str, Path]:
    """Return the file of each preset, by name."""
    package = importlib.import_module("nearalign.scoring_presets")
    files = Path(package.__path__[0]).glob("*.yaml")
    return {path.stem: path for path in sorted(files, key=lambda path: path.stem)}


def find_preset(preset: str | os.PathLike[str]) -> Path:
    """Names come before files, so that a stray file cannot change what a name means."""
    name = os.fspath(preset)
    if isinstance(preset, str) and name.lower() in shipped_presets():
        return shipped_presets()[name.lower()]
    if os.path.lexists(name):
        return Path(name)
    nearest = difflib.get_close_matches(name.lower(), shipped_presets(), n=1)
    advice = f"did you mean {nearest[0]}?" if nearest else f"the presets are {', '.join(shipped_presets())}"
    raise SchemeError(f"{name!r} is neither a preset nor a file; {advice}")


def read_preset(preset: str | os.PathLike[str]) -> dict[str, Any]:
    path = find_preset(preset)
    if path in shipped_presets().values():
        return _read_shipped(path)
    return _read(path, str(path))


def parse_preset(text: str, name: str, folder: Path) -> dict[str, Any]:
    """A matrix file, or the folder of a model, is looked for in `folder`."""
    document = read_yaml(text, name)
    if not isinstance(document, YamlMapping):
        raise SchemeError(f"{name} is not a preset; `nearalign presets edit` prints one to start from")
    _check_keys(document, _KEYS, name)
    if "kind" not in document:
        raise SchemeError(f"{name} has no kind; add kind: distance (lowest wins) or kind: similarity (highest wins)")

    arguments: dict[str, Any] = {key: value for key, value in document.items() if key not in _SECTIONS}
    arguments |= _gap_arguments(document.get("gap"), name)
    if "model" in document:
        arguments |= _model_arguments(document["model"], name, folder)
    arguments["name"] = name
    arguments["description"] = " ".join(str(document.get("description", "")).split())
    if "matrix" in document:
        arguments["matrix"] = _matrix_in(document, name, folder)
    if "codons" in document:
        arguments |= _codon_arguments(document["codons"], name, folder)
    return arguments


@functools.cache
def _read_shipped(path: Path) -> dict[str, Any]:
    return _read(path, path.stem)


def _read(path: Path, name: str) -> dict[str, Any]:
    return parse_preset(read_text(path, limits.PRESET_BYTES), name, path.parent)


def _gap_arguments(gap: object, name: str) -> dict[str, Any]:
    if not isinstance(gap, YamlMapping) or not gap:
        raise SchemeError(f"{name} needs its gap weights, written like {_GAP_EXAMPLE}")
    _check_keys(gap, _GAP_KEYS, name)
    if "weights" in gap and not (isinstance(gap["weights"], list) and gap["weights"]):
        raise SchemeError(f"{name}, line {gap.lines['weights']}: weights must be a list, such as [3, 4, 4.5]")
    arguments = {f"gap_{key}" if key in _WEIGHT_KEYS else key: value for key, value in gap.items()}
    if "intron" in arguments:
        arguments |= _intron_arguments(arguments.pop("intron"), name)
    return arguments


def _matrix_in(section: YamlMapping, name: str, folder: Path) -> Matrix:
    try:
        return load_matrix(section["matrix"], folder)
    except InputError as error:
        raise SchemeError(f"{name}, line {section.lines['matrix']}: {error}") from None


def _codon_arguments(codons: object, name: str, folder: Path) -> dict[str, Any]:
    if isinstance(codons, YamlMapping):
        _check_keys(codons, _CODON_KEYS, name)
    if not isinstance(codons, YamlMapping) or "matrix" not in codons:
        raise SchemeError(f"{name} needs a matrix for its codons, as in codons: {{matrix: BLOSUM62, stop: -20}}")
    return {"codon_matrix": _matrix_in(codons, name, folder), "stop": codons.get("stop")}


def _intron_arguments(intron: object, name: str) -> dict[str, Any]:
    if isinstance(intron, YamlMapping):
        _check_keys(intron, _INTRON_KEYS, name)
    if not isinstance(intron, YamlMapping) or intron.get("cost") is None:
        raise SchemeError(f"{name} needs its intron's cost, as in intron: {{cost: 22, gc: 6, other: 14}}")
    return {f"intron_{key}": value for key, value in intron.items()}


def _model_arguments(model: object, name: str, folder: Path) -> dict[str, Any]:
    if not isinstance(model, YamlMapping) or not isinstance(model.get("name"), str) or "weight" not in model:
        raise SchemeError(f"{name} needs its model's name and weight; `nearalign presets {MODEL_PRESET}` shows how")
    _check_keys(model, _MODEL_KEYS, name)
    beside_the_preset = folder / model["name"]
    return {
        "model": beside_the_preset if os.path.isdir(beside_the_preset) else model["name"],  # noqa: PTH112
        "model_weight": model["weight"],
        "model_offset": model.get("offset", 0),
    }


def _check_keys(mapping: YamlMapping, known: tuple[str, ...], name: str) -> None:
    for key in mapping:
        if key not in known:
            advice = _advice_on_key(key, known)
            raise SchemeError(f"{name}, line {mapping.lines[key]}: unknown key {excerpt(key)}; {advice}")


def _advice_on_key(key: str, known: tuple[str, ...]) -> str:
    without_prefix = key.lower().removeprefix("gap").lstrip("_- ")
    if known is _KEYS and without_prefix in _GAP_KEYS:
        return f"it belongs inside gap, as in {_GAP_EXAMPLE}"
    if known is _GAP_KEYS and key.isdigit():
        # YAML reads {open: 2,5} as two keys.
        return "write decimals with a point, as in 2.5"
    nearest = difflib.get_close_matches(key.lower(), known, n=1, cutoff=0.5)
    return f"did you mean {nearest[0]}?" if nearest else f"the keys here are {', '.join(known)}"
