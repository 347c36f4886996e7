"""The exact intervals of one penalty on which the optimal alignments stay the same.

Each alignment's score is a line in the penalty, and the optimum is their envelope. Where two optimal lines cross,
either a third is better and splits the search, or the crossing is a breakpoint (Eisner and Severance, 1976).
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from nearalign.basics.exact import Number, exact
from nearalign.basics.feedback import flag
from nearalign.basics.values import is_single, read_interval
from nearalign.errors import InputError, SchemeError
from nearalign.inputs.known import known_route
from nearalign.inputs.settings import Settings
from nearalign.results.pair import PairResult
from nearalign.results.sweeps import Interval
from nearalign.search.pair import PairSearch, on_best_strand
from nearalign.sequences.pair import Pair
from nearalign.sequences.route import Route

Span: TypeAlias = Number | tuple[Number, Number]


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
        fixed = {name: exact(value, flag(name)) for name, value in given.items() if not isinstance(value, tuple)}
        return cls(varied[0], *read_interval(span, flag(varied[0])), fixed)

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

    def intervals(self, settings: Settings, pair: Pair) -> Iterator[PairResult[Interval]]:
        if settings.strand == "best":
            pair = on_best_strand(settings.with_scheme(**self.at((self.low + self.high) / 2)), pair).pair
        envelope = _Envelope(settings, pair, self)
        first, route = envelope.search(self.low), known_route(settings, pair)
        known = route and envelope.line(first, route, self.low)
        intervals = []
        for low, high, line in envelope.pieces():
            # The mediant lies inside, and its small denominator keeps the weights small.
            inside = Fraction(low.numerator + high.numerator, low.denominator + high.denominator)
            count = envelope.search(inside).count
            intervals.append(Interval(self.parameter, low, high, *line, count, known and known == line))
        yield PairResult(pair, settings, first.optimum, intervals)


class _Line(NamedTuple):
    intercept: Fraction
    slope: Fraction

    def at(self, x: Fraction) -> Fraction:
        return self.intercept + self.slope * x


@dataclass(frozen=True)
class _Envelope:
    settings: Settings
    pair: Pair
    stretch: Stretch

    def search(self, x: Fraction) -> PairSearch:
        return PairSearch(self.settings.with_scheme(**self.stretch.at(x)), self.pair)

    def line(self, search: PairSearch, route: Route, x: Fraction) -> _Line:
        settings, costs = search.settings, search.settings.costs
        gaps = route.charged_gaps(settings.ends.shows_overhangs)
        if self.stretch.parameter == "mismatch":
            slope = sum(not costs.matching[codes] for codes in route.paired_codes(settings.alphabet))
        elif self.stretch.parameter == "gap_open":
            slope = costs.sign * len(gaps)
        else:
            slope = costs.sign * sum(map(costs.gaps.extended_letters, gaps))
        return _Line(search.scale.score(search.depth_of(route)) - slope * x, Fraction(slope))

    def best_line(self, x: Fraction) -> _Line:
        search = self.search(x)
        return self.line(search, search.best_route(), x)

    def pieces(self) -> Iterator[tuple[Fraction, Fraction, _Line]]:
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
