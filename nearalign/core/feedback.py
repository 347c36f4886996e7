"""This module lets deep code speak to the user: by notes, by progress, and by the way a message names an option or
quotes a value.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from decimal import Decimal

from nearalign.core.logged_notes import log_note, would_be_logged

EMBEDDING = "embedding"  # the one stage that is for a whole run, and comes before its pairs
BEFORE_A_COMMAND = "; run: "  # in a message that ends with a command for the shell

_LONGEST_EXCERPT = 40
_NUMBER = re.compile(r"\d+\.?\d*(e[+-]\d+)?")


class Listener:
    """It hears what a job has to say. This one is the library's: it logs the notes, and ignores the rest."""

    @property
    def wants_notes(self) -> bool:
        """If not, the notes that take work are not looked for."""
        return True

    def wants_note(self, topic: str) -> bool:
        """Say the same for one topic, on which a note may have been given already."""
        return self.wants_notes and would_be_logged(topic)

    @property
    def wants_forecast(self) -> bool:
        """Say whether to estimate the time that a wide band will take."""
        return False

    @property
    def names_flags(self) -> bool:
        """Say whether messages name a command's flags, or else the library's arguments."""
        return False

    def note(self, message: str, topic: str | None) -> None:
        """Notes with the same topic repeat one point for different pairs."""
        log_note(message, topic or message)

    def progress(self, stage: str, done: float | None) -> None:
        """`done` is the share of the stage that is finished, if that is known."""

    def pausing(self, stage: str) -> None:
        """A step is about to take some seconds, in which it cannot report its progress."""

    def forecast(self, seconds: float, advice: str) -> None:
        """One pair's band will take about this long. The advice says what would be quicker."""

    def waiting(self) -> None:
        """It is called several times a second while workers have the work."""


_DEFAULT = Listener()
_current: ContextVar[Listener] = ContextVar("listener")


def listener() -> Listener:
    return _current.get(_DEFAULT)


@contextmanager
def listening(new: Listener) -> Iterator[None]:
    token = _current.set(new)
    try:
        yield
    finally:
        _current.reset(token)


class _Deaf(Listener):
    @property
    def wants_notes(self) -> bool:
        return False

    def note(self, message: str, topic: str | None) -> None:
        pass


def without_notes() -> AbstractContextManager[None]:
    """Silence the notes, for a trial that the user did not ask for."""
    return listening(_Deaf())


def note(message: str, topic: str | None = None) -> None:
    listener().note(message, topic)


def progress(stage: str, done: float | None = None) -> None:
    listener().progress(stage, done)


def flag(name: str, value: str | bool | None = None) -> str:
    """Return an option as the caller would write it: --end-gaps charge, or end_gaps="charge". True is a bare switch."""
    if listener().names_flags:
        option = "--" + name.replace("_", "-")
        return f"{option} {value}" if isinstance(value, str) else option

    argument = "scheme" if name == "preset" else name
    if value is None:
        return argument
    if value is True or _NUMBER.fullmatch(str(value)):
        return f"{argument}={value}"
    return f'{argument}="{value}"'


def excerpt(value: object) -> str:
    """Return a user's value, quoted and cut to fit a message."""
    # Unlike str, Decimal takes an int of any length.
    text = str(Decimal(value)) if type(value) is int else str(value)
    if len(text) > _LONGEST_EXCERPT:
        text = text[: _LONGEST_EXCERPT - 3] + "..."
    return repr(text)


def first_of(names: Sequence[str], most: int = 1) -> str:
    """Name the first few, and count the others."""
    named = ", ".join(names[:most])
    return f"{named} and {len(names) - most:,} more" if len(names) > most else named


def either_of(words: Sequence[str]) -> str:
    """Join the words, as in "charge, free or forbid"."""
    return f"{', '.join(words[:-1])} or {words[-1]}"
