"""Every answer about a pair starts with the fields of a PairResult."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Generic, TypeVar

from nearalign.core.pair import Pair
from nearalign.results.comparison import ConstraintEffect
from nearalign.results.evidence import Evidence
from nearalign.scoring.identity import IdentityRange
from nearalign.settings import Settings

Row_co = TypeVar("Row_co", covariant=True)


@dataclass(slots=True)
class PairResult(Generic[Row_co]):
    """`rows` are what a table shows. A subclass adds what text or a plot needs."""

    pair: Pair
    settings: Settings
    optimum: Fraction
    rows: Sequence[Row_co]
    rank_1: Evidence | None = field(default=None, kw_only=True)  # only for a writer that shows it
    identities: IdentityRange | None = field(default=None, kw_only=True)  # of the optimal alignments, likewise
    effect: ConstraintEffect | None = field(default=None, kw_only=True)  # likewise

    @property
    def evidence(self) -> Evidence:
        """Return the evidence of rank 1, for such a writer."""
        assert self.rank_1 is not None
        return self.rank_1
