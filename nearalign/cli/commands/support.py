"""nearalign support"""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR
from fractions import Fraction
from typing import Annotated

from nearalign.basics.exact import integer_text, number_text, rounded_text
from nearalign.cli.execute import PairJob, execute, names_of, separator_for, should_check_end_gaps
from nearalign.cli.options import (
    BandOptions,
    Known,
    PenaltyOptions,
    ScoringOptions,
    SequenceOptions,
    WorkOptions,
    option,
)
from nearalign.cli.output_options import OutputOptions, Plot, open_plot
from nearalign.errors import InputError
from nearalign.library.neighborhood import Neighborhood
from nearalign.library.support import Column, Region, Support, read_min_support
from nearalign.output.blocks import Blocks
from nearalign.output.plots import plot as draw
from nearalign.output.reports import optional_text, pair_heading, plural
from nearalign.output.rows import RowFormat
from nearalign.output.terminal import TextStyle, as_bytes, table_lines

_SECTION = "What to report"


@dataclass(frozen=True)
class Reporting:
    min_support: Annotated[
        str, option(_SECTION, "--min-support", "SHARE", "The support that makes a column stable. Default: 0.95.")
    ] = "0.95"
    regions: Annotated[bool, option(_SECTION, "--regions", None, "A row for each stable region, as TSV.")] = False
    all_cells: Annotated[
        bool, option(_SECTION, "--all-cells", None, "A row for every letter pair with any support, as TSV.")
    ] = False


def support(
    sequences: SequenceOptions,
    band_options: BandOptions,
    reporting: Reporting,
    scoring: ScoringOptions,
    penalties: PenaltyOptions,
    output: OutputOptions,
    work: WorkOptions,
    known: Known = None,
    plot: Plot = None,
) -> int:
    """Show which columns of the best, or a known, alignment to trust.

    A column's support is the share of the widest band's alignments that have it. Its margin is the least excess of one
    that does not. For proteins, use --within 30 and go by margin.

    \b
    Examples:
      nearalign support data/chicken_beta.fa data/chicken_alpha.fa --pct 5
      nearalign support data/chicken_beta.fa data/chicken_alpha.fa --regions
      nearalign support --known data/chicken_known.fa -o out.tsv --plot out.png
    """
    output.check_plot(plot)
    if reporting.regions and reporting.all_cells:
        raise InputError("--regions and --all-cells are different tables; give only one of them")
    is_table = reporting.regions or reporting.all_cells
    form = output.form(("a", "b", *(Region if reporting.regions else Column)._fields), "tsv" if is_table else "text")
    if reporting.all_cells and isinstance(form, TextStyle):
        raise InputError("--all-cells is a table; use it with --format tsv or jsonl")
    least, bands, pairs = read_min_support(reporting.min_support), band_options.read(), sequences.pairs(known)
    settings = scoring.setting(sequences, pairs, penalties.read(), bands, work)
    job = _Support(form, should_check_end_gaps(form, scoring), reporting, least, keeps_support=plot is not None)
    if plot is not None:
        # The plot reads the pair's network, which cannot leave the process that made it.
        work = dataclasses.replace(work, scheduler=None)
    with output.open(form, plot) as results, open_plot(plot, pairs) as save_plot:
        outcome = execute(job, settings, pairs, work, results, separator=separator_for(form))
        if save_plot:
            save_plot(draw(outcome.kept[0], min_support=least))
    return outcome.status


@dataclass(frozen=True)
class _Support(PairJob):
    reporting: Reporting
    least: Fraction
    keeps_support: bool

    def pieces(self, near: Neighborhood, known: tuple[str, str] | None) -> Iterator[bytes | Support]:
        found = near.support(*known or ())
        if isinstance(self.form, RowFormat):
            if self.reporting.regions:
                yield from self.form.rows(names_of(near), Region._fields, found.regions(self.least))
            else:
                columns: Sequence[Column] = found.cells() if self.reporting.all_cells else found
                yield from self.form.rows(names_of(near), Column._fields, columns)
        elif self.form is not None:
            yield as_bytes(self._report(self.form, near, found, "rank 1" if known is None else "the known alignment"))
        if self.keeps_support:
            yield found

    def _report(self, style: TextStyle, near: Neighborhood, found: Support, subject: str) -> list[str]:
        lines = pair_heading(style, near.a, near.b, near._settings, near.optimum)
        title = f"support for {subject} among the {plural(found.total, 'alignment')} within {found._band_label}:"
        lines += ["", *style.wrapped(title)]
        if not self.reporting.regions:
            blocks = Blocks(style, near.a, near.b, near._settings)
            track = "".join(
                ["*" if column.support >= self.least else str(int(10 * column.support)) for column in found]
            )
            legend = f"{blocks.legend}; below, * is stable and a digit is support in tenths"
            lines += [*style.remark(legend), "", *blocks.lines(found._route, track)]
        regions = found.regions(self.least)
        stable = sum(region.end_column - region.start_column + 1 for region in regions)
        summary = (
            f"{plural(len(regions), 'stable region')} with support of {number_text(self.least)} or more: "
            f"{integer_text(stable)} of {plural(len(found), 'column')}"
        )
        lines += ["", *style.wrapped(summary)]
        if regions:
            headers = "columns", "in a", "in b", "least support", "least margin"
            lines += table_lines(style, headers, "<<<<<", [_region_cells(region) for region in regions])
        if any(region.min_margin is None for region in regions):
            lines += style.remark("A margin of - means that no alignment in the band disagrees.")
        return lines


def _region_cells(region: Region) -> list[str]:
    spans = (region.start_column, region.end_column), (region.start_a, region.end_a), (region.start_b, region.end_b)
    return [
        *("-" if start is None else f"{start}..{end}" for start, end in spans),
        rounded_text(region.min_support, ROUND_FLOOR, 4),
        optional_text(region.min_margin),
    ]
