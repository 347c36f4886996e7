"""This module reads large FASTA and FASTQ files, a batch of records at a time.

They are read just as the small ones are.
"""

import io
import re
from collections.abc import Iterator
from itertools import chain

from nearalign.core import limits
from nearalign.core._ascii import only_letters
from nearalign.core.feedback import without_notes
from nearalign.core.records import Record
from nearalign.errors import LimitError
from nearalign.readers.a3m import without_structure_rows
from nearalign.readers.fasta import HEADER, parse_fasta
from nearalign.readers.formats import find_format
from nearalign.readers.parsing import first_word
from nearalign.readers.reads import fastq_records, parse_four_line_fastq
from nearalign.readers.room import Room
from nearalign.readers.source import Source
from nearalign.readers.text import as_later_text, as_text, wide_encoding

STREAMED_FORMATS = ("fasta", "fastq")

_FIRST_HEADER = re.compile(r"^[ \t]*[>@]", re.MULTILINE)
_COPIES_OF_A_LONG_RECORD = 4  # while it is parsed
_COPIES_OF_AN_UNTIDY_RECORD = 16
_READS_IN_A_BATCH = 256  # of FASTQ that does not have four lines for each


def format_of_a_large_file(first_piece: bytes, label: str) -> str | None:
    """Return the format, or None if the piece does not say, or the file cannot be cut into pieces."""
    if wide_encoding(first_piece):
        return None
    if first_piece.isspace():
        return None
    with without_notes():
        text = as_text(first_piece, label)
        if '"' in _FIRST_HEADER.split(text, maxsplit=1)[0]:
            return None  # it may be a table, with a header in a cell that the piece cuts off
        return find_format(text, label).format_name


def read_batches(source: Source, format_name: str, default_name: str, room: Room) -> Iterator[list[Record]]:
    """No batch is empty."""
    reader = _Reader(source, default_name, room)
    for batch in reader.fasta_batches() if format_name == "fasta" else reader.fastq_batches():
        reader.records += len(batch)
        if batch:
            yield batch


class _Reader:
    def __init__(self, source: Source, default_name: str, room: Room) -> None:
        self._source = source
        self._label = source.label
        self._default_name = default_name
        self._room = room
        self.records = 0  # so far

    def fasta_batches(self) -> Iterator[list[Record]]:
        """A piece is cut before its last header, since that record may go on in the next."""
        unfinished = _Unfinished(self._label, self._room)
        line = 1
        starts_a_line = True
        for text in self._texts():
            cut = _start_of_the_last_header(text, starts_a_line)
            starts_a_line = text.endswith("\n")
            if cut is not None:
                unfinished.add(text[:cut])
                lines = unfinished.lines
                yield self._fasta_records(unfinished, line)
                line += lines
            unfinished.add(text[cut:])
        yield self._fasta_records(unfinished, line)

    def _fasta_records(self, unfinished: "_Unfinished", first_line: int) -> list[Record]:
        text = without_structure_rows(unfinished.take(), self._label)
        return parse_fasta(text, self._label, self._default_name, first_line)

    def fastq_batches(self) -> Iterator[list[Record]]:
        """Nearly every file has four lines for each read. From where one has not, it is read line by line."""
        texts = self._texts()
        below_the_title = find_format(next(texts), self._label).text.lstrip()
        texts = chain([below_the_title], texts)
        unfinished = ""
        last_name = None
        for text in texts:
            text = unfinished + text
            cut = _end_of_the_last_four_lines(text)
            batch = parse_four_line_fastq(text[:cut], self._label, self._default_name)
            if not batch:
                unfinished = text
                break
            last_name = batch[-1].name
            unfinished = text[cut:]
            yield batch

        rest = _without_leading_space(chain([unfinished], texts))
        if start_of_the_rest := next(rest, None):
            yield from self._fastq_line_by_line(chain([start_of_the_rest], rest), last_name)

    def _fastq_line_by_line(self, texts: Iterator[str], last_name: str | None) -> Iterator[list[Record]]:
        unfinished_read = _Unfinished(self._label, self._room)
        lines = _LinesOfPieces(texts, unfinished_read)
        records = fastq_records(lines, self._label, self._default_name, last_name)
        batch = []
        letters = 0
        for record in records:
            unfinished_read.take()
            batch.append(record)
            letters += len(record.letters)
            if len(batch) == _READS_IN_A_BATCH or letters > self._room.piece_bytes:
                yield batch
                batch = []
                letters = 0
        yield batch

    def _texts(self) -> Iterator[str]:
        unpacked = 0
        for piece in self._source.pieces(self._room.piece_bytes):
            self._source.check_unchanged()
            unpacked += len(piece)
            self._source.check_packing(unpacked, self.records)
            yield as_later_text(piece, self._label)
        self._source.check_unchanged()


