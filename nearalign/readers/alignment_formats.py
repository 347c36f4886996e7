"""This module reads the rows of the alignments in a file of each format."""

import contextlib
import io
import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from nearalign.core.feedback import excerpt
from nearalign.core.records import Record, checked
from nearalign.errors import InputError
from nearalign.readers.formats import CLUSTAL_PROGRAMS
from nearalign.readers.parsing import biopython_parsing, without_trailing_spaces

_TITLES = {"stockholm": "Stockholm", "emboss": "EMBOSS output", "nexus": "NEXUS", "msf": "MSF", "phylip": "PHYLIP"}
ALIGNMENT_FORMATS = ("clustal", *_TITLES)
MISSING_DATA = "?"  # it is read as a gap, as programs for trees read it

_CLUSTAL_TITLE = re.compile(rf"{CLUSTAL_PROGRAMS}.*(?i:alignment|format)")
_CLUSTAL_CONSENSUS_MARKS = " \t*:.+"
_READABLE_EMBOSS_LAYOUTS = ("srspair", "pair", "simple")
_MOST_PHYLIP_DIGITS = 100
_NEXUS_COMMENT = re.compile(r"\[[^\[\]]*\]")
_NEXUS_COMMAND_WITH_NAMES = re.compile(
    r"(?:^|;)\s*(matrix|translate|char\w*labels|\w+set|\w+partition|u?tree)\b([^;]*)", re.IGNORECASE
)
_NEXUS_WORD = re.compile(r"""(?:'[^']*')+|(?:"[^"]*")+|(?P<unclosed>['"])|\w[\w']*""")


class _Row(NamedTuple):
    name: str
    letters: str


class _ClustalLine(NamedTuple):
    number: int
    words: list[str]


def parse_alignments(text: str, format_name: str, label: str) -> list[list[Record]]:
    if format_name == "clustal":
        alignments = _parse_clustal(text, label)
    elif format_name == "phylip":
        alignments = _parse_phylip(without_trailing_spaces(text), label)
    else:
        tidied = _tidied(without_trailing_spaces(text), format_name, label)
        alignments = _parse_with_biopython(tidied, format_name, label)
    if not alignments:
        raise InputError(f"{label} starts as an alignment, but has no rows; check that it is complete")
    return [[_as_record(row, label) for row in rows] for rows in alignments]


def _as_record(row: _Row, label: str) -> Record:
    return checked(Record("_".join(row.name.split()), row.letters.replace(MISSING_DATA, "-"), label))


def _tidied(text: str, format_name: str, label: str) -> str:
    if format_name == "msf" and (start := re.search(r"^.*\bMSF: *\d+", text, re.MULTILINE)):
        # Biopython knows only some programs' first lines.
        return "PileUp\n\n" + text[start.start() :] + "\n"
    if format_name == "nexus":
        _check_nexus_quotes(text, label)
    if format_name == "emboss":
        layout = re.search(r"^# Align_format: (\w+)", text, re.MULTILINE)
        if layout and layout[1] not in _READABLE_EMBOSS_LAYOUTS:
            raise InputError(f"{label} is EMBOSS output in the {layout[1]} layout; run it again with -aformat srspair")
    return text


def _check_nexus_quotes(text: str, label: str) -> None:
    """Biopython would look for the end of such a name until memory ran out."""
    for command, words in _NEXUS_COMMAND_WITH_NAMES.findall(_NEXUS_COMMENT.sub("", text)):
        for part in words.split("\n") if command.lower() == "matrix" else [words]:
            if any(word["unclosed"] for word in _NEXUS_WORD.finditer(part)):
                raise InputError(f"{label}: a quotation mark in {excerpt(part.strip())} is never closed; close it")


def _parse_with_biopython(text: str, format_name: str, label: str) -> list[list[_Row]]:
    from Bio import AlignIO

    title = _TITLES[format_name.partition("-")[0]]
    with biopython_parsing(f"{label} starts as {title}, but its rows do not fit that layout"):
        alignments = AlignIO.parse(io.StringIO(text), format_name)
        return [[_Row(row.id, str(row.seq)) for row in rows] for rows in alignments]


