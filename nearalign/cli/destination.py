"""This module writes to standard output or the -o file, in large pieces that are never held back for long."""

import contextlib
import os
import select
import stat
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

from nearalign.cli.monitor import current_console
from nearalign.cli.terminal import STANDARD_OUTPUT
from nearalign.core.feedback import progress
from nearalign.output.files import refuse_if_an_input, whole_file, write_all, writing
from nearalign.output.packing import packed_as_named
from nearalign.output.writer import Writer
from nearalign.readers.source import File

_BUFFER_BYTES = 64 << 10


class Destination:
    """`header` goes out with the first piece, so a run that is refused prints nothing.

    If it `outlasts_reader`, `| head` does not end a run that still has a plot to finish.
    """

    def __init__(self, stream: BinaryIO, label: str, header: bytes, *, outlasts_reader: bool) -> None:
        self._stream = stream
        self._label = label
        self._header = header
        self._outlasts_reader = outlasts_reader
        self._is_a_pipe = stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
        # A pipe's reader may be printing to the terminal that has the progress bar.
        self._may_reach_the_terminal = self._is_a_pipe or stream.isatty()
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
            progress("writing")

    def flush(self) -> None:
        data = b"".join(self._held)
        self._held = []
        self._held_bytes = 0
        if data and self._may_reach_the_terminal:
            current_console().bar.hide()
        try:
            with writing(self._label):
                write_all(self._stream, data)
        except BrokenPipeError:
            if not self._outlasts_reader:
                raise

    def keep_up(self) -> None:
        """Flush, and notice a reader that has left even while there is nothing to write."""
        self.flush()
        if self._is_a_pipe and not self._outlasts_reader:
            watch = select.poll()
            watch.register(self._stream, select.POLLERR)
            if watch.poll(0):
                raise BrokenPipeError


@contextlib.contextmanager
def open_destination(
    name: str | None, input_files: Sequence[File], writer: Writer[Any] | None = None
) -> Iterator[Destination]:
    """A name of None is standard output. It starts with the writer's beginning, and must not be one of the inputs."""
    writer = writer or Writer()
    header = writer.begin()
    with _standard_output(input_files) if name is None else _named_file(name, input_files) as stream:
        destination = Destination(stream, name or "standard output", header, outlasts_reader=writer.outlasts_reader)
        yield destination
        destination.write(b"")  # the header, if nothing else was written
        destination.flush()


@contextlib.contextmanager
def _named_file(name: str, input_files: Sequence[File]) -> Iterator[BinaryIO]:
    with whole_file(name, input_files) as stream, packed_as_named(name, stream) as plain:
        yield plain


def _standard_output(input_files: Sequence[File]) -> BinaryIO:
    with writing("standard output"):
        refuse_if_an_input(os.fstat(STANDARD_OUTPUT), "standard output", input_files)
        return open(STANDARD_OUTPUT, "wb", buffering=0, closefd=False)
