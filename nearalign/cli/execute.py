"""Runs a command's job on every pair, and reports the pairs that fail."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from nearalign.analysis.parametric import OPTIMAL_ONLY
from nearalign.basics.exact import number_text
from nearalign.basics.feedback import note
from nearalign.batch.ordered import Job, run_in_order
from nearalign.cli.console import console
from nearalign.cli.options import ScoringOptions, WorkOptions
from nearalign.cli.output_options import Form
from nearalign.cli.results import Results
from nearalign.errors import InputError, LimitError, NearalignError
from nearalign.inputs.pairing import Pair, Pairs, rows_of
from nearalign.inputs.settings import Settings
from nearalign.lattice._labels import Ends
from nearalign.library.neighborhood import Neighborhood
from nearalign.output.terminal import TextStyle
from nearalign.scoring.bands import ZERO_OPTIMUM

# A pair, and in a sweep the penalties of one point.
Task: TypeAlias = tuple[Pair, dict[str, Fraction] | None]


@dataclass(frozen=True)
class PairJob:
    """What a command does with one pair's neighborhood. Jobs are pickled to reach the workers."""

    form: Form | None
    checks_end_gaps: bool

    def __call__(self, settings: Settings, task: Task) -> Iterator[Any]:
        (a, b, known), point = task
        known_rows = rows_of(known)
        near = Neighborhood._of(a, b, settings.with_scheme(**point) if point else settings)
        yield from self.pieces(near, known_rows)
        if near._scale.makes_alike(settings.bands):
            note(f"{a.name} and {b.name}: {ZERO_OPTIMUM}", ZERO_OPTIMUM)
        if self.checks_end_gaps and settings.ends == Ends.FORBID:
            _note_if_end_gaps_help(near)

    def pieces(self, near: Neighborhood, known: tuple[str, str] | None) -> Iterator[Any]:
        """Bytes are output. Anything else is kept for a plot."""
        raise NotImplementedError


def should_check_end_gaps(form: Form | None, scoring: ScoringOptions) -> bool:
    return isinstance(form, TextStyle) and scoring.end_gaps is None and not console().quiet


def _note_if_end_gaps_help(near: Neighborhood) -> None:
    with contextlib.suppress(LimitError):
        settings = near._settings.with_scheme(end_gaps="charge").with_bands(OPTIMAL_ONLY)
        charged = Neighborhood._of(near.a, near.b, settings).optimum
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
    settings: Settings,
    pairs: Pairs,
    work: WorkOptions,
    results: Results,
    *,
    points: Iterable[dict[str, Fraction] | None] = (None,),
    point_count: int = 1,
    opening: Callable[[Pair], bytes] = lambda pair: b"",
    separator: bytes = b"",
) -> Outcome:
    """`opening(pair)` goes before each pair's output, and `separator` between pairs."""
    tasks = ((pair, point) for pair in pairs for point in points)
    total, nouns = pairs.size * point_count, "pairs" if point_count == 1 else "points"
    screen, kept, failures = console(), [], 0
    opened: Pair | None = None
    last_complaint = ""
    with work.start(total) as workers:
        for done, ((pair, point), pieces) in enumerate(run_in_order(job, settings, tasks, total, workers)):
            if total > 1:
                screen.tasks_done(done, total, nouns)
            try:
                for piece in pieces:
                    if not isinstance(piece, bytes):
                        kept.append(piece)
                        continue
                    if pair is not opened:
                        piece = (separator if opened else b"") + opening(pair) + piece
                        opened = pair
                    results.write(piece)
            except InputError as error:
                at_one_point = point is not None and isinstance(error, LimitError)
                if total == 1 or (pairs.size == 1 and not at_one_point):
                    raise
                failures += 1
                complaint = _complaint(pair, point if at_one_point else None, error)
                if complaint != last_complaint:
                    results.flush()
                    screen.error(last_complaint := complaint)
    if failures == total:
        raise NearalignError(f"none of the {total:,} {nouns} could be done")
    if failures:
        results.flush()
        screen.error(f"{failures:,} of {total:,} {nouns} could not be done, and are missing from the output")
    return Outcome(1 if failures else 0, kept)


def _complaint(pair: Pair, point: dict[str, Fraction] | None, error: InputError) -> str:
    a, b, _ = pair
    place = ", ".join(f"{name} {number_text(value)}" for name, value in (point or {}).items())
    return f"{a.name} and {b.name}{place and ' at '}{place}: {error}"


def separator_for(form: Form | None) -> bytes:
    return b"\n" if isinstance(form, TextStyle) else b""


def names_of(near: Neighborhood) -> dict[str, Any]:
    return {"a": near.a.name, "b": near.b.name}
