"""How many alignments or paths lie in each band, and where a known alignment falls among them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from nearalign.results.columns import Columns, Percentage


class BandCount(NamedTuple):
    optimum: Fraction
    band: Fraction
    limit: Fraction
    count: int  # type: ignore[assignment]  # the column's name hides tuple.count


@dataclass(frozen=True, slots=True)
class Location:
    """Where a known alignment falls. Outside the widest band, `band`, `better` and `tied` are None."""

    score: Fraction
    excess: Fraction
    pct: Percentage
    band: Fraction | None
    better: int | None
    tied: int | None


class LocatedRow(NamedTuple):
    optimum: Fraction
    location: Location


COUNT_COLUMNS = Columns(BandCount)
LOCATE_COLUMNS = Columns(LocatedRow)
