"""This module writes the text of `variants --per-file`: a line for each sample.

sample   verdict     reads  aligned  modified  commonest variant
edited   differs    25,000   24,880     71.3%  20.1% del 5 at 76..82
control  identical  24,310   24,296        0%
"""

from collections.abc import Iterator

from nearalign.inputs.prepare_sample import Sample
from nearalign.output.text.effects import short_effect_text, worst_first
from nearalign.output.text.findings import variant_text
from nearalign.output.text.names import cut_short, shared_start_of
from nearalign.output.text.phrases import percent_of, place_text
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle, cell_width, visible
from nearalign.output.text.table import Heading, Table, fit_to_width, left, right
from nearalign.output.text.variants import VariantsReport
from nearalign.output.text.variants_head import facts_of_the_options, reference_fact_of_many
from nearalign.output.text.verdicts import UNREADABLE, totals_text, with_colour
from nearalign.results.samples import ReferenceResult, SampleResult
from nearalign.results.variants import VariantCount

_FINDING = "commonest variant"
_SHORT_KINDS = {"deletion": "del", "insertion": "ins"}
_LEAST_WIDTHS = {"sample": 12, "reference": 10, _FINDING: 24}  # to which their cells may be cut


class SamplesReport(Report[list[SampleResult]]):
    """If it `shows_all`, each sample's own report follows the table."""

    gathers = True

    def __init__(self, style: TextStyle, sample: Sample, *, conditions: list[str], shows_all: bool) -> None:
        super().__init__(style)
        self._sample = sample
        self._conditions = conditions
        self._shows_all = shows_all
        self._reads = "pairs" if sample.grouping.mates else "reads"

    def lines(self, result: list[SampleResult]) -> Iterator[str]:
        style = self.style
        sample = self._sample
        yield from style.facts(
            [reference_fact_of_many(sample, "read"), *facts_of_the_options(sample, self._conditions)]
        )
        yield ""
        by_name = {each.name: each for each in result}
        rows = [
            row for read_set in sample.read_sets for row in self._rows_of(read_set.name, by_name.get(read_set.name))
        ]
        yield from self._table(rows)
        yield ""
        if len(rows) == len(sample.read_sets) > 1:
            yield from style.wrapped(totals_text([row["verdict"] for row in rows], "samples"))
        if not self._shows_all:
            yield from style.remark("--full adds the report of each sample, and --summary gives more columns, as TSV.")
            return
        one_report = VariantsReport(style, sample, conditions=self._conditions, shows_all=True)
        for each in result:
            yield ""
            yield from style.title(f"sample {visible(each.name)}")
            yield from one_report.lines(each)

    def _rows_of(self, name: str, result: SampleResult | None) -> Iterator[dict[str, str]]:
        """Yield one for each reference that has some of its reads. Each has its cells by their titles."""
        if result is None:
            yield {"sample": name, "verdict": UNREADABLE}
            return
        start = {"sample": name, self._reads: f"{result.reads_by_status.total():,}"}
        if not result.references_with_reads:
            yield start | {"verdict": "unaligned", "aligned": "0"}
            return
        for reference, summary in zip(result.references, result.summary, strict=True):
            if summary.aligned:
                yield start | {
                    "verdict": summary.verdict,
                    "reference": reference.record.name,
                    "aligned": f"{summary.aligned:,}",
                    "covered": percent_of(summary.covered.numerator, summary.covered.denominator),
                    "modified": percent_of(reference.counts.with_variant, summary.aligned),
                    "frameshift": percent_of(reference.with_frameshift, summary.aligned),
                    _FINDING: _finding_of(result, reference),
                }

    def _table(self, rows: list[dict[str, str]]) -> Iterator[str]:
        headings = self._headings(rows)
        table = Table(headings)
        yield table.header(self.style)
        shared_start = shared_start_of(row["sample"] for row in rows) if len(rows) > 1 else 0
        for row in rows:
            cells = [_cell(row.get(heading.title, ""), heading, shared_start) for heading in headings]
            yield with_colour(self.style, table.line(cells), cells)

    def _headings(self, rows: list[dict[str, str]]) -> list[Heading]:
        """Single reads, such as traces, differ in what they cover, and samples of many in what share is changed."""
        has_single_reads = all(row.get(self._reads, "1") in ("0", "1") for row in rows)
        numbers = ["covered"] if has_single_reads else [self._reads, "aligned", "covered", "modified", "frameshift"]
        names = ["sample", "verdict"]
        if len(self._sample.references) > 1:
            names.append("reference")
        full_widths = {}
        headings = []
        for title in (*names, *numbers, _FINDING):
            full_widths[title] = max(cell_width(visible(row.get(title, ""))) for row in rows)
            width = min(full_widths[title], _LEAST_WIDTHS.get(title, full_widths[title]))
            headings.append(right(title, width) if title in numbers else left(title, width))
        most_useful_first = ["modified", "aligned", _FINDING, self._reads, "covered", "frameshift"]
        optional = [title for title in most_useful_first if title in full_widths]
        to_widen = {title: full_widths[title] for title in _LEAST_WIDTHS if title in full_widths}
        return fit_to_width(self.style.width, headings, optional, to_widen)


def _cell(text: str, heading: Heading, shared_start: int) -> str:
    if heading.title == _FINDING and cell_width(text) > heading.width:
        while cell_width(text + "...") > heading.width:
            text = text[:-1]
        return text + "..."
    return cut_short(text, heading.width, shared_start if heading.title == "sample" else 0)


def _finding_of(result: SampleResult, reference: ReferenceResult) -> str:
    findings = [f"mixed after {each.position}?" for each in result.collapses if each.a == reference.record.name][:1]
    if reference.variants:
        variant = max(reference.variants, key=lambda each: each.reads)
        effects = [effect for effect in worst_first(reference.effects_of(variant)) if effect.protein]
        text = short_effect_text(effects[0]) if effects else _short_text(variant)
        if reference.counts.aligned > 1:
            findings.append(f"{percent_of(variant.reads, variant.depth)} {text}")
        else:
            others = len(reference.variants) - 1
            findings.append(f"{text}, and {others:,} more" if others else text)
    return "; ".join(findings)


def _short_text(variant: VariantCount) -> str:
    if variant.kind not in _SHORT_KINDS:
        return variant_text(variant)
    return f"{_SHORT_KINDS[variant.kind]} {abs(variant.shift):,} {place_text(variant.start, variant.end)}"
