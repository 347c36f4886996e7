"""These rows say which stretches of an alignment change in a sweep, and how each point aligns them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, NamedTuple, TypeAlias

from nearalign.core.pair import Pair
from nearalign.results.columns import Breakpoint, Columns, Kind
from nearalign.results.comparison import Comparison, compare
from nearalign.results.optimal import OptimalAlignments
from nearalign.results.pair import PairResult
from nearalign.results.sweeps import ExactRegion, ExactResult, GridResult, Interval, Penalties
from nearalign.scoring.genes import Penalty

# A point of a grid, or a piece of an exact sweep.
Point: TypeAlias = Penalties | Interval | ExactRegion


class GridSite(NamedTuple):
    """It says how one point of a grid aligns a stretch that changes.

    Attributes
    ----------
    site : int
        The stretch's number along a, from 1.
    start_a, end_a, start_b, end_b : int
        Its letters, as in a Site.
    gap_open, gap_extend, long_open, long_extend, frameshift, split_codon, mismatch
        The penalties, as in a SweepPoint.
    count : int
        The number of optimal alignments of those letters at this point.
    cigar, aligned_a, aligned_b : str
        How rank 1 aligns them.
    strand : {"+", "-"}
        The strand of b at this point.
    """

    site: int
    start_a: int
    end_a: int
    start_b: int
    end_b: int
    gap_open: Fraction | None
    gap_extend: Fraction
    long_open: Fraction | None
    long_extend: Fraction | None
    frameshift: Annotated[Penalty | None, Kind.PENALTY]
    split_codon: Annotated[Penalty | None, Kind.PENALTY]
    mismatch: Fraction | None
    count: int  # type: ignore[assignment]  # the column's name hides tuple.count
    cigar: str
    aligned_a: str
    aligned_b: str
    strand: str


class IntervalSite(NamedTuple):
    """It is like a GridSite, but for an Interval of an exact sweep, whose `parameter`, `low` and `high` it has."""

    site: int
    start_a: int
    end_a: int
    start_b: int
    end_b: int
    parameter: str
    low: Breakpoint
    high: Breakpoint
    count: int  # type: ignore[assignment]
    cigar: str
    aligned_a: str
    aligned_b: str
    strand: str


class RegionSite(NamedTuple):
    """It is like a GridSite, but for an ExactRegion, whose `region`, `x`, `y` and `vertices` it has."""

    site: int
    start_a: int
    end_a: int
    start_b: int
    end_b: int
    region: int
    x: str
    y: str
    vertices: Annotated[tuple[tuple[Fraction, Fraction], ...], Kind.POINTS]
    count: int  # type: ignore[assignment]
    cigar: str
    aligned_a: str
    aligned_b: str
    strand: str


SiteRow: TypeAlias = GridSite | IntervalSite | RegionSite


@dataclass(slots=True)
class SweptSites(PairResult[Point]):
    """`rows` are the points, and each site has a version for each. `varied` are the penalties that change."""

    varied: list[str]
    comparison: Comparison

    def site_rows(self) -> Iterator[tuple[Pair, SiteRow]]:
        """Yield each with the pair as its point aligns it."""
        for number, site in enumerate(self.comparison.sites, 1):
            place = (number, *site.in_a, *site.in_b)
            for point, version in zip(self.rows, site.versions, strict=True):
                best = version.best
                row_a, row_b, *_ = best.bare()
                yield best.pair, _row(place, point, (version.count, best.cigar, row_a, row_b, best.pair.strand))


def _row(place: tuple[int, ...], point: Point, version: tuple[object, ...]) -> SiteRow:
    if isinstance(point, Interval):
        return IntervalSite._make([*place, point.parameter, point.low, point.high, *version])
    if isinstance(point, ExactRegion):
        return RegionSite._make([*place, point.region, point.x, point.y, point.vertices, *version])
    return GridSite._make([*place, *vars(point).values(), *version])


class PointsSoFar:
    """It collects the results of a sweep for one pair, and keeps only what is needed to compare them."""

    def __init__(self, first: GridResult | ExactResult) -> None:
        self._first = first
        self.results = 0
        self._points: list[Point] = []
        self._optimal: list[OptimalAlignments] = []
        self._distinct: dict[object, OptimalAlignments] = {}
        self.add(first)

    def is_for_the_pair_of(self, result: GridResult | ExactResult) -> bool:
        own, other = self._first.pair, result.pair
        strand_may_vary = result.settings.strand == "best"
        is_the_same = (own.a, own.b, own.known) == (other.a, other.b, other.known)
        return is_the_same and (strand_may_vary or own.strand == other.strand)

    def add(self, result: GridResult | ExactResult) -> None:
        self.results += 1
        self._points += [result.rows[0].penalties] if isinstance(result, GridResult) else result.rows
        self._optimal += [self._distinct.setdefault(optimal.key, optimal) for optimal in result.optimal]

    def compared(self, varied: list[str]) -> SweptSites:
        first = self._first
        comparison = compare(self._optimal)
        return SweptSites(
            first.pair, first.settings, first.optimum, self._points, varied, comparison, rank_1=first.rank_1
        )


def swept_sites_of(results: Iterable[GridResult | ExactResult], varied: list[str]) -> SweptSites:
    later = iter(results)
    points = PointsSoFar(next(later))
    for result in later:
        points.add(result)
    return points.compared(varied)


_ROWS = ("aligned_a", "aligned_b")
GRID_SITE_COLUMNS = Columns(GridSite, unasked=_ROWS)
_INTERVAL_SITE_COLUMNS = Columns(IntervalSite, renamed={"low": "from", "high": "to"}, unasked=_ROWS)
_REGION_SITE_COLUMNS = Columns(RegionSite, unasked=_ROWS)


def site_columns_of_an_exact_sweep(varied: list[str]) -> Columns:
    return _INTERVAL_SITE_COLUMNS if len(varied) == 1 else _REGION_SITE_COLUMNS
