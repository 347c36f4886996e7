"""The text of `sweep`."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_HALF_EVEN
from fractions import Fraction
from typing import Any

from nearalign.basics.exact import fraction_text, integer_text, number_text, rounded_text
from nearalign.inputs.settings import Settings
from nearalign.output.text.phrases import bands_text, counts_text, optional_text, pair_facts, percent_text, scheme_facts
from nearalign.output.text.report import Report
from nearalign.output.text.style import Table, TextStyle, table_lines
from nearalign.results.pair import PairResult
from nearalign.results.sweeps import GridResult, Interval, penalties_of
from nearalign.sequences.pair import Pair


class GridReport(Report[GridResult]):
    gathers = True  # to head each pair's first line

    def __init__(
        self, style: TextStyle, settings: Settings, axes: Mapping[str, Sequence[Fraction]], has_known: bool
    ) -> None:
        super().__init__(style)
        fixed = {name: [value] for name, value in vars(penalties_of(settings.scheme)).items() if value is not None}
        self._penalties = fixed | dict(axes)
        self._varied = [name for name, values in axes.items() if len(values) > 1]
        self._settings, self._has_known = settings, has_known
        self._headed: Pair | None = None
        counts = f"alignments {bands_text(settings.bands)}"
        headers = [*self._penalties, "optimum", *["known", "excess"] * has_known, counts]
        widest = [max(map(number_text, values), key=len) for values in self._penalties.values()]
        sample = [*widest, "", *["000000", "0.0000%"] * has_known, ""]
        self._table = Table.fitting(headers, ">" * (len(headers) - 1) + "<", [sample])

    def lines(self, result: GridResult) -> Iterator[str]:
        point = result.point
        if result.pair != self._headed:
            self._headed = result.pair
            yield from [*_heading(self.style, result, self._settings, self._varied), self._table.header(self.style)]
        cells = [number_text(getattr(point, name)) for name in (*self._penalties, "optimum")]
        if self._has_known:
            cells += [optional_text(point.known_score), percent_text(point.known_pct)]
        yield self._table.line([*cells, counts_text(row.band_count for row in result.rows)])


class IntervalsReport(Report[PairResult[Interval]]):
    def lines(self, result: PairResult[Interval]) -> list[str]:
        style, parameter = self.style, result.rows[0].parameter
        has_known = result.rows[0].known_optimal is not None
        rows = [
            [
                _breakpoint_text(interval.low),
                _breakpoint_text(interval.high),
                _score_text(interval.intercept, x=interval.slope),
                integer_text(interval.count),
                *["yes" if interval.known_optimal else "no"] * has_known,
            ]
            for interval in result.rows
        ]
        headers = ["from", "to", "optimum", "optimal alignments", *["known is one"] * has_known]
        return [
            *_heading(style, result, result.settings, [parameter]),
            *style.wrapped(f"intervals of x = {parameter} inside which the optimal alignments stay the same:"),
            *table_lines(style, headers, "<<<><"[: len(headers)], rows),
        ]


def _heading(style: TextStyle, result: PairResult[Any], settings: Settings, varied: list[str]) -> list[str]:
    return [*style.facts([*pair_facts(result.pair, settings), *scheme_facts(settings, varied)]), ""]


def _score_text(intercept: Fraction, **slopes: Fraction) -> str:
    terms = [f" {'-' if slope < 0 else '+'} {number_text(abs(slope))}{name}" for name, slope in slopes.items()]
    return number_text(intercept) + "".join(terms)


def _breakpoint_text(value: Fraction) -> str:
    if value.denominator == 1:
        return fraction_text(value)
    decimal = rounded_text(value, ROUND_HALF_EVEN, 4)
    return f"{fraction_text(value)} {'=' if Fraction(decimal) == value else '~'} {decimal}"
