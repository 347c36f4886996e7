"""nearalign sweep"""

import dataclasses
import functools
from dataclasses import dataclass
from typing import Annotated

from nearalign.analysis.parametric import OPTIMAL_ONLY, Stretch
from nearalign.analysis.sweep import Grid
from nearalign.batch.pairs import Pair
from nearalign.cli import sweep_jobs
from nearalign.cli.execute import execute, separator_for, should_check_end_gaps
from nearalign.cli.options import GAP_OPEN_HELP, Known, Scoring, Sequences, Text, Widths, Work, option
from nearalign.cli.output_options import Form, Output, Plot, open_plot
from nearalign.errors import InputError
from nearalign.feedback import note
from nearalign.output.plots import plot as draw
from nearalign.output.reports import letters_text, pair_facts, scheme_facts
from nearalign.output.terminal import Look, Table, as_bytes
from nearalign.setting import Setting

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
    sequences: Sequences,
    swept: SweptPenalties,
    widths: Widths,
    scoring: Scoring,
    output: Output,
    work: Work,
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
    bands = widths.read()
    if exact and widths != Widths():
        note("--exact counts only the optimal alignments, so the bands are not used")
    pairs = sequences.pairs(known)
    setting = scoring.setting(sequences, pairs, plan.first, OPTIMAL_ONLY if exact else bands, work)
    plan.check(setting)

    with output.open(form, plot) as results, open_plot(plot, pairs) as save_plot:
        run = functools.partial(
            execute, setting=setting, pairs=pairs, work=work, results=results, separator=separator_for(form)
        )
        if isinstance(plan, Stretch):
            job = sweep_jobs.ExactJob(form, plan, keeps_intervals=plot is not None)
            outcome = run(job, opening=functools.partial(_opening, form, setting, plan, None))
        else:
            table = sweep_jobs.grid_table(plan, setting, has_known=known is not None)
            outcome = run(
                sweep_jobs.PointJob(form, should_check_end_gaps(form, scoring), table, keeps_points=plot is not None),
                points=plan,
                point_count=plan.size,
                opening=functools.partial(_opening, form, setting, plan, table),
            )
        if save_plot:
            a, b, _ = next(iter(pairs))
            scheme = f"{letters_text(setting.scheme, plan.varied)}; {setting.scheme._gaps().formula(plan.varied)}"
            save_plot(draw(outcome.kept, title=f"{a.name} and {b.name}\n{scheme}"))
    return outcome.status


def _opening(form: Form, setting: Setting, plan: Grid | Stretch, table: Table | None, pair: Pair) -> bytes:
    if not isinstance(form, Look):
        return b""
    a, b, _ = pair
    facts = form.facts([*pair_facts(a, b, setting), *scheme_facts(setting, plan.varied)])
    return as_bytes([*facts, "", *([table.header(form)] if table else [])])
