"""This module writes the text of `sweep`."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_HALF_EVEN
from fractions import Fraction

from nearalign.core.numbers import fraction_text, number_text, rounded_text
from nearalign.core.pair import Pair
from nearalign.output.cells import points_text
from nearalign.output.text.evidence import evidence_text
from nearalign.output.text.heading import effect_facts
from nearalign.output.text.phrases import (
    PERCENT_WIDTH,
    counts_fact,
    counts_text,
    optional_text,
    pair_facts,
    percent_text,
    plural,
    scheme_facts,
    short_count,
)
from nearalign.output.text.report import Report
from nearalign.output.text.style import Fact, TextStyle
from nearalign.output.text.table import Table, left, right, table_lines
from nearalign.results.summary import Summary, SummaryRow
from nearalign.results.sweeps import SECOND_PIECE, Closest, ExactRegion, ExactResult, GridResult, Interval, penalties_of
from nearalign.scoring.genes import CODON_PENALTIES, Penalty, penalty_text
from nearalign.settings import Settings

_KNOWN_SCORE_WIDTH = 6
_CUT_WIDTH = 6
_ONLY_IN_THE_HEADING = (*SECOND_PIECE, *CODON_PENALTIES)  # unless they are given, for lack of room


class GridReport(Report[GridResult]):
    """It writes a line for each point. `axes` has the values of each penalty that was given."""

    gathers = True  # to head each pair's first line

    def __init__(
        self, style: TextStyle, settings: Settings, axes: Mapping[str, Sequence[Penalty]], *, has_known: bool
    ) -> None:
        super().__init__(style)
        self._settings = settings
        self._has_known = has_known
        self._varied = [name for name, values in axes.items() if len(values) > 1]
        self._last_pair: Pair | None = None

        own = dataclasses.asdict(penalties_of(settings.scheme))
        values_by_penalty = {}
        for name, value in own.items():
            if name in axes:
                values_by_penalty[name] = axes[name]
            elif value is not None and name not in _ONLY_IN_THE_HEADING:
                values_by_penalty[name] = [value]
        self._penalties = list(values_by_penalty)
        headings = []
        for name, values in values_by_penalty.items():
            headings.append(right(name, max(len(penalty_text(value)) for value in values)))
        if settings.strand == "best":
            headings.append(left("strand"))
        if settings.circular:
            headings.append(right("cut", _CUT_WIDTH))
        headings.append(right("optimum"))
        if has_known:
            headings += [right("known", _KNOWN_SCORE_WIDTH), right("excess", PERCENT_WIDTH)]
        headings.append(left("counts"))
        self._table = Table(headings)

    def lines(self, result: GridResult) -> Iterator[str]:
        pair = result.pair._replace(cut=None)  # each point has its own
        strand_varies = self._settings.strand == "best"
        as_given = pair._replace(strand="+") if strand_varies else pair
        if as_given != self._last_pair:
            self._last_pair = as_given
            settings = dataclasses.replace(self._settings, strand=None) if strand_varies else self._settings
            yield from _heading(self.style, result, pair, settings, self._varied, counts_fact(settings.bands))
            yield self._table.header(self.style)
        point = result.point
        cells = [penalty_text(getattr(point, name)) for name in self._penalties]
        if strand_varies:
            cells.append(pair.strand)
        if result.pair.cut is not None:
            cells.append(str(result.pair.cut))
        cells.append(number_text(point.optimum))
        if self._has_known:
            cells += [optional_text(point.known_score), percent_text(point.known_pct)]
        cells.append(counts_text(row.band_count for row in result.rows))
        yield self._table.line(cells)


class ExactReport(Report[ExactResult]):
    def lines(self, result: ExactResult) -> Iterator[str]:
        style = self.style
        about_the_optimum = [left("optimum"), right("optimal alignments")]
        if result.rows[0].known_optimal is not None:
            about_the_optimum.append(left("known is optimal"))
        if len(result.varied) == 1:
            subject = f"intervals of x = {result.varied[0]}"
            headings = [left("from"), left("to"), *about_the_optimum]
        else:
            subject = f"regions of x = {result.varied[0]} and y = {result.varied[1]}"
            headings = [right("region"), *about_the_optimum, left("corners")]

        yield from _heading(style, result, result.pair, result.settings, result.varied)
        yield from style.wrapped(f"{subject} inside which the optimal alignments stay the same:")
        yield from table_lines(style, headings, list(map(_exact_cells, result.rows)))
        if result.closest:
            yield ""
            yield from style.wrapped(_closest_text(result.closest))
            yield style.styled(_flags_text(result.closest.penalties), "bold")


def _exact_cells(row: Interval | ExactRegion) -> list[str]:
    counted = [short_count(row.count)]
    if row.known_optimal is not None:
        counted.append("yes" if row.known_optimal else "no")
    if isinstance(row, Interval):
        optimum = number_text(row.intercept) + _term(row.slope, "x")
        return [_breakpoint_text(row.low), _breakpoint_text(row.high), optimum, *counted]
    optimum = number_text(row.intercept) + _term(row.slope_x, "x") + _term(row.slope_y, "y")
    return [str(row.region), optimum, *counted, points_text(row.vertices)]


def _term(slope: Fraction, variable: str) -> str:
    sign = "-" if slope < 0 else "+"
    return f" {sign} {number_text(abs(slope))}{variable}"


def _breakpoint_text(value: Fraction) -> str:
    """Write it as in 3/5 = 0.6, or 7/24 ~ 0.2917."""
    if value.denominator == 1:
        return fraction_text(value)
    decimal = rounded_text(value, ROUND_HALF_EVEN, digits=4)
    relation = "=" if Fraction(decimal) == value else "~"
    return f"{fraction_text(value)} {relation} {decimal}"


def _closest_text(closest: Closest) -> str:
    if not closest.excess:
        return "The known alignment is optimal only on the border between two results, such as here:"
    excess = number_text(closest.excess)
    return f"The known alignment is optimal nowhere in this range. It comes closest here, {excess} from the optimum:"


class SummaryReport(Report[Summary]):
    def __init__(self, style: TextStyle, settings: Settings, swept: list[str], *, core_only: bool) -> None:
        super().__init__(style)
        self._settings = settings
        self._swept = swept
        self._core_only = core_only

    def lines(self, result: Summary) -> Iterator[str]:
        style = self.style
        best = result.best
        known = Fact("known", plural(result.pairs, "alignment"))
        titles = [*self._swept, "recovered", "optimal", "mean excess", ""]
        rows = [self._cells(row, is_best=row == best) for row in result.rows]
        judged = "pairs of upper-case letters" if self._core_only else "pairs of letters"
        best_penalties = {name: getattr(best.penalties, name) for name in self._swept}

        yield from style.facts([known, *scheme_facts(self._settings, self._swept)])
        yield ""
        yield from table_lines(style, list(map(right, titles)), rows)
        yield ""
        yield from style.wrapped(
            f"These penalties recover the most of the known {judged}, {_share_text(best.recovered)}:"
        )
        yield style.styled(_flags_text(best_penalties), "bold")

    def _cells(self, row: SummaryRow, is_best: bool) -> list[str]:
        return [
            *(penalty_text(getattr(row.penalties, name)) for name in self._swept),
            _share_text(row.recovered),
            _share_text(row.optimal),
            rounded_text(row.mean_excess, ROUND_HALF_EVEN, digits=4),
            "best" if is_best else "",
        ]


def _share_text(share: Fraction | None) -> str:
    return percent_text(None if share is None else 100 * share)


def _flags_text(penalties: Mapping[str, Penalty]) -> str:
    return " ".join(f"--{name.replace('_', '-')} {penalty_text(value)}" for name, value in penalties.items())


def _heading(
    style: TextStyle, result: GridResult | ExactResult, pair: Pair, settings: Settings, varied: list[str], *more: Fact
) -> list[str]:
    rank_1 = Fact("best", f"in the middle of the sweep, {evidence_text(result)}")
    effect = [Fact(label, f"in the middle of the sweep: {text}") for label, text in effect_facts(result.effect)]
    return [*style.facts([*pair_facts(pair, settings), rank_1, *scheme_facts(settings, varied), *effect, *more]), ""]
