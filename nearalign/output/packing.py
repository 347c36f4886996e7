"""This module makes a file what its name says: compressed for .gz and the like, and binary for .bam and .bcf."""

import contextlib
import io
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Protocol, cast

from nearalign.core.htslib import quiet_htslib
from nearalign.errors import InputError, NearalignError
from nearalign.output.files import write_all, writing
from nearalign.readers.compression import COMPRESSION_OF_SUFFIX, Compression, unpacked_name

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

# By the suffix of each binary format, the text format that it is made from.
_TEXT_FORMS = {".bam": "sam", ".bcf": "vcf"}


def check_that_it_can_hold(name: str, format_name: str) -> None:
    suffix = unpacked_name(name).suffix.lower()
    if suffix not in _TEXT_FORMS:
        return
    kind = suffix.removeprefix(".").upper()
    if not name.lower().endswith(suffix):
        raise InputError(f"{kind} is compressed already; name the file {unpacked_name(name)}")
    if format_name != _TEXT_FORMS[suffix]:
        raise InputError(
            f"{name} cannot hold {format_name}, since {kind} is made only from {_TEXT_FORMS[suffix].upper()}; "
            "give the file another suffix"
        )


@contextlib.contextmanager
def packed_as_named(name: str, stream: BinaryIO) -> Iterator[BinaryIO]:
    """Give an unbuffered stream for the plain text. The file is finished only if the block ends without an error."""
    suffix = Path(name).suffix.lower()
    if suffix in COMPRESSION_OF_SUFFIX:
        compressor = _compressor(COMPRESSION_OF_SUFFIX[suffix])
        yield cast(BinaryIO, _Compressing(stream, compressor))
        with writing(name):
            write_all(stream, compressor.flush())
    elif suffix in _TEXT_FORMS:
        import tempfile

        with contextlib.ExitStack() as stack:
            with writing(name):
                text = stack.enter_context(tempfile.TemporaryFile(buffering=0, dir=Path(name).resolve().parent))
            yield text
            text.seek(0)
            _convert(text.fileno(), stream.fileno(), _TEXT_FORMS[suffix], name)
    else:
        yield stream


class _Compressor(Protocol):
    """Each call returns the bytes that are ready. `flush` is the last."""

    def compress(self, data: bytes, /) -> bytes: ...

    def flush(self) -> bytes: ...


def _compressor(compression: Compression) -> _Compressor:
    if compression == "gz":
        return _BgzfCompressor()
    if compression == "xz":
        import lzma

        return lzma.LZMACompressor()
    if compression == "bz2":
        import bz2

        return bz2.BZ2Compressor()
    from nearalign.core.zstd import zstd

    return zstd.ZstdCompressor(options={zstd.CompressionParameter.checksum_flag: 1})


class _BgzfCompressor:
    """BGZF is gzip in blocks, which tabix can index."""

    def __init__(self) -> None:
        from Bio.bgzf import BgzfWriter

        self._blocks = _Collecting()
        self._writer = BgzfWriter(fileobj=self._blocks)

    def compress(self, data: bytes) -> bytes:
        self._writer.write(data)
        return self._blocks.take()

    def flush(self) -> bytes:
        self._writer.close()
        return self._blocks.take()


class _Collecting(io.RawIOBase):
    """Unlike BytesIO, it keeps what was written when it is closed."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, data: "ReadableBuffer") -> int:
        self._pieces.append(bytes(data))
        return len(self._pieces[-1])

    def take(self) -> bytes:
        data = b"".join(self._pieces)
        self._pieces = []
        return data


class _Compressing(io.RawIOBase):
    def __init__(self, stream: BinaryIO, compressor: _Compressor) -> None:
        self._stream = stream
        self._compressor = compressor

    def fileno(self) -> int:
        return self._stream.fileno()

    def write(self, data: "ReadableBuffer") -> int:
        plain = bytes(data)
        write_all(self._stream, self._compressor.compress(plain))
        return len(plain)


def _convert(text: int, binary: int, format_name: str, name: str) -> None:
    """`text` and `binary` are descriptors of open files."""
    import pysam

    try:
        with quiet_htslib():
            if format_name == "sam":
                with pysam.AlignmentFile(text, "r") as sam, pysam.AlignmentFile(binary, "wb", template=sam) as bam:
                    for segment in sam:
                        bam.write(segment)
            else:
                with pysam.VariantFile(text) as vcf, pysam.VariantFile(binary, "wb", header=vcf.header) as bcf:
                    for record in vcf:
                        bcf.write(record)
    except (OSError, ValueError) as error:
        raise NearalignError(f"cannot write {name}: {error}; make room, or end the name with .{format_name}") from None
