"""Tables with a sequence in each row, as spreadsheets save them. The heading and the columns are worked out."""

import re
from enum import IntEnum
from typing import NamedTuple

from nearalign.core.feedback import excerpt, note
from nearalign.core.records import NOT_IN_A_SEQUENCE, ONLY_BASES, Record, checked, ungapped
from nearalign.errors import InputError
from nearalign.readers.delimited import split_fields
from nearalign.readers.lines import ADD_HEADERS, Line, are_even_blocks, is_wrapped_as_usual

# Such as "primer" or "DNA sequence (5'-3')", but not "sequence id".
SEQUENCE_HEADING = re.compile(
    r"(?:.*[\W_])?(?:seq|seqs|sequences?|peptides?|epitopes?|primers?|oligos?|probes?|proteins?|dna|rna|reads?)"
    r"(?![\W_]*(?:id|name|length|no|number)\b)(?:[\W_].*)?",
    re.IGNORECASE,
)
_NAME_HEADING = re.compile(r"(?:.*[\W_])?(?:name|id|identifier|accession|label|header)", re.IGNORECASE)
_ROWS_ABOVE_A_HEADING = 10


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


_NO_HEADING = Row(line=0, cells=[])


class _Table(NamedTuple):
    heading: Row
    body: list[Row]


class _Content(IntEnum):
    """What a column of letters seems to hold, from the least to the most like sequences."""

    NAMES = 0
    PROTEINS = 1
    BASES = 2


def split_rows(text: str) -> list[Row]:
    numbered = enumerate(text.replace("\N{NO-BREAK SPACE}", " ").split("\n"), 1)
    lines = {number: line for number, line in numbered if line.strip() and not line.lstrip().startswith(("#", "sep="))}

    # A title may lack the separator, and a comment may hold one. So it is the mark that most lines have.
    separator = max("\t,;", key=lambda mark: sum(mark in line.strip(" ") for line in lines.values()))
    lines_with_separator = sum(separator in line for line in lines.values())
    if 2 * lines_with_separator <= len(lines):
        lines = {number: line for number, line in lines.items() if not line.lstrip().startswith((";", "!"))}
        are_two_words_each = len(lines) > 1 and all(len(line.split()) == 2 for line in lines.values())
        separator = " " if are_two_words_each else "\t"

    rows = [Row(number, split_fields(line, separator)) for number, line in lines.items()]
    return [row for row in rows if row.cells]


def parse_table(rows: list[Row], label: str, default_name: str) -> list[Record]:
    table = _split_heading(rows, label)
    sequence_column = _sequence_column(table, label)
    name_column = _name_column(table, sequence_column)
    has_several = len(table.body) > 1
    if has_several and is_wrapped_as_usual([Line(row.line, row.cells, row.cells[0]) for row in table.body]):
        raise InputError(
            f"{label}, line {rows[0].line}: below this heading may be one sequence or several; {ADD_HEADERS}"
        )

    records = []
    for number, row in enumerate(table.body, 1):
        if row.cells == table.heading.cells:
            continue  # files that were joined repeat it
        name = "" if name_column is None else "_".join(row.cell(name_column).split())
        if not name:
            name = f"{default_name}_{number}" if has_several else default_name
        records.append(_record(name, row.cell(sequence_column), label, row.line))
    return records


def _record(name: str, cell: str, label: str, line: int) -> Record:
    place = f"{label}, line {line}"
    if _is_words(cell):
        problem = InputError(f"{place}: {excerpt(cell)} does not look like a sequence; remove it")
        return Record(name, "", label, problem=problem)
    return checked(Record(name, _without_spaces(cell), label), place)


def _split_heading(rows: list[Row], label: str) -> _Table:
    """A heading names the sequences, or is unlike them. Rows above it are titles."""
    width = _width(rows)
    for index, row in enumerate(rows[:_ROWS_ABOVE_A_HEADING]):
        below = rows[index + 1 :]
        is_title = len(row.cells) == 1 and width > 1
        if is_title or not below:
            continue
        names_sequences = _names_sequences(row)
        if columns := _letter_columns(below):
            cell = row.cell(columns[0])
            is_unlike = _is_unlike(cell, [other.cell(columns[0]) for other in below])
            is_heading = is_unlike or (names_sequences and bool(SEQUENCE_HEADING.fullmatch(cell)))
        else:
            is_heading = names_sequences
        if is_heading:
            skipped = rows[:index] if names_sequences else rows[: index + 1]
            for title in skipped:
                note(f"{label}, line {title.line}: skipped {excerpt(' '.join(title.cells))} as a heading")
            return _Table(row, below)
    return _Table(_NO_HEADING, rows)


