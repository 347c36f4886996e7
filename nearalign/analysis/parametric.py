"""The exact intervals of one penalty on which the optimal alignments stay the same.

Each alignment's score is a line in the penalty, and the optimum is their envelope. Where two optimal lines cross,
either a third is better and splits the search, or the crossing is a breakpoint (Eisner and Severance, 1976).
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from nearalign.analysis.sweep import flag_of
from nearalign.basics.exact import Number, exact
from nearalign.basics.values import is_single, read_interval
from nearalign.errors import InputError, SchemeError
from nearalign.inputs.route import Route
from nearalign.inputs.settings import Settings
from nearalign.library.neighborhood import Neighborhood
from nearalign.scoring.bands import Bands
from nearalign.scoring.scheme import SchemeLike
from nearalign.sequences.records import Record, SequenceLike, as_record, without_gaps

Span: TypeAlias = Number | tuple[Number, Number]

OPTIMAL_ONLY = Bands(relative=False, values=(Fraction(0),))


@dataclass(frozen=True)
class Interval:
    """Between `low` and `high`, `count` alignments are optimal, and they score intercept + slope * x."""

    parameter: str
    low: Fraction
    high: Fraction
    intercept: Fraction
    slope: Fraction
    count: int
    known_optimal: bool | None = None


@dataclass(frozen=True)
class Stretch:
    """The penalty to vary, its two ends, and the penalties that are set to one value."""

    parameter: str
    low: Fraction
    high: Fraction
    fixed: dict[str, Fraction]

    @classmethod
    def read(cls, spans: Mapping[str, Span | None]) -> "Stretch":
        given = {name: span for name, span in spans.items() if span is not None}
        varied = [name for name, span in given.items() if not is_single(span)]
        if len(varied) != 1:
            raise InputError("an exact sweep varies one penalty; give just one of them as LOW..HIGH, such as 0.25..2")
        span = given.pop(varied[0])
        assert isinstance(span, str | tuple | list)
        fixed = {name: exact(value, flag_of(name)) for name, value in given.items() if not isinstance(value, tuple)}
        return cls(varied[0], *read_interval(span, flag_of(varied[0])), fixed)

    @property
    def varied(self) -> list[str]:
        return [self.parameter]

    @property
    def first(self) -> dict[str, Fraction]:
        return self.at(self.low)

    def at(self, value: Fraction) -> dict[str, Fraction]:
        return self.fixed | {self.parameter: value}

    def check(self, settings: Settings) -> None:
        for end in (self.low, self.high):
            scheme = settings.with_scheme(**self.at(end)).scheme
        if scheme.gap_log and self.parameter != "mismatch":
            raise SchemeError(
                "logarithmic gap weights are rounded, so scores are not lines in a gap penalty; sweep a grid instead"
            )


class _Line(NamedTuple):
    intercept: Fraction
    slope: Fraction

    def at(self, x: Fraction) -> Fraction:
        return self.intercept + self.slope * x


def sweep_exact(
    a: SequenceLike,
    b: SequenceLike,
    scheme: SchemeLike | None = None,
    *,
    gap_open: Span | None = None,
    gap_extend: Span | None = None,
    mismatch: Span | None = None,
    known: "tuple[SequenceLike, SequenceLike] | None" = None,
    mode: str = "global",
    alphabet: str | None = None,
    max_memory: int | str | None = None,
) -> list[Interval]:
    """The intervals of the one penalty that is given as (low, high). `known` is an alignment's two rows."""
    stretch = Stretch.read({"gap_open": gap_open, "gap_extend": gap_extend, "mismatch": mismatch})
    records = without_gaps([as_record(a, "a"), as_record(b, "b")])
    settings = Settings.choose(records, scheme, OPTIMAL_ONLY, mode, alphabet, max_memory)
    stretch.check(settings)
    return find_intervals(records[0], records[1], settings, stretch, known)


def find_intervals(
    a: Record, b: Record, settings: Settings, stretch: Stretch, known: "tuple[SequenceLike, SequenceLike] | None"
) -> list[Interval]:
    search = _Search(a, b, settings, stretch)
    known_line = None
    if known is not None:
        near = search.neighborhood(stretch.low)
        known_line = search.line(near, near._route(*known), stretch.low)
    intervals = []
    for low, high, line in search.envelope():
        # The mediant lies inside, and its small denominator keeps the weights small.
        inside = Fraction(low.numerator + high.numerator, low.denominator + high.denominator)
        count = search.neighborhood(inside).count
        intervals.append(Interval(stretch.parameter, low, high, *line, count, known_line and known_line == line))
    return intervals


@dataclass(frozen=True)
class _Search:
    a: Record
    b: Record
    settings: Settings
    stretch: Stretch

    def neighborhood(self, x: Fraction) -> Neighborhood:
        return Neighborhood._of(self.a, self.b, self.settings.with_scheme(**self.stretch.at(x)))

    def line(self, near: Neighborhood, route: Route, x: Fraction) -> _Line:
        settings = near._settings
        if self.stretch.parameter == "mismatch":
            slope = sum(code_a != code_b for code_a, code_b in route.pairs(settings.alphabet))
        elif self.stretch.parameter == "gap_open":
            slope = settings.costs.sign * len(route.charged_gaps(settings.ends))
        else:
            slope = settings.costs.sign * sum(
                map(settings.costs.gaps.extended_letters, route.charged_gaps(settings.ends))
            )
        return _Line(near._scale.score(near._depth_of(route)) - slope * x, Fraction(slope))

    def best_line(self, x: Fraction) -> _Line:
        near = self.neighborhood(x)
        return self.line(near, near._best_route(), x)

    def envelope(self) -> Iterator[tuple[Fraction, Fraction, _Line]]:
        """The pieces of the optimum, left to right. A line that is optimal at one point only has no piece."""
        start, line = self.stretch.low, self.best_line(self.stretch.low)
        further = [self.best_line(self.stretch.high)]
        while further:
            if further[-1] == line:
                further.pop()
                continue
            crossing = (further[-1].intercept - line.intercept) / (line.slope - further[-1].slope)
            best = self.best_line(crossing)
            if best.at(crossing) != line.at(crossing):
                further.append(best)
                continue
            if crossing > start:
                yield start, crossing, line
            start, line = crossing, further.pop()
        if start < self.stretch.high:
            yield start, self.stretch.high, line
