"""This module defines the command `nearalign run`."""

import functools

from nearalign.analysis.listing import ListAlignments, ListBriefly, count_rows, refuse_flood
from nearalign.analysis.screening import Question
from nearalign.cli.execute import survey
from nearalign.cli.options.alignments import AlignmentOutputOptions
from nearalign.cli.options.output import FullOption
from nearalign.cli.options.pairs import PairOptions
from nearalign.cli.options.ranks import SHOWN_IN_TEXT, RankOptions
from nearalign.cli.options.scoring import BandOptions, DigitsOption, PenaltyOptions
from nearalign.engine.search.ranking import CountSoFar
from nearalign.engine.search.selection import Selection
from nearalign.inputs.workload import Workload
from nearalign.output.tables import AlignmentTableWriter
from nearalign.output.text.alignment_tables import ListingTable
from nearalign.output.text.listing import ListingReport
from nearalign.output.writer import Writer
from nearalign.results.alignments import RUN_COLUMNS, ListingPage
from nearalign.scoring.bands import OPTIMAL_ONLY


def run(
    inputs: PairOptions,
    penalties: PenaltyOptions,
    bands: BandOptions,
    ranks: RankOptions,
    output: AlignmentOutputOptions,
    full: FullOption = False,
    digits: DigitsOption = None,
) -> int:
    """Count and list the alignments near the optimum, best first.

    The optimum is the best score. By default, alignments are near it if their score is within 5% of it.

    \b
    Examples:
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa --pct 0..5
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa -o all.tsv
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa --sample 3 --seed 1
    """
    format_name = output.format_name()
    workload = inputs.prepare(bands.read(), penalties.read(), digits=digits)
    is_text = format_name == "text"
    is_table_of_pairs = is_text and workload.pairing.size > 1 and not full
    if is_table_of_pairs:
        selection = ranks.read(default_limit=1)
    else:
        selection = ranks.read(default_limit=SHOWN_IN_TEXT if is_text else None)
    may_flood = ranks.may_flood(selection, workload.size)
    if may_flood and workload.size > 1:
        _refuse_flood_of_pairs(selection, workload, inputs)

    question: Question[ListingPage]
    text: Writer[ListingPage]
    if is_table_of_pairs:
        counted = workload.settings.bands if workload.settings.bands.is_given else OPTIMAL_ONLY
        question = ListBriefly(selection, counted.widest_alone)
        text = ListingTable(output.style, workload, counted, shows_ranks=not selection.is_only_rank_1)
    else:
        refuses_floods = may_flood and workload.size == 1
        question = ListAlignments(selection=selection, refuses_floods=refuses_floods, for_report=is_text)
        text = ListingReport(output.style, folds=not full)
    table = functools.partial(AlignmentTableWriter, RUN_COLUMNS)
    return output.list_alignments(
        format_name,
        question,
        workload,
        inputs,
        table=table,
        text=text,
        numbered_by="rank",
        starts_with_rank_1=selection.starts_with_rank_1,
    )


def _refuse_flood_of_pairs(selection: Selection, workload: Workload, inputs: PairOptions) -> None:
    """Count first, so that a refusal comes before any row."""
    total = 0
    with survey(functools.partial(count_rows, selection), workload, inputs, "pairs counted") as answers:
        for done, answer in enumerate(answers, 1):
            total += answer.result.number
            nouns = f"alignments for the first {done:,} of {workload.size:,} pairs"
            refuse_flood(CountSoFar(total, answer.result.is_exact), nouns)
