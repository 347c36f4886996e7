"""This module does parametric alignment: it finds the intervals of one penalty, or the regions of two, in which the
optimal alignments stay the same.

Each alignment's score is a plane in the penalties, and the optimum is their envelope.
"""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from nearalign.analysis.envelope import Face, Plane, Point, inner_point, lower_envelope
from nearalign.analysis.optimal import optimal_alignments_of, rank_1_of
from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import flag
from nearalign.core.genetic_code import CODON
from nearalign.core.numbers import Number, read_number
from nearalign.core.pair import Pair
from nearalign.core.values import Range, is_one_number, read_range
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import InputError, SchemeError
from nearalign.inputs.known.placing import known_alignment
from nearalign.results.sweeps import PENALTIES, Closest, ExactRegion, ExactResult, Interval
from nearalign.scoring.genes import CODON_PENALTIES, FORBID, Penalty, is_forbidden
from nearalign.settings import Settings

Span: TypeAlias = Number | tuple[Number, Number]

# A sweep of one penalty is a strip in the plane, along whose second axis nothing changes.
_UNUSED_AXIS = Range(Fraction(0), Fraction(1))

_NOT_LINEAR = "so a score is not linear in the gap penalties, as an exact sweep needs; sweep a grid of values instead"


@dataclass(frozen=True)
class ExactSweep:
    """It holds the penalties to vary with their two ends, and those that are set to one value."""

    ranges: dict[str, Range]
    fixed: dict[str, Penalty]

    @classmethod
    def read(cls, spans: Mapping[str, Span | None]) -> "ExactSweep":
        ranges = {}
        fixed: dict[str, Penalty] = {}
        for name in PENALTIES:
            span = spans.get(name)
            if name in CODON_PENALTIES and is_forbidden(span):
                fixed[name] = FORBID
            elif isinstance(span, tuple | list) or (isinstance(span, str) and not is_one_number(span)):
                ranges[name] = read_range(span, flag(name))
            elif span is not None:
                fixed[name] = read_number(span, flag(name))
        if len(ranges) not in (1, 2):
            raise InputError("an exact sweep varies one penalty or two; give each as LOW..HIGH, such as 0.25..2")
        return cls(ranges, fixed)

    @property
    def varied(self) -> list[str]:
        return list(self.ranges)

    @property
    def middle(self) -> dict[str, Penalty]:
        return self.at([(ends.low + ends.high) / 2 for ends in self.ranges.values()])

    def varied_at(self, values: Iterable[Fraction]) -> dict[str, Fraction]:
        """A value on an unused axis is left out."""
        return dict(zip(self.ranges, values, strict=False))

    def at(self, values: Iterable[Fraction]) -> dict[str, Penalty]:
        return {**self.fixed, **self.varied_at(values)}

    def check(self, settings: Settings) -> None:
        """Refuse before any work. A scheme that is sound at every corner is sound between them."""
        for corner in itertools.product(*self.ranges.values()):
            scheme = settings.with_scheme(**self.at(corner)).scheme
        if scheme.gap_log and self.varied != ["mismatch"]:
            raise SchemeError(f"logarithmic gap weights are rounded, {_NOT_LINEAR}")
        if scheme.long_open is not None and self.varied != ["mismatch"]:
            raise SchemeError(f"a gap has the lesser of two costs in this scheme, {_NOT_LINEAR}")
        if scheme.introns and self.varied != ["mismatch"]:
            raise SchemeError(f"a deletion has the lesser of its usual cost and that of an intron, {_NOT_LINEAR}")

    def __call__(self, search: PairSearch, *, to_compare: bool) -> Iterator[ExactResult]:
        """The search is that in the middle of the ranges, which settles the strand and the cut."""
        settings = search.settings
        x_range, y_range, *_ = [*self.ranges.values(), _UNUSED_AXIS]
        middle = Point((x_range.low + x_range.high) / 2, (y_range.low + y_range.high) / 2)
        planes = _Planes(settings, search.pair, self)
        known = None
        if alignment := known_alignment(settings, search.pair):
            known = planes.of_alignment(search, middle, alignment, search.excess_of(alignment))

        faces = lower_envelope(x_range, y_range, planes.best_at)
        rows = []
        optimal = []
        for number, face in enumerate(faces, 1):
            inside = planes.search_at(inner_point(face.corners))
            rows.append(self._row(number, face, inside, known))
            if to_compare:
                optimal.append(optimal_alignments_of(inside))
            del inside  # the next one may need its memory
        closest = None
        if known and not any(row.known_optimal for row in rows):
            closest = self._closest(known, faces)
        yield ExactResult(search.pair, settings, search.optimum, rows, self.varied, closest, optimal)

    def _row(self, number: int, face: Face, inside: PairSearch, known: Plane | None) -> Interval | ExactRegion:
        count = inside.count
        best = rank_1_of(inside)
        score = Plane(*(inside.settings.costs.sign * term for term in face.plane))
        known_optimal = None if known is None else known == face.plane
        if len(self.ranges) == 1:
            lower_left, lower_right, *_ = face.corners
            return Interval(
                parameter=self.varied[0],
                low=lower_left.x,
                high=lower_right.x,
                intercept=score.intercept,
                slope=score.slope_x,
                count=count,
                known_optimal=known_optimal,
                best=best,
            )
        return ExactRegion(
            region=number,
            x=self.varied[0],
            y=self.varied[1],
            intercept=score.intercept,
            slope_x=score.slope_x,
            slope_y=score.slope_y,
            count=count,
            vertices=tuple((corner.x, corner.y) for corner in face.corners),
            known_optimal=known_optimal,
            best=best,
        )

    def _closest(self, known: Plane, faces: list[Face]) -> Closest:
        """The known alignment's excess is convex, and linear in each face, so it is least at a corner."""
        excesses = [(known.at(corner) - face.plane.at(corner), corner) for face in faces for corner in face.corners]
        excess, corner = min(excesses)
        return Closest(self.varied_at(corner), excess)