class _Unfinished:
    """It holds the text of a record whose end has not been read yet."""

    def __init__(self, label: str, room: Room) -> None:
        self._label = label
        self._room = room
        self._parts: list[str] = []
        self._size = 0
        self._is_tidy = True
        self.lines = 0

    def add(self, text: str) -> None:
        self._parts.append(text)
        self._size += len(text)
        self.lines += text.count("\n")
        if self._size <= 4 * self._room.piece_bytes:
            return
        if max(self._size - self.lines, self.lines) > limits.SEQUENCE_LETTERS + self._room.piece_bytes:
            raise LimitError(
                f"{self._place} has more than {limits.SEQUENCE_LETTERS:,} letters or lines, which is the limit; "
                "cut out the region of interest"
            )
        self._is_tidy = self._is_tidy and (not text or only_letters(text.replace("\n", "")))
        copies = _COPIES_OF_A_LONG_RECORD if self._is_tidy else _COPIES_OF_AN_UNTIDY_RECORD
        self._room.check(copies * self._size, self._place)

    def take(self) -> str:
        text = "".join(self._parts)
        self._parts = []
        self._size = 0
        self._is_tidy = True
        self.lines = 0
        return text

    @property
    def _place(self) -> str:
        header = HEADER.match(next(filter(None, self._parts))[:200])
        return f"{self._label}, record {first_word(header[1])}" if header else f"a record in {self._label}"


class _LinesOfPieces(io.TextIOBase):
    """It presents the pieces as one file, for Biopython. It ends with a blank line, as `fastq_records` wants."""

    def __init__(self, texts: Iterator[str], unfinished: _Unfinished) -> None:
        self._texts = texts
        self._unfinished = unfinished
        self._piece = io.StringIO()
        self._owes_a_blank_line = True

    def read(self, size: int | None = -1, /) -> str:
        """Biopython calls this only to see that the file is text."""
        return ""

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        parts = []
        while True:
            parts.append(self._piece.readline())
            self._unfinished.add(parts[-1])
            if parts[-1].endswith("\n"):
                return "".join(parts)
            text = next(self._texts, None)
            if text is None:
                break
            self._piece = io.StringIO(text)
        if any(parts):
            return "".join(parts) + "\n"
        last_line = "\n" if self._owes_a_blank_line else ""
        self._owes_a_blank_line = False
        return last_line


def _without_leading_space(texts: Iterator[str]) -> Iterator[str]:
    """Blank lines may follow the last read that had four lines."""
    for text in texts:
        if text and not text.isspace():
            yield text.lstrip()
            break
    yield from texts


def _start_of_the_last_header(text: str, starts_a_line: bool) -> int | None:
    end = len(text)
    while (mark := text.rfind(">", 0, end)) >= 0:
        start_of_its_line = text.rfind("\n", 0, mark) + 1
        if (start_of_its_line > 0 or starts_a_line) and HEADER.match(text, start_of_its_line):
            return start_of_its_line
        end = start_of_its_line
    return None


def _end_of_the_last_four_lines(text: str) -> int:
    """Return where the text's lines, taken by fours, leave off."""
    end = text.rfind("\n") + 1
    for _ in range(text.count("\n") % 4):
        end = text.rfind("\n", 0, end - 1) + 1
    return end
