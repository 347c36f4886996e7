"""Standard error: notes, errors and the progress bar."""

import contextlib
import os
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from nearalign.basics.feedback import Listener, listener
from nearalign.output.text.style import TextStyle, visible

if TYPE_CHECKING:
    from rich.progress import Progress

_SECONDS_BEFORE_A_BAR = 0.4
_SECONDS_BETWEEN_DRAWS = 0.1


def has_colour(descriptor: int) -> bool:
    return os.isatty(descriptor) and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def terminal_width(descriptor: int | None) -> int:
    columns = os.environ.get("COLUMNS", "")
    if columns.isascii() and columns.isdigit() and len(columns) < 9 and int(columns):
        return int(columns)
    on_terminal = descriptor is not None and os.isatty(descriptor)
    return (os.get_terminal_size(descriptor or 0).columns if on_terminal else 0) or 80


class Console(Listener):
    names_flags = True

    def __init__(self, quiet: bool = False) -> None:
        self.quiet, self.wants_notes = quiet, not quiet
        self._notes: list[str] = []
        self.inputs: list[os.stat_result] = []
        self.flush_results: Callable[[], None] = lambda: None
        self._topics: set[str] = set()
        self._on_terminal = os.isatty(2)
        self._next_turn = time.monotonic() + _SECONDS_BETWEEN_DRAWS
        self._first_draw = time.monotonic() + _SECONDS_BEFORE_A_BAR
        self._bar: Progress | None = None
        self._tasks: tuple[int, int, str] | None = None

    def reading(self, file: os.stat_result) -> None:
        self.inputs.append(file)

    def note(self, message: str, topic: str | None) -> None:
        if self.wants_notes and (topic or message) not in self._topics:
            self._topics.add(topic or message)
            self._notes.append(message)
            if not self.quiet:
                self.flush_results()
                self._say("note:", "yellow", message)

    def keep_notes(self) -> list[str]:
        """A list that grows with every note, even if none is shown."""
        self.wants_notes = True
        return self._notes

    def error(self, message: str) -> None:
        self._say("error:", "red", message)

    def progress(self, stage: str, done: float | None) -> None:
        """The stage of one pair shows only when there are no others."""
        now = time.monotonic()
        if now >= self._next_turn:
            self._next_turn = now + _SECONDS_BETWEEN_DRAWS
            self.flush_results()
            if self._on_terminal and not self.quiet and now >= self._first_draw:
                self._draw(stage, done)

    def waiting(self) -> None:
        self.progress("working", None)

    def tasks_done(self, done: int, total: int, nouns: str) -> None:
        self._tasks = done, total, nouns
        self.progress(nouns, None)

    def hide_bar(self) -> None:
        if self._bar is not None:
            with contextlib.suppress(OSError):
                self._bar.stop()

    def _say(self, label: str, colour: str, message: str) -> None:
        self.hide_bar()
        text = f"{label} {visible(message)}"
        if self._on_terminal:
            style = TextStyle(terminal_width(2), has_colour(2))
            text = "\n".join(style.wrapped(text)).replace(label, style.styled(label, colour), 1)
        if sys.stderr is not None:
            with contextlib.suppress(OSError):
                print(text, file=sys.stderr, flush=True)

    def _draw(self, description: str, done: float | None) -> None:
        if self._tasks is not None:
            finished, total, nouns = self._tasks
            description, done = f"{finished:,} of {total:,} {nouns}", finished / total
        if self._bar is None:
            self._bar = _new_bar()
        task = self._bar.tasks[0]
        task.total = None if done is None else 1
        self._bar.update(task.id, description=description, completed=min(done or 0, 0.999))
        self._bar.start()
        self._bar.refresh()


def console() -> Console:
    current = listener()
    assert isinstance(current, Console)
    return current


def _new_bar() -> "Progress":
    import rich.console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    # It is drawn by hand, since a drawing thread could not be forked safely.
    bar = Progress(
        TextColumn("{task.description}"),
        BarColumn(24),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=rich.console.Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("")
    return bar