class _Planes:
    """It gives costs as planes in the swept penalties. A cost is a distance, or a similarity negated."""

    def __init__(self, settings: Settings, pair: Pair, sweep: ExactSweep) -> None:
        self._settings = settings
        self._pair = pair
        self._sweep = sweep
        self.sign = settings.costs.sign
        self._best: dict[tuple[Fraction, ...], Plane] = {}

    def search_at(self, point: Point) -> PairSearch:
        return PairSearch(self._settings.with_scheme(**self._sweep.at(point)), self._pair)

    def best_at(self, point: Point) -> Plane:
        penalties = tuple(self._sweep.varied_at(point).values())
        if penalties not in self._best:
            search = self.search_at(point)
            self._best[penalties] = self.of_alignment(search, point, search.best_alignment(), excess=0)
        return self._best[penalties]

    def of_alignment(self, search: PairSearch, point: Point, alignment: BareAlignment, excess: int) -> Plane:
        """Make the plane from the alignment's `excess` in the search at this point."""
        slopes = [self._slope(search, alignment, penalty) for penalty in self._sweep.varied]
        slope_x, slope_y, *_ = [*slopes, 0]
        cost = self.sign * search.scale.score(excess)
        intercept = cost - slope_x * point.x - slope_y * point.y
        return Plane(intercept, Fraction(slope_x), Fraction(slope_y))

    def _slope(self, search: PairSearch, alignment: BareAlignment, penalty: str) -> int:
        """Return how many times the alignment pays this penalty."""
        costs = search.problem.costs
        if penalty == "mismatch" and search.pair.protein_side:
            return 0  # a residue has no letters to compare
        if penalty == "mismatch":
            mismatches = sum(not costs.matching[code] for code in alignment.paired_codes(costs.alphabet))
            return self.sign * mismatches
        gaps = alignment.gaps(search.settings.ends.shows_overhangs)
        if penalty == "gap_open":
            return len(gaps)
        if penalty == "frameshift":
            return sum(gap.length % CODON != 0 for gap in gaps)
        if penalty == "split_codon":
            assert costs.genes is not None
            return sum(map(costs.genes.splits_a_codon, gaps))
        return sum(costs.gaps.extended_letters(gap.length) for gap in gaps)
