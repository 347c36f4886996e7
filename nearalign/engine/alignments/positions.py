"""This module finds the positions of the letters in an aligned row, as arrays."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from nearalign.engine.lattice._nodes import POSITION_BITS, STATE_BITS

Integers: TypeAlias = NDArray[np.int64]

GAP = 0  # in place of a position


def letter_positions(row: str, before: int) -> Integers:
    """For each column, return the position of its letter, or GAP."""
    is_letter = _is_letter(row)
    return np.where(is_letter, before + np.cumsum(is_letter), GAP)


def letters_used(row: str, before: int) -> Integers:
    """Return the letters of the sequence before the first column, and then up to and including each column."""
    return np.append(before, before + np.cumsum(_is_letter(row)))


def _is_letter(row: str) -> NDArray[np.bool_]:
    is_letter: NDArray[np.bool_] = np.frombuffer(row.encode(), np.uint8) != ord("-")
    return is_letter


def rows_of_tags(tags: Integers) -> Integers:
    """Return each node's row in the matrix. _nodes.pxd has the layout of a tag."""
    return tags >> (STATE_BITS + POSITION_BITS)


def columns_of_tags(tags: Integers) -> Integers:
    return (tags >> STATE_BITS) & ((1 << POSITION_BITS) - 1)
