"""This module defines the command `nearalign support`."""

from operator import attrgetter, methodcaller
from typing import TYPE_CHECKING, Annotated

from nearalign.analysis.support import MeasureSupport
from nearalign.cli.execute import execute
from nearalign.cli.options import Text, option
from nearalign.cli.options.columns import SECTION, ColumnOptions
from nearalign.cli.options.output import OutputOptions
from nearalign.cli.options.pairs import KnownOptions, PairOptions
from nearalign.cli.options.plots import with_plot
from nearalign.cli.options.scoring import BandOptions, DigitsOption, PenaltyOptions
from nearalign.output.tables import TableLayout, TableWriter
from nearalign.output.text.partners import PartnersReport
from nearalign.output.text.support import SupportReport
from nearalign.output.writer import Writer
from nearalign.results.numbered import NUMBERED_SUPPORT_COLUMNS
from nearalign.results.support import REGION_COLUMNS, Stability, SupportResult
from nearalign.scoring.bands import Bands

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MIN_SUPPORT_HELP = "Call a column stable if it has at least this support. Default: 0.95."
_MIN_MARGIN_HELP = "Call a column stable if it has at least this margin. X is then the default of --within too."

MinSupport = Annotated[Text, option(SECTION, "--min-support", "SHARE", _MIN_SUPPORT_HELP)]
MinMargin = Annotated[Text, option(SECTION, "--min-margin", "X", _MIN_MARGIN_HELP)]


def support(
    inputs: PairOptions,
    known: KnownOptions,
    penalties: PenaltyOptions,
    bands: BandOptions,
    asked: ColumnOptions,
    output: OutputOptions,
    min_support: MinSupport = None,
    min_margin: MinMargin = None,
    digits: DigitsOption = None,
) -> int:
    """Show what share of the near-optimal alignments has each column.

    That share is the column's support. A column's margin is how much score an alignment must give up to do without it.
    For the chance that a column is right, use `confidence`.

    \b
    Examples:
      nearalign support data/chicken_beta.fa data/chicken_alpha.fa --pct 5
      nearalign support data/chicken_beta.fa data/chicken_alpha.fa --regions
      nearalign support --known data/chicken_known.fa -o out.tsv --plot out.png
    """
    format_name = asked.format_name(output)
    at = asked.read_at()
    stability = Stability.read(min_support, min_margin)
    chosen_bands = bands.read()
    if min_margin is not None and not chosen_bands.is_given:
        chosen_bands = Bands.read(within=stability.min_margin)
    workload = inputs.prepare(chosen_bands, penalties.read(), known, digits)

    def table(layout: TableLayout) -> TableWriter:
        if asked.regions:
            return TableWriter(REGION_COLUMNS, layout, rows_of=methodcaller("regions", stability))
        return asked.table_of_columns(NUMBERED_SUPPORT_COLUMNS, layout, attrgetter("cells.rows"), bool(known.known))

    def draw(results: list[SupportResult]) -> "Figure":
        from nearalign.output.plots.columns import draw_support

        return draw_support(results[0], None, stability.min_support, asked.read_plot_range())

    report: Writer[SupportResult]
    if at is None:
        report = SupportReport(output.style, stability, shows_alignment=not asked.regions, folds=not asked.full)
    else:
        report = PartnersReport(output.style, has_many_pairs=workload.size > 1)
    writer = output.writer(format_name, workload, table, text=lambda: report)
    question = MeasureSupport(with_cells=asked.all_cells or asked.plot is not None, at=at)
    with with_plot(writer, asked.plot, workload, draw) as writer:
        return execute(question, workload, writer, inputs, output)
