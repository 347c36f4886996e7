"""Standard output or the -o file: gathered into large writes, yet never held back for long."""

import contextlib
import os
import select
import stat
from collections.abc import Iterator
from typing import BinaryIO

from nearalign.cli.console import console
from nearalign.output.files import refuse_input, whole_file, write_all, writing

_BUFFER_BYTES = 64 << 10


class Destination:
    """`header` goes out with the first piece, so a run that is refused prints nothing."""

    def __init__(self, stream: BinaryIO, label: str, header: bytes, outlast_reader: bool) -> None:
        self._stream, self._label, self._header, self._outlast_reader = stream, label, header, outlast_reader
        self._is_pipe = stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
        self._on_terminal = stream.isatty()
        self._held: list[bytes] = []
        self._held_bytes = 0

    def write(self, piece: bytes) -> None:
        if self._header:
            self._held.append(self._header)
            self._header = b""
        self._held.append(piece)
        self._held_bytes += len(piece)
        if self._held_bytes >= _BUFFER_BYTES:
            self.flush()
            console().progress("writing", None)

    def flush(self) -> None:
        data, self._held, self._held_bytes = b"".join(self._held), [], 0
        if data and (self._on_terminal or self._is_pipe):
            # A pipe's reader may be printing to the terminal that has the bar.
            console().hide_bar()
        try:
            with writing(self._label):
                write_all(self._stream, data)
        except BrokenPipeError:
            if not self._outlast_reader:
                raise

    def keep_up(self) -> None:
        """Flush, and notice a reader that has left even while there is nothing to write."""
        self.flush()
        if self._is_pipe and not self._outlast_reader:
            watch = select.poll()
            watch.register(self._stream, select.POLLERR)
            if watch.poll(0):
                raise BrokenPipeError


@contextlib.contextmanager
def open_destination(name: str | None, header: bytes = b"", outlast_reader: bool = False) -> Iterator[Destination]:
    """For after all inputs are read. `outlast_reader` keeps `| head` from ending a run with a plot to finish."""
    with contextlib.ExitStack() as stack:
        if name is None:
            with writing("standard output"):
                refuse_input(os.fstat(1), "standard output", console().inputs)
                stream: BinaryIO = stack.enter_context(open(1, "wb", buffering=0, closefd=False))
        else:
            stream = stack.enter_context(whole_file(name, console().inputs))
        destination = Destination(stream, name or "standard output", header, outlast_reader)
        console().flush_results = destination.keep_up
        try:
            yield destination
        finally:
            console().flush_results = lambda: None
        destination.write(b"")
        destination.flush()
