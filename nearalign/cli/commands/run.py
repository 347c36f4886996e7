"""nearalign run"""

import contextlib
import functools
from dataclasses import dataclass
from typing import Annotated, ClassVar

from nearalign.analysis.listing import ListAlignments, count_rows, refuse_flood
from nearalign.batch.ordered import run_in_order
from nearalign.cli.console import console
from nearalign.cli.execute import execute
from nearalign.cli.options import Text
from nearalign.cli.options.output import FASTA_SUFFIXES, OutputOptions, format_option
from nearalign.cli.options.pairs import (
    BandOptions,
    PairOptions,
    PenaltyOptions,
)
from nearalign.cli.options.ranks import RankOptions
from nearalign.errors import InputError
from nearalign.inputs.prepare import Workload
from nearalign.output.fasta import FastaWriter
from nearalign.output.tables import AlignmentTableWriter
from nearalign.output.text.listing import ListingReport
from nearalign.results.alignments import RUN_COLUMNS
from nearalign.search.selection import Selection


@dataclass(frozen=True)
class AlignmentOutputOptions(OutputOptions):
    other_formats: ClassVar = {"fasta": FASTA_SUFFIXES}

    format: Annotated[Text, format_option(*other_formats)] = None


def run(
    inputs: PairOptions,
    penalties: PenaltyOptions,
    bands: BandOptions,
    ranks: RankOptions,
    output: AlignmentOutputOptions,
) -> int:
    """Count and list the alignments near the optimum, best first.

    \b
    Examples:
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa --pct 0..5
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa -o all.tsv
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa --sample 3 --seed 1
    """
    format_name = output.format_name()
    selection, workload = ranks.read(format_name == "text"), inputs.prepare(bands.read(), penalties.read())
    writer = output.writer(
        format_name,
        workload,
        functools.partial(AlignmentTableWriter, RUN_COLUMNS),
        text=lambda: ListingReport(output.style),
        fasta=FastaWriter,
    )
    may_flood = ranks.may_flood(selection, workload.size)
    if may_flood and workload.size > 1:
        _refuse_flood_of_pairs(selection, workload, inputs)
    question = ListAlignments(selection, may_flood and workload.size == 1, for_report=format_name == "text")
    return execute(question, workload, writer, inputs, output)


def _refuse_flood_of_pairs(selection: Selection, workload: Workload, inputs: PairOptions) -> None:
    """Count first, so that a refusal comes before any row. Pairs that fail are reported by the listing."""
    job, size, total = functools.partial(count_rows, selection), workload.size, 0
    with inputs.work.start(size) as workers:
        for done, (_, found) in enumerate(run_in_order(job, workload.settings, workload, size, workers), 1):
            console().tasks_done(done, size, "pairs counted")
            rows, is_exact = 0, True
            with contextlib.suppress(InputError):
                ((rows, is_exact),) = found
            total += rows
            refuse_flood(total, is_exact, f"alignments for the first {done:,} of {size:,} pairs")
