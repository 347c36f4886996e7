"""This module reads known alignments: the rows in a file, and which of them belong to a pair."""

import re
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from nearalign.core.names import with_distinct_names
from nearalign.core.pair import KnownRows
from nearalign.core.records import ONLY_BASES, Record, SequenceLike, ungapped, usable_record
from nearalign.errors import InputError
from nearalign.readers.a3m import is_marked_as_a3m, with_every_gap, without_structure_rows
from nearalign.readers.alignment_formats import ALIGNMENT_FORMATS, MISSING_DATA, parse_alignments
from nearalign.readers.fasta import parse_fasta
from nearalign.readers.formats import find_format
from nearalign.readers.room import Room
from nearalign.readers.sequences import SEQUENCE_PARSERS, default_name
from nearalign.readers.source import File, file_label
from nearalign.readers.text import END_OF_AN_A3M, read_text

# As in the name P12345/20-180.
_STRETCH_IN_A_NAME = re.compile(r"/\d+-\d+$")
_BYTES_HELD_FOR_A_CHARACTER = 4  # the rows are kept with and without their gaps


def read_alignment(file: File, a: "SequenceLike | None" = None, b: "SequenceLike | None" = None) -> tuple[str, str]:
    """Read the two rows of a known alignment, for `Neighborhood.locate`, `support` or `confidence`.

    Parameters
    ----------
    file : str or path
        Aligned FASTA, A3M, Clustal, Stockholm, PHYLIP, NEXUS, MSF or EMBOSS output, which may be compressed. The format
        is told from the content, and "-" is standard input.
    a, b : str, Seq, SeqRecord or Record, optional
        The sequences whose rows are wanted. A row is found by its name and its letters, or else by either. They are
        needed only if the file has more than two rows.

    Returns
    -------
    tuple of (str, str)
        The rows of a and of b, with their gaps as the file has them.

    Raises
    ------
    InputError
        If the file cannot be read or is not an alignment, or if it has no row for a sequence, or several that differ.
    """
    known = KnownAlignments.read(file)
    if a is not None and b is not None:
        row_a, row_b = known.rows_for(usable_record(a, ""), usable_record(b, ""))
        return row_a, row_b
    rows = [row for alignment in known.alignments for row in alignment]
    if len(rows) != 2:
        raise InputError(f"{known.label} has {len(rows)} rows; pass the two sequences whose rows you want")
    return rows[0].letters, rows[1].letters


def read_rows(file: File, room: Room | None = None) -> list[list[Record]]:
    """Return the rows of each alignment in a file. They may still differ in length, or have a problem."""
    label = file_label(file)
    format_name, text = find_format(read_text(file, room=room), label)
    if format_name in ALIGNMENT_FORMATS:
        alignments = parse_alignments(text, format_name, label)
    elif format_name == "pir":
        alignments = [SEQUENCE_PARSERS["pir"](text, label, default_name(file))]
    elif format_name == "fasta":
        alignments = _parse_fasta_alignments(text, label, default_name(file))
    else:
        raise InputError(
            f"{label} is not an alignment; give aligned FASTA, A3M, Clustal, Stockholm, PHYLIP, NEXUS, MSF or "
            "EMBOSS output"
        )
    if room:
        room.hold(_BYTES_HELD_FOR_A_CHARACTER * len(text), label)
    return alignments


class Evidence(IntEnum):
    """It says what shows that a row is a sequence's, from the surest to the least sure."""

    NAME_AND_LETTERS = 0
    LETTERS = 1
    NAME = 2  # this will do at a pinch, so that the check can say where the row's letters differ
    PART_OF_THE_LETTERS = 3  # as in a local alignment
    NONE = 4


class Match(NamedTuple):
    """It holds a pair's two rows, and the weaker evidence of the two."""

    rows: KnownRows
    evidence: Evidence


class _Candidates(NamedTuple):
    """It holds the rows of one alignment that fit a sequence best."""

    rows: list[Record]
    evidence: Evidence


