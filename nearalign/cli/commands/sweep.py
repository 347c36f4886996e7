"""This module defines the command `nearalign sweep`."""

import dataclasses
import functools
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from nearalign.analysis.exact_sweep import ExactSweep
from nearalign.analysis.grid import Grid, measure_point
from nearalign.analysis.summary import JudgeGrid
from nearalign.cli.execute import Result, execute
from nearalign.cli.options import Text, option, switch
from nearalign.cli.options.output import OutputOptions
from nearalign.cli.options.pairs import KnownOptions, PairOptions
from nearalign.cli.options.plots import PlotOption, check_plot, with_plot
from nearalign.cli.options.scoring import (
    FRAMESHIFT_HELP,
    GAP_OPEN_HELP,
    LONG_EXTEND_HELP,
    LONG_OPEN_HELP,
    SPLIT_CODON_HELP,
    BandOptions,
    DigitsOption,
)
from nearalign.core.feedback import note
from nearalign.errors import InputError
from nearalign.inputs.workload import Workload
from nearalign.output.plots import check_axes
from nearalign.output.summary import SummaryWriter
from nearalign.output.swept_sites import ComparingWriter, SweptSitesTable
from nearalign.output.tables import TableWriter
from nearalign.output.text.phrases import letters_text, plural
from nearalign.output.text.sweeps import ExactReport, GridReport, SummaryReport
from nearalign.output.text.swept_sites import SweptSitesReport
from nearalign.output.writer import Writer
from nearalign.results.columns import Columns
from nearalign.results.summary import SUMMARY_COLUMNS, Summary
from nearalign.results.sweeps import (
    GRID_COLUMNS,
    KNOWN_COLUMNS,
    PENALTIES,
    RANK_1_COLUMNS,
    RARER_PENALTIES,
    ExactResult,
    GridResult,
    columns_of_an_exact_sweep,
    penalties_of,
)
from nearalign.results.swept_sites import GRID_SITE_COLUMNS, site_columns_of_an_exact_sweep, swept_sites_of
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.scoring.scheme import presets_along

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SECTION = "Penalties to sweep"
_EXACT_HELP = "Find the exact values at which the optimal alignments change. Give one or two penalties as LOW..HIGH."
_SITES_HELP = "List every stretch whose alignment changes in the sweep, and how each point aligns it."
_SUMMARY_HELP = "For each choice of penalties, say how much of the known alignments it recovers."
_CORE_HELP = "With --summary, judge only the upper-case letters of the known alignments."


@dataclass(frozen=True)
class SweepOptions:
    gap_open: Annotated[Text, option(_SECTION, "--gap-open", "LIST", GAP_OPEN_HELP)] = None
    gap_extend: Annotated[Text, option(_SECTION, "--gap-extend", "LIST", "The cost of each letter in a gap.")] = None
    long_open: Annotated[Text, option(_SECTION, "--long-open", "LIST", LONG_OPEN_HELP)] = None
    long_extend: Annotated[Text, option(_SECTION, "--long-extend", "LIST", LONG_EXTEND_HELP)] = None
    frameshift: Annotated[Text, option(_SECTION, "--frameshift", "LIST", FRAMESHIFT_HELP)] = None
    split_codon: Annotated[Text, option(_SECTION, "--split-codon", "LIST", SPLIT_CODON_HELP)] = None
    mismatch: Annotated[Text, option(_SECTION, "--mismatch", "LIST", "The score of two unequal letters.")] = None
    exact: Annotated[bool, switch(_SECTION, "--exact", _EXACT_HELP)] = False
    sites: Annotated[bool, switch(_SECTION, "--sites", _SITES_HELP)] = False
    summary: Annotated[bool, switch(_SECTION, "--summary", _SUMMARY_HELP)] = False
    core: Annotated[bool, switch(_SECTION, "--core", _CORE_HELP)] = False

    def read(self, has_known: bool) -> Grid | ExactSweep:
        if self.summary and (self.exact or not has_known):
            raise InputError("--summary judges a grid by known alignments; give --known FILE, and no --exact")
        if self.summary and self.sites:
            raise InputError("--summary and --sites are different tables; give only one of them")
        if self.core and not self.summary:
            raise InputError("--core is for a summary; add --summary")
        penalties = {name: getattr(self, name) for name in PENALTIES}
        return ExactSweep.read(penalties) if self.exact else Grid.read(penalties)


def sweep(
    inputs: PairOptions,
    asked: SweepOptions,
    bands: BandOptions,
    known: KnownOptions,
    output: OutputOptions,
    plot: PlotOption = None,
    digits: DigitsOption = None,
) -> int:
    """Show how the alignment changes with the penalties, and choose them.

    Give each penalty a list of values, such as 1,2,10, or 0..5, or 0..5:0.5 for steps of 0.5. Every combination of the
    values is tried.

    \b
    Examples:
      nearalign sweep data/protein_a.fa data/protein_b.fa --gap-open 5..14 --sites
      nearalign sweep --known data/chicken_known.fa --gap-extend 0.25..2 --exact
      nearalign sweep --known data/chicken_known.fa --gap-open 0..5 --summary
    """
    check_plot(plot, output.file)
    has_known = bool(known.known)
    plan = asked.read(has_known)
    if plot is not None and isinstance(plan, Grid) and not asked.sites:
        check_axes({name: plan.axes[name] for name in plan.varied})
    format_name = output.format_name()
    chosen_bands = bands.read()
    if asked.exact or asked.summary or asked.sites:
        if chosen_bands.is_given:
            if asked.exact:
                kind = "--exact"
            elif asked.summary:
                kind = "--summary"
            else:
                kind = "--sites"
            note(f"{kind} needs only the optimal alignments, so --pct and --within are not used")
        chosen_bands = OPTIMAL_ONLY
    workload = inputs.prepare(chosen_bands, plan.middle, known, digits)
    plan.check(workload.settings)

    run = _Sweep(
        workload, inputs, output, format_name=format_name, plot=plot, has_known=has_known, lists_sites=asked.sites
    )
    if isinstance(plan, ExactSweep):
        return run.exactly(plan)
    if asked.summary:
        return run.in_summary(plan, core_only=asked.core)
    return run.on_grid(plan)


