"""How the optimum and the counts change with the penalties."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, NamedTuple

from nearalign.results.columns import Breakpoint, Columns, Kind, Percentage
from nearalign.results.counts import BandCount
from nearalign.results.pair import PairResult
from nearalign.scoring.scheme import Scheme

PENALTIES = ("gap_open", "gap_extend", "mismatch")


@dataclass(frozen=True)
class Penalties:
    """One that the scheme lacks is None."""

    gap_open: Fraction | None
    gap_extend: Fraction
    mismatch: Fraction | None


def penalties_of(scheme: Scheme) -> Penalties:
    return Penalties(None if scheme.gap_weights else scheme.gap_open, scheme.gap_extend, scheme.mismatch)


@dataclass(frozen=True)
class SweepPoint(Penalties):
    """One point of the grid. `limits` and `counts` follow `bands`."""

    optimum: Fraction
    bands: tuple[Fraction, ...]
    relative: bool
    limits: tuple[Fraction, ...]
    counts: tuple[int, ...]
    known_score: Fraction | None = None
    known_pct: Fraction | None = None


class GridRow(NamedTuple):
    penalties: Penalties
    band_count: BandCount
    known_score: Fraction | None
    known_pct: Percentage


@dataclass(slots=True)
class GridResult(PairResult[GridRow]):
    point: SweepPoint


@dataclass(frozen=True)
class Interval:
    """Between `low` and `high`, `count` alignments are optimal, and they score intercept + slope * x."""

    parameter: str
    low: Breakpoint
    high: Breakpoint
    intercept: Fraction
    slope: Fraction
    count: int
    known_optimal: bool | None = None


@dataclass(frozen=True)
class ExactRegion:
    """Inside `vertices`, `count` alignments are optimal, and they score intercept + slope_x * x + slope_y * y."""

    region: int
    x: str
    y: str
    intercept: Fraction
    slope_x: Fraction
    slope_y: Fraction
    count: int
    vertices: Annotated[tuple[tuple[Fraction, Fraction], ...], Kind.POINTS]
    known_optimal: bool | None = None


class Closest(NamedTuple):
    """Where a known alignment has its least excess."""

    penalties: dict[str, Fraction]
    excess: Fraction


@dataclass(slots=True)
class ExactResult(PairResult[Interval | ExactRegion]):
    varied: list[str]
    closest: Closest | None  # if a known alignment is optimal in none of the rows


KNOWN_COLUMNS = ("known_score", "known_pct", "known_optimal")
GRID_COLUMNS = Columns(GridRow)
EXACT_REGION_COLUMNS = Columns(ExactRegion)
INTERVAL_COLUMNS = Columns(Interval, renamed={"low": "from", "high": "to"})
