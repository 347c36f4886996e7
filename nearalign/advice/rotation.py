"""This module says whether b has two parts of a in the opposite order, as it has after a rotation.

If the two parts also meet at the ends of a, then a and b look like one circle that was opened at two places.

a    ----second---->                 ----first---->
b    ----first---->----second---->
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from nearalign.advice._seeds import Match, Seeds
from nearalign.advice.ambiguity import LONGEST_PRIMER
from nearalign.core.genetic_code import CODON, translate
from nearalign.core.letters import Alphabet, encode
from nearalign.core.pair import ReadingFrame
from nearalign.core.records import Record

_UNMATCHED_FOR_EACH_MATCHED = 2
# One pair in a thousand has a stray match by chance, and that is shorter than this.
_LEAST_MATCHED_IN_A_PART = {"nucleotide": 40, "protein": 20}
_MOST_BASES_TO_TRANSLATE = 1_000_000
_LEAST_PAST_THE_JOIN = 5  # letters of a primer


class Part(NamedTuple):
    """It spans some matches, as a slice of each sequence."""

    start_a: int
    end_a: int
    start_b: int
    end_b: int
    matched: int  # letters

    @property
    def length_in_a(self) -> int:
        return self.end_a - self.start_a


class SwappedParts(NamedTuple):
    """They are in the order of b."""

    first: Part
    second: Part

    def are_long(self, alphabet: Alphabet) -> bool:
        return min(self.first.matched, self.second.matched) >= _LEAST_MATCHED_IN_A_PART[alphabet]

    def meet_at_the_join(self, length_a: int, length_b: int) -> bool:
        """Say whether b runs off a's end, and on from its start."""
        first, second = self
        # Between relatives, the matches may stop some way from the join.
        unmatched_at_the_join = (length_a - first.end_a) + second.start_a
        if 2 * unmatched_at_the_join > first.length_in_a + second.length_in_a:
            return False

        # A b that runs off into other sequence may meet a repeat there. But then little of its overhang matches.
        extra_at_the_join = max(0, second.start_b - first.end_b - unmatched_at_the_join)
        if second.length_in_a < first.length_in_a:
            return extra_at_the_join + (length_b - second.end_b) <= _UNMATCHED_FOR_EACH_MATCHED * second.length_in_a
        return extra_at_the_join + first.start_b <= _UNMATCHED_FOR_EACH_MATCHED * first.length_in_a


def swapped_parts(matches: Sequence[Match]) -> SwappedParts | None:
    """The matches are in the order of b. They are parted where they step furthest back in a."""
    steps_back = [earlier.end_a - later.start_a for earlier, later in pairwise(matches)]
    if not steps_back:
        return None
    parting = steps_back.index(max(steps_back)) + 1
    first = _part_of(matches[:parting])
    second = _part_of(matches[parting:])

    # An assembly of a circle often has its first letters again at its end. More than that is a tandem repeat.
    matched_twice = max(0, second.end_a - first.start_a)
    if 2 * matched_twice >= min(first.length_in_a, second.length_in_a):
        return None
    return SwappedParts(first, second)


def _part_of(matches: Sequence[Match]) -> Part:
    matched = sum(match.end_a - match.start_a for match in matches)
    return Part(matches[0].start_a, matches[-1].end_a, matches[0].start_b, matches[-1].end_b, matched)


def swapped_parts_of_a_protein(a: Record, b: Record, frame: ReadingFrame, most_bytes: int) -> SwappedParts | None:
    """The other sequence is DNA, which is searched in its three reading frames. The parts count residues."""
    protein, bases = (a, b) if frame.side == "a" else (b, a)
    if len(bases.letters) > _MOST_BASES_TO_TRANSLATE:
        return None
    seeds = Seeds(encode(protein.letters, "protein"), nucleotides=False, most_bytes=most_bytes)
    matches = []
    for start in range(CODON):
        residues = translate(bases.letters[start:], frame.genetic_code)
        matches += seeds.matches(encode(residues, "protein"))
    matches.sort(key=lambda match: match.start_b)
    return swapped_parts(matches)


class Join:
    """It holds a's last letters and then its first. A primer is too short to show two parts, so it is sought here."""

    def __init__(self, letters_a: str, most_bytes: int) -> None:
        self._side = min(LONGEST_PRIMER, len(letters_a) // 2)
        letters = letters_a[len(letters_a) - self._side :] + letters_a[: self._side]
        self._seeds = Seeds(encode(letters, "nucleotide"), nucleotides=True, most_bytes=most_bytes)

    def is_crossed_by(self, codes_b: bytes) -> bool:
        for match in self._seeds.matches(codes_b):
            if min(self._side - match.start_a, match.end_a - self._side) >= _LEAST_PAST_THE_JOIN:
                return True
        return False
