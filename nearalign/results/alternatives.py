"""This module defines alignments that really differ."""

import dataclasses
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction

from nearalign.core.records import Record
from nearalign.results.alignments import ONLY_ON_REQUEST, AlignedColumns, Alignment, ListingPage, in_frame_of
from nearalign.results.columns import Columns, Percentage


@dataclass(frozen=True, eq=False)
class _NumberAndScore:
    a: Record = field(repr=False)
    b: Record = field(repr=False)
    strand: str
    alternative: int
    score: Fraction
    excess: Fraction
    pct: Percentage
    new_pairs: int


@dataclass(frozen=True, eq=False)
class Alternative(AlignedColumns, _NumberAndScore):
    """It is an alignment that differs enough from the better ones.

    Its fields are the columns of `nearalign alternatives`.

    It has the attributes of an Alignment, but with these two in place of `rank` and `band`.

    Attributes
    ----------
    alternative : int
        Its place among the alternatives, from 1.
    new_pairs : int
        How many of its pairs of letters no earlier alternative has.
    """


_SHARED_WITH_ALIGNMENT = [each.name for each in dataclasses.fields(Alignment) if each.name not in ("rank", "band")]


class Ending(Enum):
    LIMIT = "the limit is reached"
    BAND = "no other is near enough to the optimum"
    NOT_POSITIVE = "no other scores above 0"
    NONE_LEFT = "no other has enough new pairs"


@dataclass(slots=True)
class AlternativePage(ListingPage):
    """It holds one alignment, whose rank is its number among the alternatives; or none, and why the list ends."""

    new_pairs: int = 0
    ending: Ending | None = None
    left_out: int = 0  # on the last page: how many alternatives failed a filter

    def alternatives(self) -> list[Alternative]:
        return list(map(self._as_alternative, self.alignments))

    def _as_alternative(self, alignment: Alignment) -> Alternative:
        shared = {name: getattr(alignment, name) for name in _SHARED_WITH_ALIGNMENT}
        return Alternative(
            strand=alignment.strand,
            alternative=alignment.rank,
            new_pairs=self.new_pairs,
            alphabet=self.settings.alphabet,
            identity_over=self.settings.identity_over,
            in_frame=in_frame_of(alignment),
            **shared,
        )


ALTERNATIVE_COLUMNS = Columns(Alternative, on_request=ONLY_ON_REQUEST)
