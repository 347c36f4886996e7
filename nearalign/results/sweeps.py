"""These rows say how the optimum and the counts change with the penalties."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, field
from fractions import Fraction
from typing import Annotated, NamedTuple, cast

from nearalign.results.columns import Breakpoint, Columns, Kind, Percentage
from nearalign.results.counts import BandCount
from nearalign.results.optimal import CigarAlignment, OptimalAlignments
from nearalign.results.pair import PairResult
from nearalign.scoring.genes import CODON_PENALTIES, Penalty
from nearalign.scoring.scheme import Scheme

PENALTIES = ("gap_open", "gap_extend", "long_open", "long_extend", *CODON_PENALTIES, "mismatch")
SECOND_PIECE = ("long_open", "long_extend")
# Most schemes have neither of these two pairs, so most tables lack their columns.
RARER_PENALTIES = (SECOND_PIECE, CODON_PENALTIES)


@dataclass(frozen=True)
class Penalties:
    """A penalty that the scheme lacks is None."""

    gap_open: Fraction | None
    gap_extend: Fraction
    long_open: Fraction | None
    long_extend: Fraction | None
    frameshift: Annotated[Penalty | None, Kind.PENALTY]
    split_codon: Annotated[Penalty | None, Kind.PENALTY]
    mismatch: Fraction | None


def penalties_of(scheme: Scheme) -> Penalties:
    return Penalties(
        gap_open=None if scheme.gap_weights else scheme.gap_open,
        gap_extend=scheme.gap_extend,
        long_open=scheme.long_open,
        long_extend=None if scheme.long_open is None else scheme.long_extend,
        frameshift=scheme.frameshift if scheme.codons else None,
        split_codon=scheme.split_codon if scheme.codons else None,
        mismatch=scheme.mismatch,
    )


@dataclass(frozen=True)
class _WithRank1:
    """Programs rely on the fields that release 1.0 had, so the best alignment is an argument, but not a field."""

    best: InitVar[CigarAlignment | None] = field(default=None, kw_only=True)

    def __post_init__(self, best: CigarAlignment | None) -> None:
        vars(self).update(best=best)

    @property
    def cigar(self) -> str | None:
        """Return the CIGAR of rank 1."""
        return None if self._best is None else self._best.cigar

    @property
    def aligned_a(self) -> str | None:
        """Return the row of a in rank 1, with its gaps."""
        return None if self._best is None else self._best.bare().row_a

    @property
    def aligned_b(self) -> str | None:
        """Return the row of b in rank 1, with its gaps."""
        return None if self._best is None else self._best.bare().row_b

    @property
    def _best(self) -> CigarAlignment | None:
        best: CigarAlignment | None = vars(self)["best"]
        return best


@dataclass(frozen=True)
class SweepPoint(_WithRank1):
    """It holds the results at one point of a grid of penalties.

    Attributes
    ----------
    gap_open, gap_extend, long_open, long_extend, mismatch : Fraction or None
        The penalties at this point. One that the scheme lacks is None.
    frameshift, split_codon : Fraction, "forbid" or None
        The same, for a scheme with codons.
    optimum : Fraction
        The best score.
    bands : tuple of Fraction
        The widths of the bands, ascending.
    relative : bool
        Whether those are percentages of the optimum, or else amounts of score.
    limits, counts : tuple
        For each band, the score on its edge, and the number of alignments in it.
    known_score, known_pct : Fraction or None
        The score of the known alignment if one was given, and its excess in percent of the optimum.
    """

    gap_open: Fraction | None
    gap_extend: Fraction
    mismatch: Fraction | None
    optimum: Fraction
    bands: tuple[Fraction, ...]
    relative: bool
    limits: tuple[Fraction, ...]
    counts: tuple[int, ...]
    known_score: Fraction | None = None
    known_pct: Fraction | None = None

    # Programs rely on the fields that release 1.0 had, so these are fields only where the scheme has them.
    long_open = cast(Fraction | None, None)
    long_extend = cast(Fraction | None, None)
    frameshift = cast(Penalty | None, None)
    split_codon = cast(Penalty | None, None)


@dataclass(frozen=True)
class TwoPieceSweepPoint(SweepPoint):
    """It is a SweepPoint under gap weights with a second piece."""

    long_open: Fraction | None = None
    long_extend: Fraction | None = None


@dataclass(frozen=True)
class CodonSweepPoint(SweepPoint):
    """It is a SweepPoint under a scheme with codons."""

    frameshift: Penalty | None = None
    split_codon: Penalty | None = None


@dataclass(frozen=True)
class GridRow(_WithRank1):
    penalties: Penalties
    band_count: BandCount
    known_score: Fraction | None
    known_pct: Percentage


@dataclass(slots=True)
class GridResult(PairResult[GridRow]):
    point: SweepPoint
    optimal: Sequence[OptimalAlignments]  # those of the point, if points are to be compared


@dataclass(frozen=True)
class Interval(_WithRank1):
    """It is an interval of one penalty, inside which the optimal alignments stay the same.

    Attributes
    ----------
    parameter : str
        The penalty: "gap_open", "gap_extend", "frameshift", "split_codon" or "mismatch".
    low, high : Fraction
        The ends of the interval.
    intercept, slope : Fraction
        Where the penalty is x, the optimum is intercept + slope * x.
    count : int
        The number of optimal alignments strictly inside the interval.
    known_optimal : bool or None
        Whether the known alignment is one of them, if one was given.
    """

    parameter: str
    low: Breakpoint
    high: Breakpoint
    intercept: Fraction
    slope: Fraction
    count: int
    known_optimal: bool | None = None


@dataclass(frozen=True)
class ExactRegion(_WithRank1):
    """It is a convex polygon of two penalties, inside which the optimal alignments stay the same.

    Attributes
    ----------
    region : int
        Its number from left to right, from 1.
    x, y : str
        The names of the two penalties.
    intercept, slope_x, slope_y : Fraction
        Inside it, the optimum is intercept + slope_x * x + slope_y * y.
    count : int
        The number of optimal alignments strictly inside it.
    vertices : tuple of (Fraction, Fraction)
        Its corners, anticlockwise from the lower left.
    known_optimal : bool or None
        Whether the known alignment is optimal inside it, if one was given.
    """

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
    """It says where a known alignment has its least excess."""

    penalties: dict[str, Fraction]
    excess: Fraction


@dataclass(slots=True)
class ExactResult(PairResult[Interval | ExactRegion]):
    varied: list[str]
    closest: Closest | None  # if a known alignment is optimal in none of the rows
    optimal: Sequence[OptimalAlignments]  # for each row, if they are to be compared


KNOWN_COLUMNS = ("known_score", "known_pct", "known_optimal")
RANK_1_COLUMNS = ("cigar", "aligned_a", "aligned_b")
GRID_COLUMNS = Columns(GridRow, on_request=RANK_1_COLUMNS)
EXACT_REGION_COLUMNS = Columns(ExactRegion, on_request=RANK_1_COLUMNS)
INTERVAL_COLUMNS = Columns(Interval, renamed={"low": "from", "high": "to"}, on_request=RANK_1_COLUMNS)


def columns_of_an_exact_sweep(varied: list[str]) -> Columns:
    return INTERVAL_COLUMNS if len(varied) == 1 else EXACT_REGION_COLUMNS