def _names_sequences(row: Row) -> bool:
    """A row such as "primer 1,ACGTTGCA" has such a name too, but it holds a sequence itself."""
    has_heading = any(SEQUENCE_HEADING.fullmatch(cell) for cell in row.cells)
    has_bases = any(len(cell) > 3 and ONLY_BASES.fullmatch(cell) for cell in row.cells)
    return has_heading and not has_bases


def _is_unlike(cell: str, cells_below: list[str]) -> bool:
    """Whether a column's first cell is of another sort than the sequences below it."""
    if not cell or ONLY_BASES.fullmatch(_without_spaces(cell)):
        return False
    letters_below = _without_spaces("".join(cells_below))
    is_wordlike = not cell.isupper() or bool(re.search(r"[\d_()]", cell)) or _is_words(cell)
    if is_wordlike and letters_below.isupper():
        return True
    cannot_be_bases = re.search("[EFLOPQeflopq]", cell)
    return bool(cannot_be_bases and ONLY_BASES.fullmatch(letters_below))


def _sequence_column(table: _Table, label: str) -> int:
    with_letters = _letter_columns(table.body)
    headed = [column for column in with_letters if SEQUENCE_HEADING.fullmatch(table.heading.cell(column))]
    headed_sequence = [column for column in headed if table.heading.cell(column).lower().startswith("seq")]
    columns = headed_sequence or headed or with_letters
    first_line = table.body[0].line
    if not columns:
        raise InputError(
            f"{label} has no FASTA header, and no column of sequences from line {first_line} on; {ADD_HEADERS}"
        )
    if len(columns) > 1 and _is_a_rival(table.body, best=columns[0], second=columns[1]):
        left, right = sorted(columns[:2])
        raise InputError(
            f"{label}, line {first_line}: columns {left + 1} and {right + 1} could both hold the sequences; "
            "head one of them 'sequence', or save each in a file of its own"
        )
    return columns[0]


def _is_a_rival(rows: list[Row], *, best: int, second: int) -> bool:
    """Whether the second column holds the same sort as the best, and is not clearly one of short names."""
    best_text = "".join(row.cell(best) for row in rows)
    second_text = "".join(row.cell(second) for row in rows)
    content = _content_of(_without_spaces(best_text), len(rows))
    if _content_of(_without_spaces(second_text), len(rows)) != content:
        return False
    is_nearly_as_long = 3 * len(second_text) > 2 * len(best_text)
    is_too_long_for_names = len(second_text) >= 12 * len(rows)
    return content is _Content.BASES or is_nearly_as_long or is_too_long_for_names


def _name_column(table: _Table, sequence_column: int) -> int | None:
    """One that is headed as names, or else the first that holds anything."""
    others = [column for column in range(_width(table.body)) if column != sequence_column]
    headed = [column for column in others if _NAME_HEADING.fullmatch(table.heading.cell(column))]
    for column in headed + others:
        if any(row.cell(column) for row in table.body):
            return column
    return None


def _letter_columns(rows: list[Row]) -> list[int]:
    """The columns that mostly hold letters. Those most like sequences come first, and among them the longest."""
    merits = {}
    for column in range(_width(rows)):
        filled = [row.cell(column) for row in rows if row.cell(column)]
        sequences = [_without_spaces(cell) for cell in filled if not _is_words(cell)]
        sequences = [cell for cell in sequences if not NOT_IN_A_SEQUENCE.search(cell) and ungapped(cell)]
        if sequences and 2 * len(sequences) >= len(filled):
            letters = "".join(sequences)
            merits[column] = (_content_of(letters, len(sequences)), len(letters))
    return sorted(merits, key=merits.__getitem__, reverse=True)


def _content_of(letters: str, cells: int) -> _Content:
    if len(letters) < 4 * cells:
        return _Content.NAMES
    if ONLY_BASES.fullmatch(letters):
        return _Content.BASES
    if letters.isupper() or len(letters) >= 20 * cells:
        return _Content.PROTEINS
    return _Content.NAMES


def _is_words(cell: str) -> bool:
    return not are_even_blocks(cell.split()) and not ONLY_BASES.fullmatch(_without_spaces(cell))


def _without_spaces(text: str) -> str:
    return "".join(text.split())


def _width(rows: list[Row]) -> int:
    return max(len(row.cells) for row in rows)
