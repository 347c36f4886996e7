"""This module unpacks gzip, BGZF, bzip2, xz and zstd. A file is read to its very end, or it is an error.

Each of these formats allows several streams in one file, which is what `cat` and parallel compressors make.
"""

import io
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import IO, Literal, Protocol

from nearalign.core.feedback import note
from nearalign.errors import InputError
from nearalign.readers.byte_stream import ByteStream

Compression = Literal["gz", "xz", "bz2", "zst"]

COMPRESSION_OF_SUFFIX: dict[str, Compression] = {".gz": "gz", ".bgz": "gz", ".bz2": "bz2", ".xz": "xz", ".zst": "zst"}

_STARTS: dict[Compression, re.Pattern[bytes]] = {
    "gz": re.compile(rb"\x1f\x8b"),
    "xz": re.compile(rb"\xfd7zXZ\0"),
    "bz2": re.compile(rb"BZh\d(1AY&SY|\x17rE8P)"),
    "zst": re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"),  # pzstd starts with a frame that is to be skipped
}
_LONGEST_START = 10
_MOST_LAYERS = 3
_PACKED_BYTES_AT_A_TIME = 64 << 10

# A block of BGZF is a gzip stream whose header gives its size, less one. The file's end marker is an empty block.
_BGZF_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\0BC\x02\0(?P<size>..)", re.DOTALL)
_LARGEST_BGZF_BLOCK = 64 << 10
_BYTES_IN_A_FULL_BLOCK = 64_900  # bgzip puts in 65,280, less what it takes to end with a whole line
_ILLUMINA_HEADER = re.compile(rb"@[\w-]+:\d+:[\w-]+(:\d+){4}\S* \d:[YN]:")
_LONGEST_ILLUMINA_HEADER = 200


def unpacked_name(file: str | os.PathLike[str]) -> Path:
    """Return a file's path without a suffix of compression, such as .gz."""
    path = Path(file)
    return path.with_suffix("") if path.suffix.lower() in COMPRESSION_OF_SUFFIX else path


def unpacked(stream: io.BufferedReader, label: str) -> IO[bytes]:
    """Return the stream itself if it is not compressed. Reading a damaged one raises its library's own error."""
    for _ in range(_MOST_LAYERS):
        start = stream.peek(_LONGEST_START)
        compression = next((name for name, pattern in _STARTS.items() if pattern.match(start)), None)
        if compression is None:
            break
        stream = io.BufferedReader(_unpacking(stream, compression, label))
    return stream


def _unpacking(packed: IO[bytes], compression: Compression, label: str) -> ByteStream:
    if compression == "gz":
        return _Gzip(packed, label)
    if compression == "xz":
        import lzma

        return _Streams(packed, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ))
    if compression == "bz2":
        import bz2

        return _Streams(packed, bz2.BZ2Decompressor)
    return _Streams(packed, _zstd_decompressor)


class _Decompressor(Protocol):
    """It unpacks one stream."""

    @property
    def eof(self) -> bool: ...

    @property
    def needs_input(self) -> bool: ...

    @property
    def unused_data(self) -> bytes: ...

    def decompress(self, data: bytes, max_length: int) -> bytes: ...


def _zstd_decompressor() -> _Decompressor:
    from nearalign.core.zstd import zstd

    # Files from `zstd --long` need a larger window than is allowed by default.
    window = zstd.DecompressionParameter.window_log_max
    _, largest = window.bounds()
    return zstd.ZstdDecompressor(options={window: largest})


class _Streams(ByteStream):
    """It unpacks one stream after another. Python's own readers stop in silence at a later one that is damaged."""

    def __init__(self, packed: IO[bytes], new_decompressor: Callable[[], _Decompressor]) -> None:
        self._packed = packed
        self._new_decompressor = new_decompressor
        self._decompressor = new_decompressor()
        self._has_ended = False

    def next_bytes(self, most: int) -> bytes:
        data = b""
        while not data and not self._has_ended:
            data = self._unpack_some(most)
        return data

    def _unpack_some(self, most_bytes: int) -> bytes:
        packed = b""
        if self._decompressor.eof:
            packed = self._start_of_the_next_stream()
            if not packed:
                self._has_ended = True
                return b""
            self._decompressor = self._new_decompressor()
        elif self._decompressor.needs_input:
            packed = self._packed.read(_PACKED_BYTES_AT_A_TIME)
            if not packed:
                raise EOFError("the file ends inside a stream")
        return self._decompressor.decompress(packed, most_bytes)

    def _start_of_the_next_stream(self) -> bytes:
        """Zeros after a stream are padding."""
        start = self._decompressor.unused_data.lstrip(b"\0")
        while not start and (more := self._packed.read(_PACKED_BYTES_AT_A_TIME)):
            start = more.lstrip(b"\0")
        return start


class _Gzip(ByteStream):
    """The library checks each stream. But BGZF that is cut between two blocks is still valid gzip."""

    def __init__(self, packed: IO[bytes], label: str) -> None:
        from xopen import xopen

        self._label = label
        self._packed = _KeepingTheEnd(packed)
        # Threads would keep the workers from being forked.
        self._unpacked = xopen(io.BufferedReader(self._packed), "rb", format="gz", threads=0)
        self._start = b""
        self._has_ended = False

    def next_bytes(self, most: int) -> bytes:
        data = self._unpacked.read(most)
        self._start = self._start or data[:_LONGEST_ILLUMINA_HEADER]
        if not data and not self._has_ended:
            self._has_ended = True
            self._check_the_end_marker()
        return data

    def _check_the_end_marker(self) -> None:
        last_block = _bytes_in_the_last_bgzf_block(self._packed.end)
        if not last_block:
            return
        # Illumina's bcl2fastq writes no marker. A last block that is not full suggests that it had no more to write.
        if _ILLUMINA_HEADER.match(self._start) and last_block < _BYTES_IN_A_FULL_BLOCK:
            note(
                f"{self._label} has no BGZF end marker, which is usual for files from bcl2fastq; "
                "if it came from another program, it is cut short",
                "no end marker",
            )
            return
        raise InputError(
            f"{self._label} lacks the end marker of BGZF, so it is probably cut short; copy it again, "
            "or if you know that it is whole, unpack it with gunzip"
        )


class _KeepingTheEnd(ByteStream):
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.end = b""  # of what has been read

    def next_bytes(self, most: int) -> bytes:
        data = self._stream.read(most)
        self.end = (self.end + data)[-_LARGEST_BGZF_BLOCK:]
        return data


def _bytes_in_the_last_bgzf_block(end: bytes) -> int | None:
    """Return how many it unpacks to, or None if the file ends with some other kind of gzip."""
    for header in _BGZF_HEADER.finditer(end):
        size = int.from_bytes(header["size"], "little") + 1
        if header.start() + size == len(end):
            return int.from_bytes(end[-4:], "little")
    return None
