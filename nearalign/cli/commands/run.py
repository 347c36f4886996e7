"""nearalign run"""

import contextlib
import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from nearalign.batch.ordered import run_in_order
from nearalign.cli.console import console
from nearalign.cli.execute import PairJob, execute, separator_for, should_check_end_gaps
from nearalign.cli.options import (
    BandOptions,
    PenaltyOptions,
    ScoringOptions,
    SequenceOptions,
    Text,
    WorkOptions,
    option,
)
from nearalign.cli.output_options import OutputOptions
from nearalign.cli.selecting import RankOptions, refuse_flood, rows_or_bound
from nearalign.errors import InputError
from nearalign.inputs.pairing import Pair, Pairs
from nearalign.inputs.settings import Settings
from nearalign.library.neighborhood import Neighborhood
from nearalign.output import listing
from nearalign.output.terminal import TextStyle
from nearalign.search.selection import Selection

COLUMNS = (
    *("a", "b", "rank", "score", "excess", "pct", "band", "matches", "mismatches", "gaps", "gap_letters"),
    *("start_a", "end_a", "start_b", "end_b", "cigar", "aligned_a", "aligned_b"),
)


@dataclass(frozen=True)
class OutputWithFasta(OutputOptions):
    format: Annotated[Text, option("Output", "--format -f", "WORD", "text (default), tsv, jsonl or fasta.")] = None


def run(
    sequences: SequenceOptions,
    band_options: BandOptions,
    selecting: RankOptions,
    scoring: ScoringOptions,
    penalties: PenaltyOptions,
    output: OutputWithFasta,
    work: WorkOptions,
) -> int:
    """Count and list the alignments near the optimum, best first.

    \b
    Examples:
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa --pct 0..5
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa -o all.tsv
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa --sample 3 --seed 1
    """
    form = None if output.format_name() == "fasta" else output.form(COLUMNS)
    if form is None:
        output.refuse_columns()
    selection, bands, pairs = selecting.read(isinstance(form, TextStyle)), band_options.read(), sequences.pairs()
    settings = scoring.setting(sequences, pairs, penalties.read(), bands, work)
    may_flood = selecting.may_flood(selection, pairs.size)
    job = _List(form, should_check_end_gaps(form, scoring), selection, may_flood and pairs.size == 1)
    with output.open(form) as results:
        if may_flood and pairs.size > 1:
            _refuse_flood_of_pairs(selection, settings, pairs, work)
        return execute(job, settings, pairs, work, results, separator=separator_for(form)).status


@dataclass(frozen=True)
class _List(PairJob):
    selection: Selection
    is_guarded: bool

    def pieces(self, near: Neighborhood, known: tuple[str, str] | None) -> Iterator[bytes]:
        if self.is_guarded:
            refuse_flood(*rows_or_bound(self.selection, near), "alignments")
        if isinstance(self.form, TextStyle):
            return listing.report(self.form, near, self.selection)
        return listing.rows(self.form, near, self.selection)


def _count_rows(selection: Selection, settings: Settings, pair: Pair) -> Iterator[tuple[int, bool]]:
    a, b, _ = pair
    yield rows_or_bound(selection, Neighborhood._of(a, b, settings))


def _refuse_flood_of_pairs(selection: Selection, settings: Settings, pairs: Pairs, work: WorkOptions) -> None:
    """Count first, so that a refusal comes before any row. Pairs that fail are reported by the listing."""
    job, total = functools.partial(_count_rows, selection), 0
    with work.start(pairs.size) as workers:
        for done, (_, found) in enumerate(run_in_order(job, settings, pairs, pairs.size, workers), 1):
            console().tasks_done(done, pairs.size, "pairs counted")
            rows, is_exact = 0, True
            with contextlib.suppress(InputError):
                ((rows, is_exact),) = found
            total += rows
            refuse_flood(total, is_exact, f"alignments for the first {done:,} of {pairs.size:,} pairs")