class KnownAlignments:
    """It holds the alignments in one file. Each is a list of rows, with their gaps."""

    def __init__(self, label: str, alignments: list[list[Record]]) -> None:
        self.label = label
        self.alignments = alignments
        self._finders = list(map(_RowFinder, alignments))

    @classmethod
    def read(cls, file: File, room: Room | None = None) -> "KnownAlignments":
        label = file_label(file)
        alignments = read_rows(file, room)
        for rows in alignments:
            _check_shape(rows, label)
        return cls(label, [with_distinct_names(rows) for rows in alignments])

    @cached_property
    def has_proteins(self) -> bool:
        return any(not ONLY_BASES.fullmatch(row.letters) for rows in self.alignments for row in rows)

    def evidence_for(self, record: Record) -> Evidence:
        """Return the evidence of the row that fits it best."""
        return min(finder.candidates(record).evidence for finder in self._finders)

    def match(self, a: Record, b: Record) -> Match | None:
        """Take the rows from the first of the alignments that fit both best."""
        best = None
        best_sum = 2 * Evidence.NONE
        for finder in self._finders:
            for_a = finder.candidates(a)
            for_b = finder.candidates(b)
            rows = _first_two_rows(for_a.rows, for_b.rows, may_share_a_row=a == b)
            if rows is None or for_a.evidence + for_b.evidence >= best_sum:
                continue
            rows_needed = 2 if for_a.rows == for_b.rows else 1
            self._check_unambiguous(for_a.rows, a, rows_needed)
            self._check_unambiguous(for_b.rows, b, rows_needed)
            best = Match(rows, max(for_a.evidence, for_b.evidence))
            best_sum = for_a.evidence + for_b.evidence
        return best

    def rows_for(self, a: Record, b: Record) -> KnownRows:
        """A file of just two rows gives them even if they do not match, so that the check can say why."""
        if match := self.match(a, b):
            return match.rows
        if len(self.alignments) == 1 and len(self.alignments[0]) == 2:
            (finder,) = self._finders
            first, second = self.alignments[0]
            if first in finder.candidates(b).rows or second in finder.candidates(a).rows:
                return KnownRows(second.letters, first.letters)
            return KnownRows(first.letters, second.letters)
        missing = a if self.evidence_for(a) is Evidence.NONE else b
        raise InputError(
            f"{self.label} has no row of its own with the name or the letters of {missing.name or 'the sequence'}; "
            "give an alignment that holds both sequences"
        )

    def _check_unambiguous(self, rows: list[Record], record: Record, rows_needed: int) -> None:
        if len(rows) > rows_needed and len({row.letters.upper() for row in rows}) > 1:
            raise InputError(
                f"{self.label}: rows {rows[0].name} and {rows[1].name} could both be {record.name or 'the sequence'}; "
                "give the sequence the name of the row that you mean"
            )


class _RowFinder:
    """It looks up sequences in one alignment. Each is in many pairs, so the answers are kept."""

    def __init__(self, rows: list[Record]) -> None:
        self._rows = rows
        self._found: dict[Record, _Candidates] = {}

    @cached_property
    def _letters_of_rows(self) -> list[str]:
        return [_comparable(row.letters) for row in self._rows]

    def candidates(self, record: Record) -> _Candidates:
        if record not in self._found:
            self._found[record] = self._search(record)
        return self._found[record]

    def _search(self, record: Record) -> _Candidates:
        wanted = _comparable(record.letters)
        rows_and_letters = list(zip(self._rows, self._letters_of_rows, strict=True))
        by_name = [row for row in self._rows if record.name in (row.name, _STRETCH_IN_A_NAME.sub("", row.name))]
        by_letters = [row for row, letters in rows_and_letters if letters == wanted]
        if by_both := [row for row in by_name if row in by_letters]:
            return _Candidates(by_both, Evidence.NAME_AND_LETTERS)
        if by_letters:
            return _Candidates(by_letters, Evidence.LETTERS)
        if by_name:
            return _Candidates(by_name, Evidence.NAME)
        if by_a_part := [row for row, letters in rows_and_letters if letters in wanted]:
            return _Candidates(by_a_part, Evidence.PART_OF_THE_LETTERS)
        return _Candidates([], Evidence.NONE)


def _parse_fasta_alignments(text: str, label: str, default_name: str) -> list[list[Record]]:
    """Aligned FASTA is one alignment, and MMseqs2's A3M can be several."""
    is_a3m = END_OF_AN_A3M in text or is_marked_as_a3m(text, label)
    alignments = []
    line = 1
    for part in without_structure_rows(text, label, quietly=True).split(END_OF_AN_A3M):
        rows = parse_fasta(_without_missing_data(part), label, default_name, line)
        alignments.append(with_every_gap(rows, label, is_a3m))
        line += part.count("\n")
    # A query without a hit has one row.
    return [rows for rows in alignments if len(rows) > 1] or alignments[:1]


def _without_missing_data(fasta: str) -> str:
    if MISSING_DATA not in fasta:
        return fasta
    lines = fasta.split("\n")
    return "\n".join([line if ">" in line else line.replace(MISSING_DATA, "-") for line in lines])


def _first_two_rows(rows_a: list[Record], rows_b: list[Record], may_share_a_row: bool) -> KnownRows | None:
    for row_a in rows_a:
        for row_b in rows_b:
            if row_a is not row_b:
                return KnownRows(row_a.letters, row_b.letters)
    if rows_a and may_share_a_row:
        return KnownRows(rows_a[0].letters, rows_a[0].letters)
    return None


def _comparable(letters: str) -> str:
    return ungapped(letters).upper().replace("U", "T")


def _check_shape(rows: list[Record], label: str) -> None:
    for row in rows:
        if row.problem:
            raise row.problem
    if len(rows) < 2:
        raise InputError(f"{label} has fewer than two rows; give an alignment of both sequences")
    for row in rows:
        if len(row.letters) != len(rows[0].letters):
            raise InputError(
                f"{row.place} has {len(row.letters):,} columns, but {rows[0].name} has {len(rows[0].letters):,}; "
                "give one alignment, with its gaps written as -"
            )
