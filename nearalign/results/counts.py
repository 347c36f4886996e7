"""These rows say how many alignments or paths lie in each band, and where a known alignment falls among them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from nearalign.results.columns import Columns, Percentage, Share


class BandCount(NamedTuple):
    """`band` is the band's width, and `limit` the score on its edge."""

    optimum: Fraction
    band: Fraction
    limit: Fraction
    count: int  # type: ignore[assignment]  # the column's name hides tuple.count


@dataclass(frozen=True, slots=True)
class BandWithIdentities:
    """It is a BandCount with the extremes of the identity in that band."""

    optimum: Fraction
    band: Fraction
    limit: Fraction
    count: int
    min_identity: Share
    max_identity: Share


@dataclass(frozen=True, slots=True)
class Location:
    """It says where a known alignment falls among all alignments.

    Attributes
    ----------
    score, excess : Fraction
        Its score, and how much worse that is than the optimum.
    pct : Fraction or None
        The excess in percent of the optimum, or None if the optimum is 0.
    band : Fraction or None
        The narrowest band that holds it, or None if it lies outside the widest.
    better, tied : int or None
        How many alignments score better, and how many score the same, itself included. Outside the widest band they
        are not counted, and are None.
    """

    score: Fraction
    excess: Fraction
    pct: Percentage
    band: Fraction | None
    better: int | None
    tied: int | None


class LocatedRow(NamedTuple):
    optimum: Fraction
    location: Location


IDENTITY_COLUMNS = ("min_identity", "max_identity")
# Unless --columns names one of those two, the rows are plain BandCounts.
COUNT_COLUMNS = Columns(BandWithIdentities, unasked=IDENTITY_COLUMNS)
LOCATE_COLUMNS = Columns(LocatedRow)
