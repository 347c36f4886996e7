"""The rows and table lines of a sweep: for one point of a grid, or for one pair's exact intervals."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN
from fractions import Fraction

from nearalign.analysis.parametric import Interval, Stretch, find_intervals
from nearalign.analysis.sweep import PENALTIES, Grid, SweepPoint, measure, penalties_of
from nearalign.basics.exact import fraction_text, integer_text, number_text, rounded_text
from nearalign.cli.execute import PairJob, Task, names_of
from nearalign.cli.output_options import Form
from nearalign.inputs.pairing import rows_of
from nearalign.inputs.settings import Settings
from nearalign.library.neighborhood import Neighborhood
from nearalign.output.reports import bands_text, counts_text, optional_text, percent_text
from nearalign.output.rows import RowFormat, band_rows
from nearalign.output.terminal import Table, TextStyle, as_bytes, table_lines

_GRID_COLUMNS = ("a", "b", *PENALTIES, "optimum", "band", "limit", "count")
_EXACT_COLUMNS = ("a", "b", "parameter", "from", "to", "intercept", "slope", "count")


def columns_of(plan: Grid | Stretch, has_known: bool) -> tuple[str, ...]:
    if isinstance(plan, Grid):
        return _GRID_COLUMNS + ("known_score", "known_pct") * has_known
    return _EXACT_COLUMNS + ("known_optimal",) * has_known


def grid_table(grid: Grid, settings: Settings, has_known: bool) -> Table:
    penalties = {
        name: [value] for name, value in penalties_of(settings.scheme).items() if value is not None
    } | grid.axes
    headers = [*penalties, "optimum", *["known", "excess"] * has_known, f"alignments {bands_text(settings.bands)}"]
    widest = [max(map(number_text, values), key=len) for values in penalties.values()]
    sample = [*widest, "", *["000000", "0.0000%"] * has_known, ""]
    return Table.fitting(headers, ">" * (len(headers) - 1) + "<", [sample])


@dataclass(frozen=True)
class PointJob(PairJob):
    table: Table
    keeps_points: bool

    def pieces(self, near: Neighborhood, known: tuple[str, str] | None) -> Iterator[bytes | SweepPoint]:
        point = measure(near, known)
        if isinstance(self.form, RowFormat):
            yield band_rows(self.form, names_of(near) | vars(point), point.bands, point.limits, point.counts)
        else:
            cells = [
                number_text(getattr(point, name)) for name in self.table.headers if name in (*PENALTIES, "optimum")
            ]
            if known is not None:
                cells += [optional_text(point.known_score), percent_text(point.known_pct)]
            yield as_bytes([self.table.line([*cells, counts_text(point.counts)])])
        if self.keeps_points:
            yield point


@dataclass(frozen=True)
class ExactJob:
    form: Form
    stretch: Stretch
    keeps_intervals: bool

    def __call__(self, settings: Settings, task: Task) -> Iterator[bytes | Interval]:
        (a, b, known), _ = task
        intervals = find_intervals(a, b, settings, self.stretch, rows_of(known))
        if isinstance(self.form, RowFormat):
            for interval in intervals:
                yield self.form.row(
                    {"a": a.name, "b": b.name, "from": interval.low, "to": interval.high, **vars(interval)}
                )
        else:
            yield as_bytes(_interval_lines(self.form, intervals))
        if self.keeps_intervals:
            yield from intervals


def _interval_lines(style: TextStyle, intervals: list[Interval]) -> list[str]:
    has_known = intervals[0].known_optimal is not None
    rows = [
        [
            _breakpoint_text(interval.low),
            _breakpoint_text(interval.high),
            _line_text(interval),
            integer_text(interval.count),
            *["yes" if interval.known_optimal else "no"] * has_known,
        ]
        for interval in intervals
    ]
    headers = ["from", "to", "optimum", "optimal alignments", *["known is one"] * has_known]
    return [
        *style.wrapped(f"intervals of x = {intervals[0].parameter} inside which the optimal alignments stay the same:"),
        *table_lines(style, headers, "<<<><"[: len(headers)], rows),
    ]


def _line_text(interval: Interval) -> str:
    return f"{number_text(interval.intercept)} {'-' if interval.slope < 0 else '+'} {number_text(abs(interval.slope))}x"


def _breakpoint_text(value: Fraction) -> str:
    if value.denominator == 1:
        return fraction_text(value)
    decimal = rounded_text(value, ROUND_HALF_EVEN, 4)
    return f"{fraction_text(value)} {'=' if Fraction(decimal) == value else '~'} {decimal}"
