"""Evidence is what an alignment shows of a relationship between its two sequences."""

from fractions import Fraction
from typing import NamedTuple

from nearalign.scoring.ends import Ends
from nearalign.scoring.evalues import CHANCE_EVALUE
from nearalign.scoring.identity import identity_of

# Two shorter sequences are usually cut from a pair that is known to be related.
LETTERS_TO_JUDGE = 100


class Evidence(NamedTuple):
    """`pairs` and `columns` are the alignment's, and the lengths are those of the whole sequences."""

    evalue: float
    matches: int
    pairs: int
    columns: int
    length_a: int
    length_b: int
    inner_columns: int  # from its first pair to its last
    identity_over: str  # the name of the divisor

    @property
    def identity(self) -> Fraction:
        return identity_of(
            self.identity_over,
            self.matches,
            columns=self.columns,
            inner=self.inner_columns,
            pairs=self.pairs,
            shorter=min(self.length_a, self.length_b),
        )

    @property
    def is_at_chance(self) -> bool:
        return self.evalue > CHANCE_EVALUE

    def deserves_a_warning(self, ends: Ends) -> bool:
        """Local mode searches for a hit, so there a chance one misleads at any length."""
        return self.is_at_chance and (ends.local or max(self.length_a, self.length_b) >= LETTERS_TO_JUDGE)