def _parse_phylip(text: str, label: str) -> list[list[_Row]]:
    """The file does not say which of its dialects it is in, but it does give the size that the right one yields."""
    first_line, _, body = text.partition("\n")
    sizes = first_line.split()[:2]
    advice = "check that it is complete, or export it as FASTA"
    if max(map(len, sizes)) > _MOST_PHYLIP_DIGITS:
        raise InputError(f"{label} starts as PHYLIP, but its numbers of rows and columns are far too large; {advice}")
    count, length = map(int, sizes)
    if count == 0:
        return []  # Biopython would find empty alignments without end

    for alignments in _phylip_readings(count, length, body, label):
        rows = alignments[0] if alignments else None
        if rows is not None and len(rows) == count and all(len(row.letters) == length for row in rows):
            return alignments
    raise InputError(f"{label} starts as PHYLIP, but does not hold {count:,} rows of {length:,} columns; {advice}")


def _phylip_readings(count: int, length: int, body: str, label: str) -> Iterator[list[list[_Row]]]:
    """Return the alignments, as each dialect would have them."""
    text = f"{count} {length}\n" + body.lstrip("\n")
    for dialect in ("phylip-relaxed", "phylip", "phylip-sequential"):
        with contextlib.suppress(InputError):
            yield _parse_with_biopython(text, dialect, label)
    yield [_rows_in_turn(body, length)]


def _rows_in_turn(body: str, length: int) -> list[_Row]:
    """Read long names, each before its whole row, as PAML writes. Biopython lacks this dialect."""
    rows: list[_Row] = []
    for word in body.split():
        if rows and len(rows[-1].letters) < length:
            unfinished = rows.pop()
            rows.append(_Row(unfinished.name, unfinished.letters + word))
        else:
            rows.append(_Row(name=word, letters=""))
    return rows


def _parse_clustal(text: str, label: str) -> list[list[_Row]]:
    """Biopython insists on the spaces of the consensus line, which editors and many programs drop."""
    blocks_by_alignment: list[list[list[_ClustalLine]]] = [[]]
    for block in _clustal_blocks(text):
        if _CLUSTAL_TITLE.match(" ".join(block[0].words)):
            blocks_by_alignment.append([])
            del block[0]
        if block:
            blocks_by_alignment[-1].append(block)
    return [_clustal_rows(blocks, label) for blocks in blocks_by_alignment if blocks]


def _clustal_blocks(text: str) -> Iterator[list[_ClustalLine]]:
    """Below the file's title, find each run of lines between blank lines and consensus lines."""
    lines = text.split("\n")
    title_number = next(number for number, line in enumerate(lines, 1) if line.strip())

    def has_a_row(number: int) -> bool:
        return bool(lines[number - 1].strip(_CLUSTAL_CONSENSUS_MARKS).strip())

    for is_block, numbers in groupby(range(title_number + 1, len(lines) + 1), has_a_row):
        if is_block:
            yield [_ClustalLine(number, lines[number - 1].split()) for number in numbers]


def _clustal_rows(blocks: list[list[_ClustalLine]], label: str) -> list[_Row]:
    names = [line.words[0] for line in blocks[0]]
    pieces_by_row: list[list[str]] = [[] for _ in names]
    for block in blocks:
        # Where a blank line is missing, several blocks come as one.
        is_whole = len(block) % len(names) == 0
        for index, line in enumerate(block):
            row = index % len(names)
            name, *pieces = line.words
            if not is_whole or name != names[row] or not pieces:
                raise InputError(
                    f"{label}, line {line.number}: each block of a Clustal file has the same {len(names):,} names, "
                    "each before its letters, and this one does not; check that the file is complete"
                )
            if pieces[-1].isdigit():
                del pieces[-1]  # a position
            pieces_by_row[row] += pieces
    return [_Row(name, "".join(pieces)) for name, pieces in zip(names, pieces_by_row, strict=True)]
