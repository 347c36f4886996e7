"""This module writes TSV and JSON Lines. Both have the same columns."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from nearalign.core.feedback import excerpt
from nearalign.errors import InputError
from nearalign.output._rows import rows_as_text
from nearalign.output.cells import CELL_FORMATS, CellFormat
from nearalign.output.packed_rows import rows_from_templates
from nearalign.output.writer import Writer
from nearalign.results._packed import FIELDS, Template
from nearalign.results.alignments import ListingPage
from nearalign.results.columns import Columns, Field, Kind
from nearalign.scoring.bands import BandPlace

# These are attributes of the result, where every other column is one of the row.
_PAIR_FIELDS = {
    "a": Field("pair.a.name", Kind.NAME),
    "b": Field("pair.b.name", Kind.NAME),
    "strand": Field("pair.strand", Kind.WORD),
    "cut": Field("pair.cut", Kind.INTEGER),
}
_ROWS_IN_A_PIECE = 512


class TableLayout(NamedTuple):
    """It says what the user asked of a table. `wanted` is --columns."""

    is_json: bool
    wanted: str | None
    has_strand: bool


class TableColumn(NamedTuple):
    before: bytes  # what comes before its cell, such as a tab
    is_of_the_pair: bool
    value_of: Callable[[Any], Any]
    text_of: CellFormat
    is_a_number: bool  # so that an integer is just its digits
    field: Field


class TableWriter(Writer[Any]):
    """It writes `rows_of(result)`, each row after the columns of the result's pair."""

    def __init__(
        self, columns: Columns, layout: TableLayout, rows_of: Callable[[Any], Sequence[Any]] = attrgetter("rows")
    ) -> None:
        self._is_json = layout.is_json
        self._rows_of = rows_of
        fields = _PAIR_FIELDS | columns.fields if columns.of_a_pair else columns.fields
        self._names = _chosen_names(list(fields), columns, layout)
        self._columns = [self._column(name, fields[name]) for name in self._names]
        self._ending = b"}\n" if layout.is_json else b"\n"
        self._missing = "null" if layout.is_json else ""

    def begin(self) -> bytes:
        return b"" if self._is_json else "\t".join(self._names).encode() + self._ending

    def part(self, result: Any) -> Iterable[bytes]:
        rows = self._rows_of(result)
        if len(rows) > _ROWS_IN_A_PIECE:
            return self._in_pieces(result, rows)
        return (rows_as_text(self._columns, self._ending, self._missing, result, rows),) if rows else ()

    def _in_pieces(self, result: Any, rows: Sequence[Any]) -> Iterator[bytes]:
        for start in range(0, len(rows), _ROWS_IN_A_PIECE):
            piece = rows[start : start + _ROWS_IN_A_PIECE]
            yield rows_as_text(self._columns, self._ending, self._missing, result, piece)

    def _column(self, name: str, field: Field) -> TableColumn:
        is_first = name == self._names[0]
        formats = CELL_FORMATS[field.kind]
        if self._is_json:
            before = f'{{"{name}": ' if is_first else f', "{name}": '
            text_of = formats.json
        else:
            before = "" if is_first else "\t"
            text_of = formats.tsv
        is_of_the_pair = field is _PAIR_FIELDS.get(name)
        is_a_number = field.kind in (Kind.INTEGER, Kind.NUMBER)
        return TableColumn(before.encode(), is_of_the_pair, attrgetter(field.attribute), text_of, is_a_number, field)


class AlignmentTableWriter(TableWriter):
    """It does the same for packed alignments, whose digits and letters compiled code fills in."""

    def part(self, result: ListingPage) -> Iterator[bytes]:
        alignments = result.alignments
        templates = {excess: self._template(result, place) for excess, place in alignments.places.items()}
        yield rows_from_templates(alignments, templates)

    def _template(self, result: ListingPage, place: BandPlace) -> Template:
        """The cells that all alignments with one excess share are written here, and the others are left as holes."""
        template: Template = []
        text = b""
        for column in self._columns:
            text += column.before
            if column.field.attribute in FIELDS:
                quote = b'"' if self._is_json and column.field.kind is Kind.WORD else b""
                template.append(text + quote)
                template.append(FIELDS.index(column.field.attribute))
                text = quote
            else:
                value = column.value_of(result if column.is_of_the_pair else place)
                text += (self._missing if value is None else column.text_of(value)).encode()
        template.append(text + self._ending)
        return template


def names_in(wanted: str) -> list[str]:
    return wanted.replace(",", " ").split()


def _chosen_names(available: list[str], columns: Columns, layout: TableLayout) -> list[str]:
    if layout.wanted is None:
        unasked = {"cut", *columns.on_request, *columns.unasked}
        if not layout.has_strand:
            unasked.add("strand")
        return [name for name in available if name not in unasked]

    names = names_in(layout.wanted) or [""]
    for index, name in enumerate(names):
        if name not in available:
            nearest = difflib.get_close_matches(name.lower(), available, n=1)
            advice = f"did you mean {nearest[0]}? Here" if nearest else "here"
            raise InputError(f"--columns has {excerpt(name)}; {advice} the columns are {','.join(available)}")
        if name in names[:index]:
            raise InputError(f"--columns has {name} twice; name each column once")
    return names
