"""This module finds the long, dull stretches of an alignment that a report leaves out."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple


class Dull(Enum):
    """Why a column says little."""

    DELETION = auto()
    INSERTION = auto()
    INTRON = auto()
    MATCH = auto()
    SHARED = auto()  # with an alignment that has been shown


class Fold(NamedTuple):
    """It holds the columns from index `start` up to `end`."""

    start: int
    end: int
    reason: Dull


# The columns that stay in sight on either side of a fold.
_CONTEXT = 10
_SHORTEST_RUN = {Dull.DELETION: 60, Dull.INSERTION: 60, Dull.INTRON: 40, Dull.MATCH: 80, Dull.SHARED: 50}


def find_folds(reasons: Sequence[Dull | None]) -> Iterator[Fold]:
    """`reasons` has an entry for each column, and None for one that is of interest."""
    end = 0
    for reason, run in groupby(reasons):
        start = end
        end += len(list(run))
        if reason is None:
            continue
        # An alignment's first and last columns are shown, unless they are those of one that already was.
        skips_the_start = reason is Dull.SHARED and start == 0
        skips_the_end = reason is Dull.SHARED and end == len(reasons)
        shortest = _SHORTEST_RUN[reason]
        if skips_the_start or skips_the_end:
            shortest -= _CONTEXT
        if end - start >= shortest:
            yield Fold(
                start=start if skips_the_start else start + _CONTEXT,
                end=end if skips_the_end else end - _CONTEXT,
                reason=reason,
            )
