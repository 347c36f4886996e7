"""nearalign sweep"""

import dataclasses
import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from nearalign.analysis.grid import Grid, measure_point
from nearalign.analysis.intervals import Stretch
from nearalign.basics.feedback import note
from nearalign.cli.execute import execute
from nearalign.cli.options import Text, option
from nearalign.cli.options.output import OutputOptions, PlotOption, with_plot
from nearalign.cli.options.pairs import (
    GAP_OPEN_HELP,
    BandOptions,
    KnownOption,
    PairOptions,
)
from nearalign.errors import InputError
from nearalign.output.tables import TableWriter
from nearalign.output.text.phrases import letters_text
from nearalign.output.text.sweeps import GridReport, IntervalsReport
from nearalign.results.sweeps import GRID_COLUMNS, INTERVAL_COLUMNS, KNOWN_COLUMNS
from nearalign.scoring.bands import OPTIMAL_ONLY

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SECTION = "Penalties to sweep"


@dataclass(frozen=True)
class SweptPenalties:
    gap_open: Annotated[Text, option(_SECTION, "--gap-open", "LIST", GAP_OPEN_HELP)] = None
    gap_extend: Annotated[Text, option(_SECTION, "--gap-extend", "LIST", "Costs of each letter in a gap.")] = None
    mismatch: Annotated[Text, option(_SECTION, "--mismatch", "LIST", "Scores of two unequal letters.")] = None


Exact = Annotated[
    bool,
    option(_SECTION, "--exact", None, "For one penalty given as LOW..HIGH, find where the optimal alignments change."),
]


def sweep(
    inputs: PairOptions,
    swept: SweptPenalties,
    bands: BandOptions,
    output: OutputOptions,
    exact: Exact = False,
    known: KnownOption = None,
    plot: PlotOption = None,
) -> int:
    """Show how the optimum and the counts change with the penalties.

    Each penalty takes a list, written 2, 0..5, 0..5:0.5 or 1,2,10. The grid is the product of the lists.

    \b
    Examples:
      nearalign sweep --known data/chicken_known.fa --gap-extend 0.5,1
      nearalign sweep --known data/chicken_known.fa --gap-open 0..5 --plot s.png
      nearalign sweep --known data/chicken_known.fa --gap-extend 0.25..2 --exact
    """
    output.check_plot(plot)
    lists = dataclasses.asdict(swept)
    plan = Stretch.read(lists) if exact else Grid.read(lists)
    if plot is not None and len(plan.varied) > 2:
        raise InputError("--plot draws one or two penalties, and three vary; give one of them a single value")
    format_name, widths = output.format_name(), bands.read()
    if exact and bands != BandOptions():
        note("--exact counts only the optimal alignments, so the bands are not used")
    workload = inputs.prepare(OPTIMAL_ONLY if exact else widths, plan.first, known)
    settings = workload.settings
    plan.check(settings)
    columns = (INTERVAL_COLUMNS if exact else GRID_COLUMNS).without(() if known else KNOWN_COLUMNS)
    writer = output.writer(
        format_name,
        workload,
        functools.partial(TableWriter, columns),
        text=lambda: (
            GridReport(output.style, settings, plan.axes, bool(known))
            if isinstance(plan, Grid)
            else IntervalsReport(output.style)
        ),
    )

    def draw(results: list[Any]) -> "Figure":
        from nearalign.output.plots import sweeps

        scheme = f"{letters_text(settings.scheme, plan.varied)}; {settings.scheme.gaps.formula(plan.varied)}"
        title = f"{results[0].pair.names}\n{scheme}"
        if exact:
            return sweeps.draw_intervals(results[0].rows, title)
        return sweeps.draw_grid([result.point for result in results], title)

    with with_plot(writer, plot, workload.size, draw) as writer:
        if isinstance(plan, Stretch):
            return execute(plan.intervals, workload, writer, inputs, output)
        return execute(measure_point, workload, writer, inputs, output, plan, plan.size)
