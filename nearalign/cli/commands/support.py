"""nearalign support"""

from dataclasses import dataclass
from operator import attrgetter, methodcaller
from typing import TYPE_CHECKING, Annotated

from nearalign.analysis.support import MeasureSupport
from nearalign.basics.exact import share
from nearalign.cli.execute import execute
from nearalign.cli.options import option
from nearalign.cli.options.output import FullOption, OutputOptions, PlotOption, with_plot
from nearalign.cli.options.pairs import (
    BandOptions,
    KnownOption,
    PairOptions,
    PenaltyOptions,
)
from nearalign.errors import InputError
from nearalign.output.tables import TableWriter
from nearalign.output.text.support import SupportReport
from nearalign.results.support import REGION_COLUMNS, SUPPORT_COLUMNS, Stability, SupportResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SECTION = "What to report"


@dataclass(frozen=True)
class SupportOptions:
    min_support: Annotated[
        str, option(_SECTION, "--min-support", "SHARE", "The support that makes a column stable. Default: 0.95.")
    ] = "0.95"
    regions: Annotated[bool, option(_SECTION, "--regions", None, "A row for each stable region, as TSV.")] = False
    all_cells: Annotated[
        bool, option(_SECTION, "--all-cells", None, "A row for every letter pair with any support, as TSV.")
    ] = False


def support(
    inputs: PairOptions,
    penalties: PenaltyOptions,
    bands: BandOptions,
    asked: SupportOptions,
    output: OutputOptions,
    known: KnownOption = None,
    plot: PlotOption = None,
    full: FullOption = False,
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
    if asked.regions and asked.all_cells:
        raise InputError("--regions and --all-cells are different tables; give only one of them")
    format_name = output.format_name("tsv" if asked.regions or asked.all_cells else "text")
    if asked.all_cells and format_name == "text":
        raise InputError("--all-cells is a table; use it with --format tsv or jsonl")
    stability = Stability(share(asked.min_support, "--min-support"))
    workload = inputs.prepare(bands.read(), penalties.read(), known)
    rows_of = (
        methodcaller("regions", stability) if asked.regions else attrgetter("cells" if asked.all_cells else "rows")
    )
    writer = output.writer(
        format_name,
        workload,
        lambda layout: TableWriter(REGION_COLUMNS if asked.regions else SUPPORT_COLUMNS, layout, rows_of),
        text=lambda: SupportReport(output.style, stability, shows_track=not asked.regions, folds=not full),
    )

    def draw(results: list[SupportResult]) -> "Figure":
        from nearalign.output.plots import support

        return support.draw(results[0], None, stability.min_support)

    with with_plot(writer, plot, workload.size, draw) as writer:
        return execute(MeasureSupport(asked.all_cells or plot is not None), workload, writer, inputs, output)
