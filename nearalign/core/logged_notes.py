"""This module logs the library's notes, so that a program's loop over many pairs does not repeat one without end.

As with Python's own warnings, a note counts as repeated if it comes from the same place in the program.
"""

import logging
import sys
from collections import Counter
from types import FrameType

MOST_WARNINGS = 3  # on one topic, from one place

_LOGGER = logging.getLogger("nearalign")
_NO_MORE = "further notes like this, from this line of the program, are logged only at the level INFO"

_Place = tuple[tuple[str, int], ...]
notes_so_far: Counter[tuple[str, _Place]] = Counter()


def log_note(message: str, topic: str) -> None:
    key = (topic, _place_in_the_program())
    notes_so_far[key] += 1
    if notes_so_far[key] < MOST_WARNINGS:
        _LOGGER.warning("%s", message)
    elif notes_so_far[key] == MOST_WARNINGS:
        _LOGGER.warning("%s (%s)", message, _NO_MORE)
    else:
        _LOGGER.info("%s", message)


def would_be_logged(topic: str) -> bool:
    return _LOGGER.isEnabledFor(logging.INFO) or notes_so_far[topic, _place_in_the_program()] < MOST_WARNINGS


def _place_in_the_program() -> _Place:
    """Return the file and line of each call that has led here, so that a helper in a new notebook cell is new too."""
    calls = []
    frame: FrameType | None = sys._getframe()  # noqa: SLF001
    while frame is not None:
        if not frame.f_globals.get("__name__", "").startswith("nearalign."):
            calls.append((frame.f_code.co_filename, frame.f_lineno))
        frame = frame.f_back
    return tuple(calls)