@dataclass(frozen=True)
class _Sweep:
    """It runs the three kinds of sweep. Each returns the exit status."""

    workload: Workload
    inputs: PairOptions
    output: OutputOptions
    format_name: str
    plot: Text
    has_known: bool
    lists_sites: bool

    def on_grid(self, grid: Grid) -> int:
        def draw(results: list[GridResult]) -> "Figure":
            from nearalign.output.plots.grids import draw_grid

            return draw_grid([result.point for result in results], self._title(results[0].pair.names, grid.varied))

        text = GridReport(self.output.style, self.workload.settings, grid.axes, has_known=self.has_known)
        columns = _columns_for(grid, GRID_SITE_COLUMNS if self.lists_sites else GRID_COLUMNS)
        writer = self._writer_of_points(columns, text, grid.varied, results_of_a_pair=grid.size)
        names_rank_1 = not self.lists_sites and any(map(self.output.names_column, RANK_1_COLUMNS))
        question = functools.partial(measure_point, with_rank_1=names_rank_1, to_compare=self._compares_points)
        with self._with_plot(writer, draw, grid.varied) as writer:
            return execute(
                question, self.workload, writer, self.inputs, self.output, points=grid, point_count=grid.size
            )

    def exactly(self, plan: ExactSweep) -> int:
        def draw(results: list[ExactResult]) -> "Figure":
            from nearalign.output.plots.envelopes import draw_exact

            (result,) = results
            presets = presets_along(self.workload.settings.scheme, plan.varied)
            return draw_exact(result.rows, self._title(result.pair.names, plan.varied), presets, result.closest)

        columns = (site_columns_of_an_exact_sweep if self.lists_sites else columns_of_an_exact_sweep)(plan.varied)
        writer = self._writer_of_points(columns, ExactReport(self.output.style), plan.varied, results_of_a_pair=1)
        question = functools.partial(plan, to_compare=self._compares_points)
        with self._with_plot(writer, draw, plan.varied) as writer:
            return execute(question, self.workload, writer, self.inputs, self.output)

    def in_summary(self, grid: Grid, core_only: bool) -> int:
        def draw(results: list[Summary]) -> "Figure":
            from nearalign.output.plots.grids import draw_summary

            (summary,) = results
            return draw_summary(summary, self._title(plural(summary.pairs, "known alignment"), grid.varied))

        settings = self.workload.settings
        own_penalties = penalties_of(settings.scheme)
        changes: Iterable[Mapping[str, Any]] = grid
        points = [dataclasses.replace(own_penalties, **changed) for changed in changes]
        text = SummaryReport(self.output.style, settings, list(grid.axes), core_only=core_only)
        writer = self._writer(_columns_for(grid, SUMMARY_COLUMNS), text)
        with with_plot(writer, self.plot, self.workload, draw, is_of_all_pairs=True) as writer:
            summing = SummaryWriter(Summary(points), writer)
            return execute(JudgeGrid(grid, core_only), self.workload, summing, self.inputs, self.output)

    @property
    def _compares_points(self) -> bool:
        return self.lists_sites or self.format_name == "text"

    def _writer_of_points(
        self, columns: Columns, text: Writer[Any], varied: list[str], results_of_a_pair: int
    ) -> Writer[Any]:
        if not self._compares_points:
            return self._writer(columns, text)
        sites = self.output.writer(
            self.format_name,
            self.workload,
            functools.partial(SweptSitesTable, columns),
            text=lambda: SweptSitesReport(self.output.style, shows_all=self.lists_sites),
        )
        return ComparingWriter(text if self.format_name == "text" else None, sites, varied, results_of_a_pair)

    def _with_plot(
        self, writer: Writer[Any], draw_points: Callable[[list[Any]], "Figure"], varied: list[str]
    ) -> AbstractContextManager[Writer[Any]]:
        def draw_sites(results: list[GridResult | ExactResult]) -> "Figure":
            from nearalign.output.plots.swept_sites import draw_swept_sites

            return draw_swept_sites(swept_sites_of(results, varied), self._title(results[0].pair.names, varied))

        return with_plot(writer, self.plot, self.workload, draw_sites if self.lists_sites else draw_points)

    def _writer(self, columns: Columns, text: Writer[Result]) -> Writer[Result]:
        if not self.has_known:
            columns = columns.without(KNOWN_COLUMNS)
        table = functools.partial(TableWriter, columns)
        return self.output.writer(self.format_name, self.workload, table, text=lambda: text)

    def _title(self, subject: str, varied: list[str]) -> str:
        scheme = self.workload.settings.scheme
        return f"{subject}\n{letters_text(scheme, varied)}; {scheme.gaps.formula(varied)}"


def _columns_for(grid: Grid, columns: Columns) -> Columns:
    """Either flag of a rarer pair of penalties brings both of their columns."""
    for names in RARER_PENALTIES:
        if not any(name in grid.axes for name in names):
            columns = columns.only_on_request(names)
    return columns
