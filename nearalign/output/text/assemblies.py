"""This module writes the text of `variants --assemblies`: a row for each assembly, with its verdict.

assembly  verdict    covered  findings
good      identical     100%
dimer     differs       100%  2 copies
                              T to C at 2001, in 1 of 2 copies
"""

from nearalign.inputs.prepare_sample import Sample
from nearalign.output.text.findings import Detail, findings_of
from nearalign.output.text.names import cut_short, shared_start_of
from nearalign.output.text.phrases import percent_of
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle, cell_width
from nearalign.output.text.table import Table, left, right
from nearalign.output.text.variants import with_drawings
from nearalign.output.text.variants_head import facts_of_the_options, reference_fact_of_many
from nearalign.output.text.verdicts import totals_text, with_colour
from nearalign.results.samples import SampleResult

_LONGEST_NAME = 24
_LONGEST_NAME_BESIDE_A_REFERENCE = 14
_MOST_LINES = 3  # for one assembly; if its findings need more, they are summed up


class AssembliesReport(Report[list[SampleResult]]):
    """If it `shows_all`, no finding is summed up."""

    gathers = True

    def __init__(self, style: TextStyle, sample: Sample, *, conditions: list[str], shows_all: bool) -> None:
        super().__init__(style)
        self._sample = sample
        self._settings = sample.settings
        self._references = sample.references
        self._conditions = conditions
        self._shows_all = shows_all

    def lines(self, result: list[SampleResult]) -> list[str]:
        style = self.style
        facts = [reference_fact_of_many(self._sample, "assembly")]
        facts += facts_of_the_options(self._sample, self._conditions, names_the_mode=not self._settings.circular)
        is_drawn = len(result) == 1 and bool(result[0].variants)
        table, is_whole = self._table(result, is_drawn)
        lines = [*style.facts(facts), "", *table]
        if is_drawn:
            return with_drawings(lines, style, result[0], self._settings.circular, self._shows_all)
        if len(result) > 1:
            lines += ["", *style.wrapped(totals_text([each.summary[0].verdict for each in result], "assemblies"))]
        if not is_whole:
            lines += style.remark("--full lists every finding, and --b-id NAME draws those of one assembly.")
        return lines

    def _table(self, results: list[SampleResult], is_drawn: bool) -> tuple[list[str], bool]:
        """Return its lines, and whether they hold every finding."""
        style = self.style
        names_the_reference = len(self._references) > 1
        headings = [left("assembly"), left("verdict"), *[left("reference")] * names_the_reference, right("covered")]
        shared_start = shared_start_of(result.name for result in results) if len(results) > 1 else 0
        rows = [self._cells(result, shared_start, names_the_reference) for result in results]
        table = Table(headings, rows)
        indent = table.width + 2

        lines = [table.header(style) + style.styled("  findings", "bold")]
        is_whole = True
        for result, cells in zip(results, rows, strict=True):
            detail = self._detail_for(result, indent, is_drawn)
            is_whole = is_whole and detail is Detail.EVERYTHING
            first, *others = self._findings(result, detail, indent) or [""]
            line = table.line(cells)
            line = with_colour(style, line, cells) + " " * (indent - cell_width(line)) + first
            lines += [line.rstrip(), *(" " * indent + text for text in others)]
        return lines, is_whole

    def _cells(self, result: SampleResult, shared_start: int, names_the_reference: bool) -> list[str]:
        (summary,) = result.summary
        longest = _LONGEST_NAME_BESIDE_A_REFERENCE if names_the_reference else _LONGEST_NAME
        longest += max(0, self.style.width - 80) // 3
        cells = [cut_short(result.name, longest, shared_start), summary.verdict]
        if names_the_reference:
            cells.append("-" if summary.a is None else cut_short(summary.a, longest))
        return [*cells, percent_of(summary.covered.numerator, summary.covered.denominator)]

    def _detail_for(self, result: SampleResult, indent: int, is_drawn: bool) -> Detail:
        """Variants that are drawn below the table need not be listed in it."""
        if self._shows_all and not is_drawn:
            return Detail.EVERYTHING
        for detail in (Detail.EVERYTHING, Detail.VARIANTS_BY_KIND):
            if len(self._findings(result, detail, indent)) <= _MOST_LINES:
                return detail
        return Detail.VARIANTS_BY_KIND if self._shows_all else Detail.TOTALS

    def _findings(self, result: SampleResult, detail: Detail, indent: int) -> list[str]:
        """Return their lines. Each finding starts one."""
        findings = findings_of(result, self._settings, detail)
        return [line for finding in findings for line in self.style.wrapped(finding, indent)]
