"""Runs a command's job on every pair, and reports the pairs that fail."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from nearalign.analysis.parametric import OPTIMAL_ONLY
from nearalign.bands import ZERO_OPTIMUM
from nearalign.batch.ordered import Job, run_in_order
from nearalign.batch.pairs import Pair, Pairs
from nearalign.batch.workers import read_jobs, start_workers
from nearalign.cli.console import console
from nearalign.cli.options import Scoring, Work
from nearalign.cli.output_options import Form
from nearalign.cli.results import Results
from nearalign.errors import InputError, LimitError, NearalignError
from nearalign.exact import number_text
from nearalign.feedback import note
from nearalign.lattice._labels import Ends
from nearalign.neighborhood import Neighborhood
from nearalign.output.terminal import Look
from nearalign.setting import Setting


class Task(NamedTuple):
    """A pair, and in a sweep the penalties of one point."""

    pair: Pair
    point: dict[str, Fraction] | None = None


@dataclass(frozen=True)
class PairJob:
    """What a command does with one pair's neighborhood. Jobs are pickled to reach the workers."""

    form: Form | None
    checks_end_gaps: bool

    def __call__(self, setting: Setting, task: Task) -> Iterator[Any]:
        a, b, _ = task.pair
        known = task.pair.known_rows()
        near = Neighborhood._of(a, b, setting.with_scheme(**task.point) if task.point else setting)
        yield from self.pieces(near, known)
        if near._scale.makes_alike(setting.bands):
            note(f"{a.name} and {b.name}: {ZERO_OPTIMUM}", ZERO_OPTIMUM)
        if self.checks_end_gaps and setting.ends == Ends.FORBID:
            _note_if_end_gaps_help(near)

    def pieces(self, near: Neighborhood, known: tuple[str, str] | None) -> Iterator[Any]:
        """Bytes are output. Anything else is kept for a plot."""
        raise NotImplementedError


def should_check_end_gaps(form: Form | None, scoring: Scoring) -> bool:
    return isinstance(form, Look) and scoring.end_gaps is None and not console().quiet


def _note_if_end_gaps_help(near: Neighborhood) -> None:
    with contextlib.suppress(LimitError):
        setting = near._setting.with_scheme(end_gaps="charge").with_bands(OPTIMAL_ONLY)
        charged = Neighborhood._of(near.a, near.b, setting).optimum
        if charged != near.optimum:
            note(
                f"{near.scheme.name} forbids end gaps; --end-gaps charge gives {near.a.name} and {near.b.name} "
                f"a better optimum, {number_text(charged)} instead of {number_text(near.optimum)}",
                "end gaps",
            )


@dataclass
class Outcome:
    status: int
    kept: list[Any]


def execute(
    job: Job[Task, Any],
    setting: Setting,
    pairs: Pairs,
    work: Work,
    results: Results,
    *,
    points: Iterable[dict[str, Fraction] | None] = (None,),
    point_count: int = 1,
    opening: Callable[[Pair], bytes] = lambda pair: b"",
    separator: bytes = b"",
) -> Outcome:
    """`opening(pair)` goes before each pair's output, and `separator` between pairs."""
    tasks = (Task(pair, point) for pair in pairs for point in points)
    total, nouns = pairs.size * point_count, "pairs" if point_count == 1 else "points"
    screen, kept, failures = console(), [], 0
    opened: Pair | None = None
    last_complaint = ""
    with start_workers(min(read_jobs(work.jobs, work.scheduler), total), work.scheduler) as workers:
        for done, (task, pieces) in enumerate(run_in_order(job, setting, tasks, total, workers)):
            if total > 1:
                screen.tasks_done(done, total, nouns)
            try:
                for piece in pieces:
                    if not isinstance(piece, bytes):
                        kept.append(piece)
                        continue
                    if task.pair is not opened:
                        results.write((separator if opened else b"") + opening(task.pair))
                        opened = task.pair
                    results.write(piece)
                    screen.progress("writing", None)
            except InputError as error:
                at_one_point = task.point is not None and isinstance(error, LimitError)
                if total == 1 or (pairs.size == 1 and not at_one_point):
                    raise
                failures += 1
                complaint = _complaint(task, error, at_one_point)
                if complaint != last_complaint:
                    results.flush()
                    screen.error(last_complaint := complaint)
    if failures == total:
        raise NearalignError(f"none of the {total:,} {nouns} could be done")
    if failures:
        results.flush()
        screen.error(f"{failures:,} of {total:,} {nouns} could not be done, and are missing from the output")
    return Outcome(1 if failures else 0, kept)


def _complaint(task: Task, error: InputError, at_one_point: bool) -> str:
    point = ", ".join(f"{name} {number_text(value)}" for name, value in (task.point or {}).items())
    return f"{task.pair.a.name} and {task.pair.b.name}{f' at {point}' if at_one_point else ''}: {error}"


def separator_for(form: Form | None) -> bytes:
    return b"\n" if isinstance(form, Look) else b""


def names_of(near: Neighborhood) -> dict[str, Any]:
    return {"a": near.a.name, "b": near.b.name}
