"""This module reads the bytes of a file or a pipe, decompressed, as often as they are wanted."""

import contextlib
import errno
import io
import os
import re
import stat
import sys
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import IO, TypeAlias

from nearalign.core import limits
from nearalign.core.feedback import excerpt
from nearalign.errors import InputError, LimitError, NearalignError
from nearalign.readers.byte_stream import ByteStream
from nearalign.readers.compression import unpacked

File: TypeAlias = str | os.PathLike[str]

STANDARD_INPUT = "-"

_PIPED_BYTES_IN_MEMORY = 256 << 10
_TYPED_LETTERS = re.compile(r"[A-Z*-]{3,}|[ACGTUNacgtun-]{3,}|[A-Za-z]{20,}")


def file_label(file: File) -> str:
    return "standard input" if file == STANDARD_INPUT else os.fspath(file)


def file_status(file: File) -> os.stat_result | None:
    """Return the status of an input, or None if there is no such file."""
    if file == STANDARD_INPUT and sys.stdin is None:
        return None
    try:
        return os.fstat(sys.stdin.fileno()) if file == STANDARD_INPUT else Path(file).stat()
    except (OSError, ValueError):
        return None


class Source:
    """It is a file that stays open.

    A pipe can be read only once, so what comes from it is copied to a temporary file.
    """

    def __init__(self, file: File) -> None:
        self.label = file_label(file)
        self._file = file
        self._users = 0  # of `closed_afterwards`
        self._stream = _open(file, self.label)
        weakref.finalize(self, self._stream.close)
        self._status = os.fstat(self._stream.fileno())
        self._copy: IO[bytes] | None = None
        self._start = 0
        self._has_ended = False  # a terminal would wait for another Ctrl-D
        self._stored_bytes_read = 0  # as far as any reading has come, before decompression
        if stat.S_ISREG(self._status.st_mode):
            self._start = self._stream.tell()
        else:
            import tempfile

            self._copy = tempfile.SpooledTemporaryFile(_PIPED_BYTES_IN_MEMORY)  # noqa: SIM115
            weakref.finalize(self, self._copy.close)

    def pieces(self, size: int) -> Iterator[bytes]:
        """Yield them from the start.

        Each has about `size` bytes, and ends with a line, unless that line is very long.
        """
        try:
            stream = unpacked(io.BufferedReader(_Reading(self)), self.label)
            while piece := stream.read(size):
                yield _to_a_safe_end(piece + stream.readline(size), stream)
        except (NearalignError, MemoryError):
            raise
        except Exception:  # each kind of compression has errors of its own
            raise InputError(f"{self.label} is compressed, but cut short or damaged; copy it again") from None

    @property
    def is_a_pipe(self) -> bool:
        return self._copy is not None

    @contextlib.contextmanager
    def closed_afterwards(self) -> Iterator[None]:
        """Use this for one of many files, which could not all stay open. It is opened again for the next such block."""
        if self._stream.closed:
            self._stream = _open(self._file, self.label)
            self.check_unchanged()
        self._users += 1
        try:
            yield
        finally:
            self._users -= 1
            if not self._users and not self.is_a_pipe and self._file != STANDARD_INPUT:
                self._stream.close()

    def check_unchanged(self) -> None:
        now = os.fstat(self._stream.fileno())
        if not self.is_a_pipe and (now.st_size, now.st_mtime_ns) != (self._status.st_size, self._status.st_mtime_ns):
            raise InputError(f"{self.label} changed while it was being read; wait until it is complete, and run again")

    def check_packing(self, unpacked_bytes: int, records: int) -> None:
        """Real reads hardly pack to a fiftieth."""
        is_large = records > limits.RECORDS_AT_ANY_RATIO or unpacked_bytes > limits.BYTES_AT_ANY_RATIO
        if is_large and unpacked_bytes > limits.PACKING_RATIO * self._stored_bytes_read:
            raise LimitError(
                f"{self.label} unpacks to more than {limits.PACKING_RATIO} times its size, and may never end; "
                "if it is the file that you meant, unpack it first"
            )

    @contextlib.contextmanager
    def as_a_file(self) -> Iterator[IO[bytes]]:
        """Open the stored bytes anew, for a library that reads from a descriptor. Several can be open at once."""
        if not self.is_a_pipe and self._file != STANDARD_INPUT:
            self._stored_bytes_read = self._status.st_size
            with _open(self._file, self.label) as stream:
                yield stream
            return
        import shutil
        import tempfile

        with contextlib.ExitStack() as stack:
            with _copying(self.label):
                copy = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(io.BufferedReader(_Reading(self)), copy)
                copy.seek(0)
            yield copy

    def read_at(self, position: int, size: int) -> bytes:
        """Read up to `size` of the bytes as they are stored."""
        if self._copy is not None and position < self._stored_bytes_read:
            self._copy.seek(position)
            return self._copy.read(size)
        try:
            if self._copy is None:
                data = os.pread(self._stream.fileno(), size, self._start + position)
            else:
                data = b"" if self._has_ended else self._stream.read(size)
                self._has_ended = len(data) < size
        except OSError as error:
            raise _cannot_read(self.label, error) from None
        self._keep_a_copy(data)
        self._stored_bytes_read = max(self._stored_bytes_read, position + len(data))
        return data

    def _keep_a_copy(self, data: bytes) -> None:
        if self._copy is None:
            return
        with _copying(self.label):
            self._copy.seek(self._stored_bytes_read)
            self._copy.write(data)
            self._copy.flush()


@contextlib.contextmanager
def _copying(label: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise NearalignError(
            f"cannot copy {label} to a temporary file: {error.strerror}; set TMPDIR to a folder with more room, or "
            "name a file in place of the pipe"
        ) from None


class _Reading(ByteStream):
    """It is one way through a source. Several can be under way at once."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._position = 0

    def next_bytes(self, most: int) -> bytes:
        data = self._source.read_at(self._position, most)
        self._position += len(data)
        return data


def _to_a_safe_end(piece: bytes, stream: IO[bytes]) -> bytes:
    """A piece must not end inside a character, or between the two characters of a line end."""
    last = piece[-1:]
    more: list[bytes] = []
    while (last == b"\r" or not last.isascii()) and len(more) < len(piece):
        last = stream.read(1)
        more.append(last)
    return piece + b"".join(more)


def _open(file: File, label: str) -> "io.BufferedReader":
    if file == STANDARD_INPUT and sys.stdin is None:
        raise InputError("standard input is closed; name a file instead of -")
    try:
        if file == STANDARD_INPUT:
            return open(sys.stdin.fileno(), "rb", closefd=False)
        return Path(file).open("rb")
    except OSError as error:
        raise _cannot_read(label, error) from None
    except ValueError:
        raise InputError(f"{label!r} cannot be a file's name; check the path") from None


def _cannot_read(label: str, error: OSError) -> InputError:
    if isinstance(error, IsADirectoryError):
        return InputError(f"{label} is a folder; name a file inside it")
    if error.errno in (errno.ENOENT, errno.ENAMETOOLONG) and _TYPED_LETTERS.fullmatch(label):
        return InputError(
            f"there is no file named {excerpt(label)}; if these are the letters of a sequence, put them in a file, "
            f"or write <(echo {label if len(label) <= 40 else 'LETTERS'}) in their place"
        )
    return InputError(f"cannot read {label}: {error.strerror}; check the path and its permissions")
