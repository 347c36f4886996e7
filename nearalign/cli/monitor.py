"""This module listens to a command's work: it passes on notes, moves the progress bar, and says when a job will take
long.
"""

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from nearalign.cli.console import Console
from nearalign.cli.progress_bar import duration_text
from nearalign.core.feedback import EMBEDDING, Listener, listener, listening

_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_BEFORE_AN_ESTIMATE = 0.4
_SECONDS_BEFORE_A_FORECAST = 1.5
_SECONDS_WITHOUT_A_RESULT = 3
_SECONDS_WORTH_A_NOTE = 10
# The time of these does not depend on the band.
_STAGES_WITHOUT_A_BAND = ("aligning", "summing probabilities", EMBEDDING)


@dataclass(frozen=True, kw_only=True)
class Work:
    """It says what is being done, and which of the user's choices a note on a slow job can advise against."""

    task_count: int | None = None  # None for one pair, whose stages are shown instead
    nouns: str = "pairs"  # what the tasks are called
    has_wide_band: bool = False
    has_one_core: bool = False
    remedy: str | None = None  # any other advice


class Monitor(Listener):
    """`flush_results` is called before a note and several times a second, so that no finished result is held back."""

    def __init__(self, console: Console, work: Work, flush_results: Callable[[], None] | None = None) -> None:
        self.console = console
        self._work = work
        self._flush_results = flush_results or (lambda: None)
        self._tasks_done = 0
        self._has_forecast = False
        self._pace = _Pace()
        self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS

    @property
    def wants_notes(self) -> bool:
        return self.console.wants_notes

    def wants_note(self, topic: str) -> bool:
        return self.console.is_news("", topic)

    @property
    def wants_forecast(self) -> bool:
        """It is made for the first slow pair alone, as typical of the rest."""
        return not self.console.quiet and not self._has_forecast

    @property
    def names_flags(self) -> bool:
        return True

    def note(self, message: str, topic: str | None) -> None:
        if self.console.is_news(message, topic):
            self._flush_results()
            self.console.note(message, topic)

    def forecast(self, seconds: float, advice: str) -> None:
        self._has_forecast = True
        tasks_left = (self._work.task_count or 1) - self._tasks_done
        if seconds * tasks_left > _SECONDS_WORTH_A_NOTE:
            for_each = f" for each of {tasks_left:,} {self._work.nouns} like the first" if tasks_left > 1 else ""
            self.note(f"counting will take about {duration_text(seconds)}{for_each}; {advice}", "slow")

    def pausing(self, stage: str) -> None:
        self.console.bar.draw(stage, done=None, seconds_left=None, at_once=True)

    def waiting(self) -> None:
        self.progress("working", None)

    def count_tasks(self, done: int) -> None:
        self._tasks_done = done
        if self._work.task_count is not None and time.monotonic() >= self._next_look:
            self.progress(self._work.nouns, None)

    def progress(self, stage: str, done: float | None) -> None:
        now = time.monotonic()
        if now < self._next_look:
            return
        self._next_look = now + _SECONDS_BETWEEN_LOOKS
        self._flush_results()

        description = stage
        if self._work.task_count is not None and stage != EMBEDDING:
            stage = self._work.nouns
            done = self._tasks_done / self._work.task_count
            description = f"{self._tasks_done:,} of {self._work.task_count:,} {stage}"
        self._pace.observe(stage, done or 0, now)
        self._note_if_slow(stage)
        self.console.bar.draw(description, done, self._pace.seconds_left)

    def _note_if_slow(self, stage: str) -> None:
        has_tasks = self._work.task_count is not None and stage != EMBEDDING
        subject = f"these {stage}" if has_tasks else stage
        seconds_left = self._pace.seconds_left or 0
        if seconds_left > _SECONDS_WORTH_A_NOTE and self._pace.elapsed >= _SECONDS_BEFORE_A_FORECAST:
            parts = [f"{subject} will take about {duration_text(seconds_left)} more"]
        elif has_tasks and self._tasks_done == 0 and self._pace.elapsed >= _SECONDS_WITHOUT_A_RESULT:
            parts = [f"none of {subject} has finished in {_SECONDS_WITHOUT_A_RESULT} s, so they may take long"]
        else:
            return
        if self._work.has_wide_band and stage not in _STAGES_WITHOUT_A_BAND:
            parts.append("--within 0 is quickest, and takes only the optimal alignments")
        if self._work.has_one_core and (has_tasks or stage == EMBEDDING):
            parts.append("--jobs 0 uses every core")
        if self._work.remedy:
            parts.append(self._work.remedy)
        self.note("; ".join(parts), "slow")


class _Pace:
    """It says how fast the current stage goes. A stage that falls back, as a second pass does, is timed afresh."""

    def __init__(self) -> None:
        self._stage = ""
        self._start_time = 0.0
        self._done_at_start = 0.0
        self._done = 0.0
        self.elapsed = 0.0

    def observe(self, stage: str, done: float, now: float) -> None:
        if stage != self._stage or done < self._done:
            self._stage = stage
            self._start_time = now
            self._done_at_start = done
        self._done = done
        self.elapsed = now - self._start_time

    @property
    def seconds_left(self) -> float | None:
        gained = self._done - self._done_at_start
        if not gained or self.elapsed < _SECONDS_BEFORE_AN_ESTIMATE:
            return None
        return self.elapsed * (1 - self._done) / gained


@contextlib.contextmanager
def open_console(*, quiet: bool, keeps_notes: bool = False) -> Iterator[Console]:
    """Whatever is said inside the block goes to a new console."""
    console = Console(quiet=quiet, keeps_notes=keeps_notes)
    try:
        with listening(Monitor(console, Work())):
            yield console
    finally:
        console.bar.hide()


def current_console() -> Console:
    current = listener()
    assert isinstance(current, Monitor)
    return current.console


@contextlib.contextmanager
def monitoring(work: Work, flush_results: Callable[[], None] | None = None) -> Iterator[Monitor]:
    """Watch one pass of work, on the current console."""
    monitor = Monitor(current_console(), work, flush_results)
    with listening(monitor):
        yield monitor
