"""This module checks the files of a model before anything loads them, and says which revision they are."""

import functools
import hashlib
import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from nearalign.core.feedback import excerpt, flag
from nearalign.errors import InputError
from nearalign.inputs.scores.download import folder_of_model

_USUAL_WEIGHTS = "model.safetensors"
_INDEX_OF_PARTS = "model.safetensors.index.json"
_COMMIT = re.compile("[0-9a-f]{40}")
_DIGITS_OF_A_REVISION = 12
_BYTES_AT_A_TIME = 1 << 20


class ModelFiles(NamedTuple):
    name: str
    folder: Path
    weights: tuple[Path, ...]  # all in safetensors
    revision: str  # for reports

    @classmethod
    def find(cls, name: str) -> "ModelFiles":
        folder = folder_of_model(name)
        configuration = _read_json(folder / "config.json", name)
        if configuration.get("model_type") != "esm":
            raise InputError(
                f"the model {name} is not of the kind of ESM-2; for another kind, make the table yourself, "
                f"and give it as {flag('pair_scores')}"
            )
        weights = tuple(_checked(file, folder, name) for file in _names_of_weights(configuration, folder, name))
        try:
            return cls(name, folder, weights, _revision(folder, weights))
        except OSError:
            raise damaged_model(name) from None

    def configuration(self) -> dict[str, Any]:
        return _read_json(self.folder / "config.json", self.name)


def damaged_model(name: str) -> InputError:
    return InputError(f"the model {name} is damaged or incomplete; download it again")


def _read_json(file: Path, name: str) -> dict[str, Any]:
    try:
        content = json.loads(file.read_text())
    except (OSError, ValueError, RecursionError):
        raise damaged_model(name) from None
    if not isinstance(content, dict):
        raise damaged_model(name)
    return content


def _names_of_weights(configuration: dict[str, Any], folder: Path, name: str) -> list[str]:
    """They are in one file, or in the parts that an index lists. The configuration can name either."""
    usual = _USUAL_WEIGHTS if (folder / _USUAL_WEIGHTS).exists() else _INDEX_OF_PARTS
    named = str(configuration.get("transformers_weights") or usual)
    if not named.endswith(".safetensors.index.json"):
        return [named]
    parts = _read_json(folder / named, name).get("weight_map")
    if not parts or not isinstance(parts, dict):
        raise damaged_model(name)
    return sorted(set(map(str, parts.values())))


def _checked(file: str, folder: Path, name: str) -> Path:
    if not file.endswith(".safetensors"):
        raise InputError(
            f"the model {name} keeps its weights in {excerpt(file)}; use a copy of ESM-2 in safetensors, since weights "
            "in other formats can run code"
        )
    weights = folder / file
    if weights not in folder.rglob("*.safetensors") or not weights.is_file():
        raise damaged_model(name)
    return weights


def _revision(folder: Path, weights: tuple[Path, ...]) -> str:
    """Hugging Face's cache names a folder after its commit. Any other folder is known only by its weights."""
    if folder.parent.name == "snapshots" and _COMMIT.fullmatch(folder.name):
        return f"revision {folder.name[:_DIGITS_OF_A_REVISION]}"
    last_changes = tuple(file.stat().st_mtime_ns for file in weights)
    return f"SHA-256 {_checksum(weights, last_changes)[:_DIGITS_OF_A_REVISION]}"


@functools.lru_cache(maxsize=1)
def _checksum(weights: tuple[Path, ...], last_changes: tuple[int, ...]) -> str:
    """A program may ask for one pair after another. `last_changes` keeps an outdated answer from being used."""
    checksum = hashlib.sha256()
    for file in weights:
        with file.open("rb") as stream:
            while piece := stream.read(_BYTES_AT_A_TIME):
                checksum.update(piece)
    return checksum.hexdigest()
