"""The one place where bytes become text: compression, encodings and line ends."""

import codecs
import errno
import io
import os
import re
import sys
from pathlib import Path
from typing import TypeAlias

from nearalign.core import limits
from nearalign.core.feedback import excerpt, note
from nearalign.errors import InputError, LimitError

File: TypeAlias = str | os.PathLike[str]

STANDARD_INPUT = "-"
# MMseqs2 ends each alignment with NUL. In a text it becomes this separator, which Python takes for a space.
END_OF_AN_A3M = "\x1c"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_AS_PLAIN_TEXT = "save or unpack it as plain text"
_AS_FASTA = "export it as FASTA"
_NOT_TEXT = {
    b"PK\x03\x04": ("a zip archive, or a word-processor or spreadsheet file", _AS_PLAIN_TEXT + " or CSV"),
    b"\xd0\xcf\x11\xe0": ("a word-processor or spreadsheet file", _AS_PLAIN_TEXT + " or CSV"),
    b"{\\rtf": ("a word-processor (RTF) file", _AS_PLAIN_TEXT),
    b"%PDF": ("a PDF file", _AS_PLAIN_TEXT),
    b"\x28\xb5\x2f\xfd": ("compressed with zstd", "unpack it with unzstd"),
    b"<!DOCTYPE": ("a web page", _AS_PLAIN_TEXT),
    b"<html": ("a web page", _AS_PLAIN_TEXT),
    b"<?xml": ("an XML file", _AS_FASTA),
    b"BAM\x01": ("BAM", "run samtools fasta on it"),
    b"CRAM\x03": ("CRAM", "run samtools fasta on it"),
    b"\x43\x27\x41\x1a": ("a 2bit file", "convert it with twoBitToFa"),
    b"\t\0\0\0\x0eSnapGene": ("a SnapGene file", _AS_FASTA),
    b".sff\0": ("an SFF file", "convert it to FASTQ with Biopython's SeqIO.convert"),
    b".scf\0": ("an SCF trace", "convert it with EMBOSS seqret, or use the .ab1 file"),
    b"ABIF\0": ("a Sanger trace", "give it as a file of sequences"),
}
_INVISIBLE = "\N{ZERO WIDTH NO-BREAK SPACE}\N{ZERO WIDTH SPACE}\N{WORD JOINER}\N{SOFT HYPHEN}"
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\N{LINE SEPARATOR}", "\N{PARAGRAPH SEPARATOR}")
_DOS_END_OF_FILE = "\x1a"
_NUL_AFTER_A_RECORD = re.compile(r"(?<=[\r\n])\0(?=[>#]|\s*\Z)")
_GZIP_START = b"\x1f\x8b"
_XZ_START = b"\xfd7zXZ\0"
_BZIP2_START = re.compile(rb"BZh\d(1AY&SY|\x17rE8P)")
_MOST_LAYERS = 3  # of compression
_TYPED_LETTERS = re.compile(r"[A-Z*-]{3,}|[ACGTUNacgtun-]{3,}|[A-Za-z]{20,}")


def file_label(file: File) -> str:
    return "standard input" if file == STANDARD_INPUT else os.fspath(file)


def file_status(file: File) -> os.stat_result | None:
    """Of a file that was read, or None if it is gone."""
    try:
        return os.fstat(sys.stdin.fileno()) if file == STANDARD_INPUT else Path(file).stat()
    except OSError:
        return None


def read_text(file: File, most_bytes: int = limits.FILE_BYTES) -> str:
    """A file's text, with \\n for every line end. The file is read once, so pipes work."""
    return as_text(read_data(file, most_bytes), file_label(file))


def read_data(file: File, most_bytes: int = limits.FILE_BYTES) -> bytes:
    """A file's bytes, decompressed."""
    label = file_label(file)
    data = _read_bytes(file, label, most_bytes)
    for _ in range(_MOST_LAYERS):
        data = _decompress(data, label, most_bytes)
    return data


