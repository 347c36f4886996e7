"""Assemblers often repeat a circle's start at its end. This module finds that overlap, and takes it off.

    as given   [ overlap ]----------------[ overlap ]
    kept            [=========================]            from the middle of one to the middle of the other

A multimer, or a circle that starts inside a tandem repeat, ends as it starts too. But there the last letters lead on to
the first as they do elsewhere, in the reference or in the assembly. After an overlap, they make a new junction.
"""

from collections.abc import Iterable
from typing import NamedTuple

from nearalign.core.letters import reverse_complement

SHORTEST_OVERLAP = 20  # a shorter one is taken for a duplication
_HALF_A_JUNCTION = 12
# The two copies may differ in length by one letter in so many.
_LETTERS_FOR_EACH_INDEL = 50


class Circle(NamedTuple):
    """It is the slice of an assembly that goes round just once, or once for each copy."""

    start: int
    end: int


def without_overlap(letters: str, references: Iterable[str]) -> Circle:
    whole = Circle(0, len(letters))
    if len(letters) < 2 * SHORTEST_OVERLAP:
        return whole
    # Both strands must be cut alike, so the one that comes first in the alphabet is looked at.
    other_strand = reverse_complement(letters)
    circle = _circle_in(min(letters, other_strand))
    if circle is None or _has_a_known_junction(letters, references):
        return whole
    return Circle(len(letters) - circle.end, len(letters) - circle.start) if other_strand < letters else circle


def _circle_in(letters: str) -> Circle | None:
    """The first letters must come again near the end, and the last letters as far from the start."""
    first = letters[:SHORTEST_OVERLAP]
    last = letters[-SHORTEST_OVERLAP:]
    if "N" in first + last:
        return None
    turn = letters.rfind(first)
    while turn > SHORTEST_OVERLAP:
        overlap = len(letters) - turn
        slack = overlap // _LETTERS_FOR_EACH_INDEL
        if last in letters[max(0, overlap - SHORTEST_OVERLAP - slack) : overlap + slack]:
            return _from_middle_to_middle(letters, turn, overlap, slack)
        turn = letters.rfind(first, 0, turn + SHORTEST_OVERLAP - 1)
    return None


def _from_middle_to_middle(letters: str, turn: int, overlap: int, slack: int) -> Circle:
    """An assembly's very ends have the most errors, so the inner half of each copy is kept."""
    for start in range((overlap - SHORTEST_OVERLAP) // 2, 0, -1):
        kmer = letters[start : start + SHORTEST_OVERLAP]
        expected = turn + start
        end = expected
        if not letters.startswith(kmer, expected):
            end = letters.find(kmer, expected - slack, expected + slack + SHORTEST_OVERLAP)
        if end > start:
            return Circle(start, end)
    return Circle(0, turn)


def _has_a_known_junction(letters: str, references: Iterable[str]) -> bool:
    junction = letters[-_HALF_A_JUNCTION:] + letters[:_HALF_A_JUNCTION]
    if junction in letters:
        return True
    on_both_strands = (junction, reverse_complement(junction))
    circles = (reference + reference[: len(junction)] for reference in references)
    return any(strand in circle for circle in circles for strand in on_both_strands)
