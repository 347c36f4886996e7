"""This module describes all the optimal alignments of a pair in little memory, so that many can be compared."""

from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.cigar import MATCH, operations_in, rows_of
from nearalign.core.pair import Pair, Stretch


class CigarAlignment(NamedTuple):
    """It is an alignment, or a part of one, without its rows. The pair has its strand and its cut."""

    pair: Pair
    before_a: int
    before_b: int
    cigar: str

    def bare(self, pairs_before: int = 0, pairs_after: int = 0) -> BareAlignment:
        """Write its rows, with so many more pairs on either side."""
        before_a = self.before_a - pairs_before
        before_b = self.before_b - pairs_before
        operations = MATCH * pairs_before + operations_in(self.cigar) + MATCH * pairs_after
        letters_a = self.pair.letters_a[before_a : before_a + len(operations)]
        letters_b = self.pair.letters_b[before_b : before_b + len(operations)]
        return BareAlignment(*rows_of(operations, letters_a, letters_b), before_a, before_b)


class Tie(NamedTuple):
    """It is a site whose letters have several optimal alignments. Its stretches count the letters as aligned."""

    in_a: Stretch
    in_b: Stretch
    count: int  # type: ignore[assignment]  # it hides tuple.count
    fingerprint: int  # of those alignments


class OptimalAlignments(NamedTuple):
    """They are rank 1, but for the sites in which others tie with it."""

    best: CigarAlignment
    ties: tuple[Tie, ...]

    @property
    def key(self) -> tuple[object, ...]:
        """Those of one pair of sequences are equal if their keys are."""
        best = self.best
        return best.pair.strand, best.pair.cut, best.before_a, best.before_b, best.cigar, self.ties
