"""This module defines the command `nearalign count`."""

import functools
from typing import Any

from nearalign.analysis.counts import CountBands, count_with_identities
from nearalign.analysis.screening import Question
from nearalign.cli.execute import execute
from nearalign.cli.options.output import OutputOptions
from nearalign.cli.options.pairs import PairOptions
from nearalign.cli.options.scoring import BandOptions, DigitsOption, PenaltyOptions
from nearalign.core.feedback import listener
from nearalign.output.tables import TableWriter
from nearalign.output.text.counts import CountsLine, CountsTable
from nearalign.results.counts import COUNT_COLUMNS, IDENTITY_COLUMNS


def count(
    inputs: PairOptions,
    penalties: PenaltyOptions,
    bands: BandOptions,
    output: OutputOptions,
    digits: DigitsOption = None,
) -> int:
    """Count the alignments near the optimum, without listing any.

    By default it prints six counts: those of the alignments within 0, 1, 2, 3, 4 and 5% of the best score.

    \b
    Examples:
      nearalign count data/chicken_beta.fa data/chicken_alpha.fa
      nearalign count data/chicken_beta.fa data/chicken_alpha.fa --within 2 -f tsv
      nearalign count data/chicken_known.fa --columns band,max_identity
    """
    format_name = output.format_name()
    workload = inputs.prepare(bands.read(), penalties.read(), digits=digits)
    line = CountsLine(output.style, notes_identities_of_ties=inputs.filters.min_identity is not None)
    writer = output.writer(
        format_name,
        workload,
        functools.partial(TableWriter, COUNT_COLUMNS),
        text=lambda: line if workload.size == 1 else CountsTable(output.style, workload),
    )
    # The line of counts never changes, so there the identities are a note.
    notes_identities = writer is line and workload.settings.chose_identity and listener().wants_notes
    needs_identities = notes_identities or any(map(output.names_column, IDENTITY_COLUMNS))
    question: Question[Any] = count_with_identities if needs_identities else CountBands()
    return execute(question, workload, writer, inputs, output)
