"""This is the one place where bytes become text: encodings and line ends."""

import codecs
import io
import re

from nearalign.core import limits
from nearalign.core.feedback import note
from nearalign.errors import InputError, LimitError
from nearalign.readers.room import Room
from nearalign.readers.source import File, Source

# MMseqs2 ends each alignment with NUL. In a text it becomes this separator, which Python takes for a space.
END_OF_AN_A3M = "\x1c"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BYTES_TO_PARSE_A_BYTE = 8
_BYTES_TO_PARSE_A_LINE = 600
_KEEP_LESS = "check that it is the right file, and keep only what is needed"
_AS_PLAIN_TEXT = "save or unpack it as plain text"
_AS_FASTA = "export it as FASTA"
_AS_SEQUENCES = "give it as a file of sequences"
_NOT_TEXT = {
    b"PK\x03\x04": ("a zip archive, or a word-processor or spreadsheet file", _AS_PLAIN_TEXT + " or CSV"),
    b"\xd0\xcf\x11\xe0": ("a word-processor or spreadsheet file", _AS_PLAIN_TEXT + " or CSV"),
    b"{\\rtf": ("a word-processor (RTF) file", _AS_PLAIN_TEXT),
    b"%PDF": ("a PDF file", _AS_PLAIN_TEXT),
    b"<!DOCTYPE": ("a web page", _AS_PLAIN_TEXT),
    b"<html": ("a web page", _AS_PLAIN_TEXT),
    b"<?xml": ("an XML file", _AS_FASTA),
    b"BAM\x01": ("BAM", _AS_SEQUENCES),
    b"CRAM\x03": ("CRAM", "convert it to BAM with samtools view"),
    b"\x43\x27\x41\x1a": ("a 2bit file", "convert it with twoBitToFa"),
    b"\t\0\0\0\x0eSnapGene": ("a SnapGene file", _AS_SEQUENCES),
    b".sff\0": ("an SFF file", "convert it to FASTQ with Biopython's SeqIO.convert"),
    b".scf\0": ("an SCF trace", "convert it with EMBOSS seqret, or use the .ab1 file"),
    b"ABIF\0": ("a Sanger trace", _AS_SEQUENCES),
}
_INVISIBLE = "\N{ZERO WIDTH NO-BREAK SPACE}\N{ZERO WIDTH SPACE}\N{WORD JOINER}\N{SOFT HYPHEN}"
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\N{LINE SEPARATOR}", "\N{PARAGRAPH SEPARATOR}")
_DOS_END_OF_FILE = "\x1a"
_NUL_AFTER_A_RECORD = re.compile(r"(?<=[\r\n])\0(?=[>#]|\s*\Z)")


class EmptyFile(InputError):
    """A file holds nothing, or only a heading."""


def read_text(file: File, most_bytes: int = limits.FILE_BYTES, room: Room | None = None) -> str:
    """Return a file's text, with \\n for every line end."""
    source = Source(file)
    return as_text(read_whole(source, room or Room(), most_bytes), source.label)


def read_whole(source: Source, room: Room, most_bytes: int = limits.FILE_BYTES, advice: str = _KEEP_LESS) -> bytes:
    """Return a file's bytes, decompressed. Parsing them takes many times as much memory, which `room` must have."""
    collected = io.BytesIO()
    lines = 0
    for piece in source.pieces(room.piece_bytes):
        size = collected.tell() + len(piece)
        if size > most_bytes:
            most = limits.size_text(most_bytes)
            raise LimitError(f"{source.label} holds more than {most}, the limit for this kind of file; {advice}")
        lines += max(piece.count(b"\n"), piece.count(b"\r"))
        room.check(_BYTES_TO_PARSE_A_BYTE * size + _BYTES_TO_PARSE_A_LINE * lines, source.label)
        collected.write(piece)
    return collected.getvalue()


def as_text(data: bytes, label: str) -> str:
    """Decode a whole file, or the first piece of one."""
    for start, (kind, advice) in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"{label} is {kind}; {advice}")
    text = _tidied(_decode(data, label, wide_encoding(data)), label, is_the_start=True)
    if not text or text.isspace():
        raise EmptyFile(f"{label} is empty; check the step that should have written it")
    return text


def as_later_text(data: bytes, label: str) -> str:
    """Decode a later piece of a file that is not in a wide encoding."""
    return _tidied(_decode(data, label, encoding=None), label, is_the_start=False)


def wide_encoding(data: bytes) -> str | None:
    """Return UTF-16 or UTF-32, if a file starts like that."""
    return _marked_encoding(data) or _unmarked_utf16(data)


def _tidied(text: str, label: str, is_the_start: bool) -> str:
    text = text.rstrip(_DOS_END_OF_FILE)
    if "\0" in text and ">" in text:
        text = _NUL_AFTER_A_RECORD.sub(END_OF_AN_A3M, text)
    control_characters = re.findall(r"[\x02-\x08\x0e-\x1a]", text[:4096]) if is_the_start else []
    if "\0" in text or len(control_characters) > 64:
        raise InputError(f"{label} is a binary file, or mixes encodings; save it as plain text")
    if text.isascii() and "\r" not in text:
        return text
    for character in _INVISIBLE:
        text = text.replace(character, "")
    for line_end in _LINE_ENDS:
        text = text.replace(line_end, "\n")
    return text


def _decode(data: bytes, label: str, encoding: str | None) -> str:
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
