"""nearalign sweep"""

import dataclasses
import functools
from dataclasses import dataclass
from typing import Annotated

from nearalign.analysis.parametric import OPTIMAL_ONLY, Stretch
from nearalign.analysis.sweep import Grid
from nearalign.basics.feedback import note
from nearalign.cli.commands import sweep_jobs
from nearalign.cli.execute import execute, separator_for, should_check_end_gaps
from nearalign.cli.options import (
    GAP_OPEN_HELP,
    BandOptions,
    Known,
    ScoringOptions,
    SequenceOptions,
    Text,
    WorkOptions,
    option,
)
from nearalign.cli.output_options import Form, OutputOptions, Plot, open_plot
from nearalign.errors import InputError
from nearalign.inputs.pairing import Pair
from nearalign.inputs.settings import Settings
from nearalign.output.plots import plot as draw
from nearalign.output.reports import letters_text, pair_facts, scheme_facts
from nearalign.output.terminal import Table, TextStyle, as_bytes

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
    sequences: SequenceOptions,
    swept: SweptPenalties,
    band_options: BandOptions,
    scoring: ScoringOptions,
    output: OutputOptions,
    work: WorkOptions,
    exact: Exact = False,
    known: Known = None,
    plot: Plot = None,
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
    form = output.form(sweep_jobs.columns_of(plan, has_known=known is not None))
    bands = band_options.read()
    if exact and band_options != BandOptions():
        note("--exact counts only the optimal alignments, so the bands are not used")
    pairs = sequences.pairs(known)
    settings = scoring.setting(sequences, pairs, plan.first, OPTIMAL_ONLY if exact else bands, work)
    plan.check(settings)

    with output.open(form, plot) as results, open_plot(plot, pairs) as save_plot:
        run = functools.partial(
            execute, settings=settings, pairs=pairs, work=work, results=results, separator=separator_for(form)
        )
        if isinstance(plan, Stretch):
            job = sweep_jobs.ExactJob(form, plan, keeps_intervals=plot is not None)
            outcome = run(job, opening=functools.partial(_opening, form, settings, plan, None))
        else:
            table = sweep_jobs.grid_table(plan, settings, has_known=known is not None)
            outcome = run(
                sweep_jobs.PointJob(form, should_check_end_gaps(form, scoring), table, keeps_points=plot is not None),
                points=plan,
                point_count=plan.size,
                opening=functools.partial(_opening, form, settings, plan, table),
            )
        if save_plot:
            a, b, _ = next(iter(pairs))
            scheme = f"{letters_text(settings.scheme, plan.varied)}; {settings.scheme._gaps().formula(plan.varied)}"
            save_plot(draw(outcome.kept, title=f"{a.name} and {b.name}\n{scheme}"))
    return outcome.status


def _opening(form: Form, settings: Settings, plan: Grid | Stretch, table: Table | None, pair: Pair) -> bytes:
    if not isinstance(form, TextStyle):
        return b""
    a, b, _ = pair
    facts = form.facts([*pair_facts(a, b, settings), *scheme_facts(settings, plan.varied)])
    return as_bytes([*facts, "", *([table.header(form)] if table else [])])