def as_text(data: bytes, label: str) -> str:
    for start, (kind, advice) in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"{label} is {kind}; {advice}")
    text = _decode(data, label).rstrip(_DOS_END_OF_FILE)
    if "\0" in text and ">" in text:
        text = _NUL_AFTER_A_RECORD.sub(END_OF_AN_A3M, text)
    control_characters = re.findall(r"[\x02-\x08\x0e-\x1a]", text[:4096])
    if "\0" in text or len(control_characters) > 64:
        raise InputError(f"{label} is a binary file, or mixes encodings; save it as plain text")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    for line_end in _LINE_ENDS:
        text = text.replace(line_end, "\n")
    if not text or text.isspace():
        raise InputError(f"{label} is empty; check the step that should have written it")
    return text


def _read_bytes(file: File, label: str, most_bytes: int) -> bytes:
    try:
        with _open(file) as stream:
            _check_size(os.fstat(stream.fileno()).st_size, label, most_bytes)
            return _read_within(stream, label, most_bytes)
    except IsADirectoryError:
        raise InputError(f"{label} is a folder; name a file inside it") from None
    except OSError as error:
        if error.errno in (errno.ENOENT, errno.ENAMETOOLONG) and _TYPED_LETTERS.fullmatch(label):
            raise InputError(
                f"there is no file named {excerpt(label)}; if these are the letters of a sequence, put them in a file, "
                f"or write <(echo {label if len(label) <= 40 else 'LETTERS'}) in their place"
            ) from None
        raise InputError(f"cannot read {label}: {error.strerror}; check the path and its permissions") from None
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{label!r} cannot be a file's name; check the path") from None


def _open(file: File) -> io.BufferedReader:
    if file != STANDARD_INPUT:
        return Path(file).open("rb")
    if sys.stdin is None:
        raise InputError("standard input is closed; name a file instead of -")
    return open(sys.stdin.fileno(), "rb", closefd=False)


def _read_within(stream: io.BufferedIOBase, label: str, most_bytes: int) -> bytes:
    collected = io.BytesIO()
    while piece := stream.read(1 << 20):
        _check_size(collected.tell() + len(piece), label, most_bytes)
        collected.write(piece)
    return collected.getvalue()


def _check_size(size: int, label: str, most_bytes: int) -> None:
    if size > most_bytes:
        raise LimitError(
            f"{label} holds more than {limits.size_text(most_bytes)}, the limit for this kind of file; "
            "check that it is the right file, and keep only what is needed"
        )


def _decompress(data: bytes, label: str, most_bytes: int) -> bytes:
    if not data.startswith((_GZIP_START, _XZ_START)) and not _BZIP2_START.match(data):
        return data
    import bz2
    import gzip
    import lzma
    import zlib

    source = io.BytesIO(data)
    stream: io.BufferedIOBase
    if data.startswith(_GZIP_START):
        stream = gzip.GzipFile(fileobj=source)
    elif data.startswith(_XZ_START):
        stream = lzma.LZMAFile(source)  # noqa: SIM115
    else:
        stream = bz2.BZ2File(source)
    try:
        with stream:
            return _read_within(stream, label, most_bytes)
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise InputError(f"{label} is compressed, but cut short or damaged; copy it again") from None


def _decode(data: bytes, label: str) -> str:
    encoding = _marked_encoding(data) or _unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{label} starts as {encoding.upper()} text but is damaged; save it as UTF-8") from None
    lines = data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
    text = "".join(map(_decode_line, lines))
    if "\0" not in text:
        note(f"{label} is not UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8")
    return text


def _decode_line(line: bytes) -> str:
    """Joined files can mix UTF-8 and Windows-1252."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    return None


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly ASCII text in UTF-16 has a zero in every other byte."""
    start = data[:1024]
    even_zeros = start[0::2].count(0)
    odd_zeros = start[1::2].count(0)
    if 4 * abs(even_zeros - odd_zeros) > len(start):
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None
