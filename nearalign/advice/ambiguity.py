"""This module says which sequences' ambiguity codes should match their bases, for the note that advises it."""

import re
from typing import NamedTuple

from nearalign.core.letters import IupacSides

_RUN_OF_CODES = re.compile("[^ACGTUacgtu]{3,}")
RUN_OF_N = re.compile("[Nn]{10,}")
LONGEST_PRIMER = 60
# A run of codes that is this many times shorter than the other sequence cannot outscore a real hit.
_SAFE_RATIO = 4


class Codes(NamedTuple):
    """It holds the ambiguity codes of one sequence."""

    matter: bool  # there is a run of them, or they are many, or the sequence is a primer
    longest_run: int


_NO_CODES = Codes(matter=False, longest_run=0)


def codes_in(letters: str) -> Codes:
    count = len(letters.encode().translate(None, b"ACGTUacgtu"))
    if not count:
        return _NO_CODES
    longest_run = max(map(len, _RUN_OF_CODES.findall(letters)), default=0)
    are_many = 20 * count >= len(letters)
    is_a_primer = len(letters) <= LONGEST_PRIMER
    return Codes(matter=longest_run > 0 or are_many or is_a_primer, longest_run=longest_run)


class CodeAdvice:
    """A run of N that may match draws short sequences onto itself. So one such pair rules out its side for the run."""

    def __init__(self) -> None:
        self._wanted: set[str] = set()
        self._harmful: set[str] = set()

    def consider(self, side: str, codes: Codes, own_length: int, other_length: int) -> None:
        """Take account of a sequence whose codes matter."""
        self._wanted.add(side)
        is_mostly_unknown = 2 * codes.longest_run > own_length
        if is_mostly_unknown or (own_length > other_length and _SAFE_RATIO * codes.longest_run >= other_length):
            self._harmful.add(side)

    @property
    def sides(self) -> IupacSides:
        safe = self._wanted - self._harmful
        if len(safe) == 2:
            return "both"
        if "a" in safe:
            return "a"
        return "b" if safe else None
