"""This module keeps track of the memory that reading the input may take."""

from nearalign.core.feedback import flag
from nearalign.core.limits import memory_limit, size_text
from nearalign.errors import MemoryLimitError

LARGEST_PIECE = 1 << 20
_SMALLEST_PIECE = 64 << 10
_PIECES_IN_THE_LIMIT = 256
_PIECES_WHILE_STREAMING = 24  # a piece is copied several times on its way to being records


class Room:
    """What is `held` for the whole run counts against `max_memory`, and so does a file while it is parsed."""

    def __init__(self, max_memory: int | str | None = None) -> None:
        self.limit = memory_limit(max_memory)
        self.held = 0
        # A large file is read in pieces of about this size.
        self.piece_bytes = min(max(self.limit // _PIECES_IN_THE_LIMIT, _SMALLEST_PIECE), LARGEST_PIECE)

    def check(self, size: int, what: str) -> None:
        if self.held + size > max(self.limit, LARGEST_PIECE):
            raise MemoryLimitError(
                f"reading {what} needs more memory than is allowed ({flag('max_memory')} is {size_text(self.limit)}); "
                f"raise {flag('max_memory')}"
            )

    def hold(self, size: int, what: str) -> None:
        self.check(size, what)
        self.held += size

    def hold_a_stream(self, what: str) -> None:
        self.hold(_PIECES_WHILE_STREAMING * self.piece_bytes, what)
