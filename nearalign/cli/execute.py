"""This module asks a command's question of every pair, and writes the results."""

import contextlib
import dataclasses
from collections.abc import Iterable, Iterator
from typing import Any, Generic, NamedTuple, TypeVar

from nearalign.analysis.screening import Finding, Question
from nearalign.batch.chunks import Job, Outcome
from nearalign.batch.ordered import run_in_order, run_on_pairs
from nearalign.cli.destination import Destination, open_destination
from nearalign.cli.failures import Failures, Point
from nearalign.cli.findings import Findings
from nearalign.cli.monitor import Monitor, Work, current_console, monitoring
from nearalign.cli.options.output import OutputOptions
from nearalign.cli.options.pairs import PairOptions
from nearalign.cli.steps import PairSteps, Preface, Task
from nearalign.core.pair import Pair
from nearalign.engine.search.summaries import Needs, needs_of
from nearalign.errors import InputError
from nearalign.inputs.workload import Workload
from nearalign.output.text.report import Report
from nearalign.output.writer import Writer
from nearalign.settings import Settings

Result = TypeVar("Result")


class Answer(NamedTuple, Generic[Result]):
    pair: Pair
    result: Result


def execute(
    question: Question[Result],
    workload: Workload,
    writer: Writer[Result],
    inputs: PairOptions,
    output: OutputOptions,
    *,
    points: Iterable[Point] = (None,),
    point_count: int = 1,
    filters_rows: bool = False,
    preface: Preface | None = None,
) -> int:
    """Each pair is a task at each of the `points`. Returns the exit status.

    A question that `filters_rows` applies the filters itself. For the others, they judge each pair by its rank 1.
    """
    tasks = ((pair, point) for pair in workload for point in points)
    task_count = workload.size * point_count
    cores = inputs.work.cores
    settings = dataclasses.replace(workload.settings, bytes_of_a_column=writer.bytes_of_a_column)
    if isinstance(writer, Report) and workload.size == 1:
        settings = inputs.checking_end_rule(settings)
    if task_count == 1 and cores > 1:
        settings = dataclasses.replace(settings, has_two_cores=True)

    findings = Findings(workload)
    first_point = next(iter(points))
    steps = PairSteps(
        question=question,
        writer=None if writer.gathers else writer,
        filters_pairs=settings.filters is not None and not filters_rows,
        checks_chance=current_console().wants_notes,
        checks_chance_first=findings.notes_chance_at_once,
        adds_rank_1=writer.shows_rank_1,
        adds_identities=writer.shows_identities,
        adds_effect=writer.shows_effect,
        first_point=first_point,
        preface=preface,
        needs=_needs_of(question, writer, settings) if workload.size > 1 and first_point is None else None,
    )
    work = Work(
        task_count=task_count if task_count > 1 else None,
        nouns="pairs" if point_count == 1 else "points",
        has_wide_band=settings.bands.widest > 0,
        has_one_core=cores == 1 and not inputs.work.scheduler,
    )
    with (
        open_destination(output.file, workload.input_files, writer) as destination,
        monitoring(work, destination.keep_up) as monitor,
    ):
        failures = Failures(destination, pair_count=workload.size, task_count=task_count, nouns=work.nouns)
        with inputs.work.start(task_count) as workers:
            outcomes = run_in_order(
                steps, settings, tasks, workers, task_count=task_count, tasks_are_large=workload.has_large_pairs
            )
            _write_outcomes(outcomes, writer, destination, monitor, failures, findings)
        failures.sum_up()
        destination.write(writer.end())
        findings.sum_up()
    return 1 if failures.count else 0


def _needs_of(question: Question[Any], writer: Writer[Any], settings: Settings) -> Needs | None:
    needs = needs_of(question, settings)
    filters_by_identity = settings.filters is not None and settings.filters.min_identity is not None
    return needs and needs._replace(identities=writer.shows_identities or filters_by_identity)


def _write_outcomes(
    outcomes: Iterable[Outcome[Task, Any]],
    writer: Writer[Any],
    destination: Destination,
    monitor: Monitor,
    failures: Failures,
    findings: Findings,
) -> None:
    last_written: Pair | None = None
    for done, (task, pieces) in enumerate(outcomes):
        pair, point = task
        monitor.count_tasks(done)
        if writer.gathers:
            pieces = _as_text(pieces, writer)
        try:
            for piece in pieces:
                if type(piece) is Finding:
                    findings.add(pair, piece)
                    if piece is Finding.LEFT_OUT:
                        destination.write(writer.left_out(pair))
                    continue
                if piece and pair is not last_written:
                    if last_written and writer.between_pairs:
                        destination.write(writer.between_pairs)
                    last_written = pair
                destination.write(piece)
        except InputError as error:
            failures.add(pair, point, error)


def _as_text(results: Iterable[Any], writer: Writer[Any]) -> Iterator[bytes | Finding]:
    """A writer that gathers must see every result, so it does the last step here and not on a worker."""
    for result in results:
        if type(result) is Finding:
            yield result
        else:
            yield from writer.part(result)


@contextlib.contextmanager
def survey(
    question: Job[Pair, Result], workload: Workload, inputs: PairOptions, nouns: str
) -> Iterator[Iterator[Answer[Result]]]:
    """A pass over the pairs before anything is written. Those that fail are left for `execute` to report."""

    def answers(outcomes: Iterable[Outcome[Pair, Result]]) -> Iterator[Answer[Result]]:
        for done, (pair, results) in enumerate(outcomes):
            monitor.count_tasks(done)
            with contextlib.suppress(InputError):
                for result in results:
                    yield Answer(pair, result)

    work = Work(task_count=workload.size, nouns=nouns)
    with monitoring(work) as monitor, inputs.work.start(workload.size) as workers:
        yield answers(run_on_pairs(question, workload, workers))
