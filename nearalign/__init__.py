"""Count, list and compare every alignment near the optimum, exactly.

Start with `help(nearalign.Neighborhood)`. The names in `__all__` are public, and the subpackages are internal.
A command and a library call take the same road through them:

    readers --> inputs --> engine --> analysis --> results --> output

`cli` and `library` lead a pair along it, and `batch` does so on many cores. docs/development.md has the steps.
"""

import importlib
import importlib.machinery
import os
import sys

__version__ = "1.3.0"

__all__ = [
    "Alignment",
    "InputError",
    "LimitError",
    "MemoryLimitError",
    "NearalignError",
    "Neighborhood",
    "NoAlignmentError",
    "Paths",
    "Scheme",
    "SchemeError",
    "map_pairs",
    "plot",
    "read_alignment",
    "read_sequences",
    "sweep",
    "sweep_exact",
    "trust",
    "variants",
]

TYPE_CHECKING = False  # importing typing would lengthen the moment in which Ctrl-C prints a traceback
if TYPE_CHECKING:
    from nearalign.library.names import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """The library loads on first use, so that a command imports only what it needs."""
        if name not in __all__:
            raise AttributeError(f"module 'nearalign' has no attribute {name!r}")
        return getattr(importlib.import_module("nearalign.library.names"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


def _has_kernels(folder: str) -> bool:
    kernel = os.path.join(folder, "engine", "runtime", "_budget")
    return any(os.path.exists(kernel + suffix) for suffix in importlib.machinery.EXTENSION_SUFFIXES)


def _use_installed_copy() -> None:
    """In a clone, this folder hides the installed package, and it has no kernels until it is built."""
    import importlib.util

    for entry in sys.path:
        found = importlib.machinery.PathFinder.find_spec(__name__, [entry])
        if found and found.loader and found.origin and _has_kernels(os.path.dirname(found.origin)):
            sys.modules[__name__] = importlib.util.module_from_spec(found)
            found.loader.exec_module(sys.modules[__name__])
            return
    raise ImportError(f"nearalign is not built yet; in {os.path.dirname(__path__[0])}, run: pip install -e .")


if not _has_kernels(__path__[0]):
    _use_installed_copy()
