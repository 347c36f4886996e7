"""This module has the base of the streams through which a file's bytes pass before they are parsed."""

import io
from abc import abstractmethod
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


class ByteStream(io.RawIOBase):
    """A subclass gives its next bytes, and io.BufferedReader can then read it as a file."""

    @abstractmethod
    def next_bytes(self, most: int) -> bytes:
        """They are empty only at the end."""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        room = memoryview(buffer)
        data = self.next_bytes(len(room))
        room[: len(data)] = data
        return len(data)
