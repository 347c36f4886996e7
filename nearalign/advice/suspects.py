"""This module picks the few pairs that are worth a second alignment, to see whether the default scoring misses a long
gap.
"""

import heapq
from typing import NamedTuple

from nearalign.advice._seeds import Likeness

LONG_GAP = 30  # letters
# Small indels beside a long gap can hide a part of it from the seeds.
LEAST_JUMP = 20
# A pair with more cells than this is aligned again only around its jumps.
CELLS_OF_A_CHECK = 20_000_000

_LEAST_FLANK = 12  # letters
# However small the pair, a check takes about as long as this many cells.
_LEAST_CELLS_OF_A_CHECK = 1_000_000
# Beyond the cells of one full check, the checks get one part in this many of the run's.
_PARTS_OF_THE_RUN = 100
MOST_SUSPECTS = 100


class _Suspect(NamedTuple):
    jump: int
    couple: int  # its index
    cells: int


class LongGapSuspects:
    """A pair is a suspect if its matches jump to another diagonal, or stop where a long gap could follow."""

    def __init__(self) -> None:
        self._cells_of_the_run = 0
        self._first_by_jump: dict[int, _Suspect] = {}  # so that one common edit does not take every check
        self._others: list[_Suspect] = []

    def consider(self, index: int, length_a: int, length_b: int, likeness: Likeness | None) -> None:
        cells = length_a * length_b
        self._cells_of_the_run += cells
        jump = likeness.longest_jump if likeness else 0
        if jump >= LEAST_JUMP and jump not in self._first_by_jump:
            self._first_by_jump[jump] = _Suspect(jump, index, cells)
        elif len(self._others) == MOST_SUSPECTS:
            return
        elif jump >= LEAST_JUMP or _leaves_room_for_a_gap(length_a, length_b, likeness):
            self._others.append(_Suspect(jump, index, cells))

    def chosen(self) -> frozenset[int]:
        """Return the indexes of as many as there is time for.

        The longest jumps come first, since those are missed most.
        """
        if not self._first_by_jump and not self._others:
            return frozenset()
        cells_left = CELLS_OF_A_CHECK + self._cells_of_the_run // _PARTS_OF_THE_RUN
        indexes = []
        for suspect in heapq.nlargest(MOST_SUSPECTS, self._first_by_jump.values()) + self._others:
            cells_left -= min(max(suspect.cells, _LEAST_CELLS_OF_A_CHECK), CELLS_OF_A_CHECK)
            if cells_left < 0:
                break
            indexes.append(suspect.couple)
        return frozenset(indexes[:MOST_SUSPECTS])


def _leaves_room_for_a_gap(length_a: int, length_b: int, likeness: Likeness | None) -> bool:
    """Say whether the unmatched letters could hold a long gap, with a flank beyond it that the seeds missed."""
    if likeness is None:
        unmatched = [(length_a, length_b)]
    else:
        unmatched = [(likeness.before_a, likeness.before_b), (likeness.after_a, likeness.after_b)]
    return any(min(letters) >= _LEAST_FLANK and max(letters) >= _LEAST_FLANK + LONG_GAP for letters in unmatched)
