"""This module reads tables with a sequence in each row, as spreadsheets save them.

The heading and the columns are worked out.
"""

import re
from enum import IntEnum
from typing import NamedTuple

from nearalign.core.feedback import excerpt, note
from nearalign.core.records import NOT_IN_A_SEQUENCE, ONLY_BASES, Record, checked, ungapped
from nearalign.errors import InputError
from nearalign.readers.comments import is_like_letters, note_if_like_letters, note_skipped_letters
from nearalign.readers.lines import ADD_HEADERS, Line, are_even_blocks, is_wrapped_as_usual
from nearalign.readers.table_rows import Row
from nearalign.readers.text import EmptyFile

# Such as "primer" or "DNA sequence (5'-3')", but not "sequence id".
SEQUENCE_HEADING = re.compile(
    r"(?:.*[\W_])?(?:seq|seqs|sequences?|peptides?|epitopes?|primers?|oligos?|probes?|proteins?|dna|rna|reads?)"
    r"(?![\W_]*(?:id|name|length|no|number)\b)(?:[\W_].*)?",
    re.IGNORECASE,
)
_NAME_HEADING = re.compile(r"(?:.*[\W_])?(?:name|id|identifier|accession|label|header)", re.IGNORECASE)
_MARK_AND_TEXT = re.compile(r"[#!]+[^\s#]")
_ROWS_ABOVE_A_HEADING = 10
_EXAMPLES_OF_A_COLUMN = 100
_NO_HEADING = Row(line=0, cells=[])


class _Table(NamedTuple):
    heading: Row
    body: list[Row]


class _Content(IntEnum):
    """It says what a column of letters seems to hold, from the least to the most like sequences."""

    NAMES = 0
    PROTEINS = 1
    BASES = 2


def without_comments(rows: list[Row], label: str) -> list[Row]:
    """A row that starts with a comment's mark is kept if it has a name, such as #2, and a sequence."""
    plain = [row for row in rows if not row.may_be_a_comment]
    if len(plain) == len(rows):
        return rows
    heading = next(filter(_names_sequences, plain[:_ROWS_ABOVE_A_HEADING]), _NO_HEADING)
    body = [row for row in plain if row.line > heading.line]
    columns = _letter_columns(body) if body else []
    columns += [column for column, cell in enumerate(heading.cells) if SEQUENCE_HEADING.fullmatch(cell)]
    examples = [row.cell(columns[0]) for row in body[:_EXAMPLES_OF_A_COLUMN]] if columns else []

    def holds_a_sequence(row: Row) -> bool:
        if row.line < heading.line or _names_sequences(row):
            return False
        if not columns:
            return any(map(is_like_letters, row.cells[1:]))
        cell = row.cell(columns[0]).lstrip("#;")
        return _is_letters(cell) and not _is_unlike(cell, examples)

    kept = []
    for row in rows:
        if not row.may_be_a_comment or _is_numbered(row, heading):
            kept.append(row)
        elif not holds_a_sequence(row):
            note_if_like_letters(row.cells[0], label, row.line)
        elif _MARK_AND_TEXT.match(row.cells[0]) and (columns[:1] != [0] or row.cells[0].startswith("!")):
            kept.append(row)
        else:
            note_skipped_letters(" ".join(row.cells), label, row.line)
    return kept


def parse_table(rows: list[Row], label: str, default_name: str) -> list[Record]:
    if _is_only_a_heading(rows):
        raise EmptyFile(f"{label} is a table with a heading but no rows; check the step that should have written it")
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
        if row.later_lines:
            _note_a_swallowed_row(row, sequence_column, label)
    return records


def _is_only_a_heading(rows: list[Row]) -> bool:
    """Its words would pass for peptides. A row such as "peptide 1,SIINFEKL" has a real one beside such a word."""
    *titles, last = rows
    if not _names_sequences(last):
        return False
    # As in `_split_heading`, a title is one cell above several.
    are_titles = len(last.cells) > 1 and all(len(title.cells) <= 1 for title in titles)
    if titles and not are_titles:
        return False
    if any(map(_NAME_HEADING.fullmatch, last.cells)):
        return True
    return not any(map(_may_be_in_a_row, last.cells))


def _may_be_in_a_row(cell: str) -> bool:
    """Look for a name with a number, and for letters that are long or in capitals. PEPTIDE is a peptide too."""
    is_like_a_sequence = cell.isupper() or _content_of(_without_spaces(cell), cells=1) is not _Content.NAMES
    return cell[-1:].isdigit() or (_is_letters(cell) and is_like_a_sequence)


def _record(name: str, cell: str, label: str, line: int) -> Record:
    place = f"{label}, line {line}"
    if _is_words(cell):
        problem = InputError(f"{place}: {excerpt(cell)} does not look like a sequence; remove it")
        return Record(name, "", label, problem=problem)
    return checked(Record(name, _without_spaces(cell), label), place)


def _note_a_swallowed_row(row: Row, sequence_column: int, label: str) -> None:
    """Two stray quotation marks make one cell of all that lies between them."""
    for word in re.split(r'[\n\t,;"]', row.later_lines):
        if is_like_letters(word) and word not in row.cells and word not in row.cell(sequence_column):
            note(
                f"{label}, line {row.line}: a cell in quotation marks runs on over lines that look like other rows; "
                "if they are, remove the marks",
                f"swallowed row in {label}",
            )


def _is_numbered(row: Row, heading: Row) -> bool:
    """Such a row is meant as one, even if its sequence is missing or spoilt."""
    return heading is not _NO_HEADING and row.line > heading.line and bool(re.fullmatch(r"#\d+", row.cells[0]))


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
    """Say whether a column's first cell is of another sort than the sequences below it."""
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
    """Say whether the second column holds the same sort as the best, and is not clearly one of short names."""
    best_text = "".join(row.cell(best) for row in rows)
    second_text = "".join(row.cell(second) for row in rows)
    content = _content_of(_without_spaces(best_text), len(rows))
    if _content_of(_without_spaces(second_text), len(rows)) != content:
        return False
    is_nearly_as_long = 3 * len(second_text) > 2 * len(best_text)
    is_too_long_for_names = len(second_text) >= 12 * len(rows)
    return content is _Content.BASES or is_nearly_as_long or is_too_long_for_names


def _name_column(table: _Table, sequence_column: int) -> int | None:
    """Return the column that is headed as names, or else the first that holds anything."""
    others = [column for column in range(_width(table.body)) if column != sequence_column]
    headed = [column for column in others if _NAME_HEADING.fullmatch(table.heading.cell(column))]
    for column in headed + others:
        if any(row.cell(column) for row in table.body):
            return column
    return None


def _letter_columns(rows: list[Row]) -> list[int]:
    """Return the columns that mostly hold letters. Those most like sequences come first, and among them the longest."""
    merits = {}
    for column in range(_width(rows)):
        filled = [row.cell(column) for row in rows if row.cell(column)]
        sequences = [_without_spaces(cell) for cell in filled if _is_letters(cell)]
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


def _is_letters(cell: str) -> bool:
    letters = _without_spaces(cell)
    return not _is_words(cell) and not NOT_IN_A_SEQUENCE.search(letters) and bool(ungapped(letters))


def _is_words(cell: str) -> bool:
    is_in_blocks = all(are_even_blocks(line.split()) for line in cell.split("\n"))
    return not is_in_blocks and not ONLY_BASES.fullmatch(_without_spaces(cell))


def _without_spaces(text: str) -> str:
    return "".join(text.split())


def _width(rows: list[Row]) -> int:
    return max(len(row.cells) for row in rows)
