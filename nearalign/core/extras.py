"""This module lists the optional packages of each extra, and has the error that says how to install them."""

import importlib.util
import shlex
import shutil
import sys
from typing import NamedTuple

from nearalign.core.feedback import BEFORE_A_COMMAND
from nearalign.errors import InputError


class Extra(NamedTuple):
    need: str  # how the error starts
    modules: tuple[str, ...]
    packages: tuple[str, ...]  # as pip names them


EXTRAS = {
    "plot": Extra("a plot needs Matplotlib", ("matplotlib",), ("matplotlib",)),
    "report": Extra("the page needs Jinja and Plotly", ("jinja2", "plotly"), ("jinja2", "plotly")),
    "pandas": Extra("a DataFrame needs pandas", ("pandas",), ("pandas",)),
    "cluster": Extra("a cluster needs Dask", ("distributed",), ("dask[distributed]",)),
    "plm": Extra(
        "a protein language model needs PyTorch and Transformers",
        ("huggingface_hub", "safetensors", "torch", "transformers"),
        ("huggingface-hub", "safetensors", "torch", "transformers"),
    ),
}


def require_extra(name: str) -> None:
    """The advice names the packages themselves, so it works whether nearalign came from a clone or from a wheel."""
    extra = EXTRAS[name]
    if all(importlib.util.find_spec(module) for module in extra.modules):
        return
    command = shlex.join([_this_python(), "-m", "pip", "install", *extra.packages])
    raise InputError(extra.need + BEFORE_A_COMMAND + command)


def _this_python() -> str:
    """Its whole path, unless the shell would find it by its name."""
    return "python" if shutil.which("python") == sys.executable else sys.executable
