"""This module keeps htslib, which pysam wraps, from printing errors of its own."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def quiet_htslib() -> Iterator[None]:
    """The setting is the whole program's, so it is put back."""
    import pysam

    usual = pysam.set_verbosity(0)
    try:
        yield
    finally:
        pysam.set_verbosity(usual)
