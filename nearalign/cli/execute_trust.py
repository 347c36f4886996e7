"""This module runs `trust` on a prepared alignment: it judges the columns, and writes the result."""

import contextlib
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from nearalign.advice.multiple_alignments import note_lost_reading_frame, note_misfits, note_the_sample
from nearalign.analysis.trust.pairs import choose_pairs
from nearalign.cli.destination import Destination, open_destination
from nearalign.cli.monitor import Work, monitoring
from nearalign.cli.options.pairs import WorkOptions
from nearalign.cli.options.plots import plot_file
from nearalign.cli.options.trust import TrustOptions, TrustOutputOptions
from nearalign.core.feedback import note
from nearalign.inputs.prepare_alignment import PreparedAlignment
from nearalign.library.trust_result import measure, trust_result
from nearalign.output.plots import drawing
from nearalign.output.tables import TableLayout
from nearalign.output.text.trust import filtering_text
from nearalign.output.writer import Writer
from nearalign.results.trust import TrustResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def execute_trust(
    prepared: PreparedAlignment,
    writer: Writer[TrustResult],
    format_name: str,
    asked: TrustOptions,
    work: WorkOptions,
    output: TrustOutputOptions,
) -> None:
    """Every file is opened before the work, so that a wrong name costs no time."""
    writer.outlasts_reader = asked.plot is not None or asked.table is not None
    table_writer = asked.table_of_columns(TableLayout(is_json=False, wanted=None, has_strand=False))
    with contextlib.ExitStack() as files:
        save = files.enter_context(plot_file(asked.plot, prepared.input_files))
        destination = files.enter_context(open_destination(output.file, prepared.input_files, writer))
        table = None
        if asked.table is not None:
            table = files.enter_context(open_destination(asked.table, prepared.input_files, table_writer))

        result = _judged(prepared, work)
        if format_name != "text":
            note_the_sample(result)
            note_misfits(result)
        _write(writer.part(result), destination)
        if table is not None:
            _write(table_writer.part(result), table)
        if asked.plot is not None:
            save(_figure(result, asked.threshold))
    if format_name in output.other_formats and asked.has_a_threshold:
        note(filtering_text(result, asked.thresholds))
        if not result.is_kept(asked.thresholds.min_probability).all():
            note_lost_reading_frame(result)


def _judged(prepared: PreparedAlignment, options: WorkOptions) -> TrustResult:
    row_pairs = choose_pairs(prepared)
    work = Work(
        task_count=len(row_pairs) if len(row_pairs) > 1 else None,
        nouns="pairs of rows",
        has_one_core=options.cores == 1 and not options.scheduler,
    )
    with monitoring(work) as monitor, options.start(len(row_pairs)) as workers:
        measures = measure(prepared, row_pairs, workers, monitor.count_tasks)
    return trust_result(prepared, row_pairs, measures)


def _write(pieces: Iterable[bytes], destination: Destination) -> None:
    for piece in pieces:
        destination.write(piece)
    destination.flush()


def _figure(result: TrustResult, threshold: Fraction) -> "Figure":
    with drawing():
        from nearalign.output.plots.trust import draw_trust

        return draw_trust(result, None, threshold)
