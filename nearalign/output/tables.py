"""TSV and JSON Lines. Both have the same columns."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from nearalign.core.feedback import excerpt
from nearalign.errors import InputError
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
    """What the user asked of a table. `wanted` is --columns."""

    is_json: bool
    wanted: str | None
    has_strand: bool


class _Column(NamedTuple):
    name: str
    field: Field
    is_of_the_pair: bool
    value_of: Callable[[Any], Any]
    text_of: CellFormat


class TableWriter(Writer[Any]):
    """Writes `rows_of(result)`, each row after the columns of the result's pair."""

    def __init__(
        self, columns: Columns, layout: TableLayout, rows_of: Callable[[Any], Sequence[Any]] = attrgetter("rows")
    ) -> None:
        self._is_json = layout.is_json
        self._rows_of = rows_of
        fields = _PAIR_FIELDS | columns.fields if columns.of_a_pair else columns.fields
        names = _chosen_names(list(fields), columns, layout)
        self._columns = [self._column(name, fields[name]) for name in names]
        # A row, with %s for each of its cells.
        if layout.is_json:
            self._pattern = "{" + ", ".join(f'"{name}": %s' for name in names) + "}\n"
            self._missing = "null"
        else:
            self._pattern = "\t".join("%s" for _ in names) + "\n"
            self._missing = ""

    def begin(self) -> bytes:
        if self._is_json:
            return b""
        return (self._pattern % tuple(column.name for column in self._columns)).encode()

    def part(self, result: Any) -> Iterable[bytes]:
        rows = self._rows_of(result)
        if not rows:
            return ()
        if len(rows) == 1:
            return [self._one_row(result, rows[0])]
        return self._many_rows(result, rows)

    def format_of_names(self) -> CellFormat:
        return self._column("a", _PAIR_FIELDS["a"]).text_of

    def row_with(self, values: Mapping[str, Any], texts: Mapping[str, str]) -> str:
        """From the value, or else the finished text, of each column by its name. With neither, a cell is empty."""
        cells = []
        for column in self._columns:
            if column.name in values:
                cells.append(column.text_of(values[column.name]))
            else:
                cells.append(texts.get(column.name, self._missing))
        return self._pattern % tuple(cells)

    def _column(self, name: str, field: Field) -> _Column:
        formats = CELL_FORMATS[field.kind]
        text_of = formats.json if self._is_json else formats.tsv
        return _Column(name, field, field is _PAIR_FIELDS.get(name), attrgetter(field.attribute), text_of)

    def _one_row(self, result: Any, row: Any) -> bytes:
        cells = []
        for _, _, is_of_the_pair, value_of, text_of in self._columns:
            value = value_of(result if is_of_the_pair else row)
            cells.append(self._missing if value is None else text_of(value))
        return (self._pattern % tuple(cells)).encode()

    def _many_rows(self, result: Any, rows: Sequence[Any]) -> Iterator[bytes]:
        """The cells are made column by column, which is quicker."""
        for start in range(0, len(rows), _ROWS_IN_A_PIECE):
            piece = rows[start : start + _ROWS_IN_A_PIECE]
            cells_by_column = [self._cells(column, result, piece) for column in self._columns]
            cells_by_row = zip(*cells_by_column, strict=True)
            if self._is_json:
                yield "".join([self._pattern % cells for cells in cells_by_row]).encode()
            else:
                yield ("\n".join(map("\t".join, cells_by_row)) + "\n").encode()

    def _cells(self, column: _Column, result: Any, rows: Sequence[Any]) -> list[str]:
        if column.is_of_the_pair:
            value = column.value_of(result)
            return [self._missing if value is None else column.text_of(value)] * len(rows)
        missing = self._missing
        values = list(map(column.value_of, rows))
        if column.text_of is str:
            return [missing if value is None else f"{value}" for value in values]
        if column.field.kind is Kind.PROBABILITY and None not in values:
            return list(map(column.text_of, values))

        # Rows often share one object, and a ratio is slow to write. So each object is written once.
        identities = list(map(id, values))
        distinct = dict(zip(identities, values, strict=True))
        texts = {identity: missing if value is None else column.text_of(value) for identity, value in distinct.items()}
        return [texts[identity] for identity in identities]


class AlignmentTableWriter(TableWriter):
    """The same for packed alignments, whose digits and letters compiled code fills in."""

    def part(self, result: ListingPage) -> Iterator[bytes]:
        alignments = result.alignments
        templates = {excess: self._template(result, place) for excess, place in alignments.places.items()}
        yield rows_from_templates(alignments, templates)

    def _template(self, result: ListingPage, place: BandPlace) -> Template:
        """The cells that all alignments with one excess share are written here, and the others are left as holes."""
        template: Template = []
        text, *separators = self._pattern.split("%s")
        for column, separator in zip(self._columns, separators, strict=True):
            if column.field.attribute in FIELDS:
                quote = '"' if self._is_json and column.field.kind is Kind.WORD else ""
                template.append((text + quote).encode())
                template.append(FIELDS.index(column.field.attribute))
                text = quote
            else:
                value = column.value_of(result if column.is_of_the_pair else place)
                text += self._missing if value is None else column.text_of(value)
            text += separator
        template.append(text.encode())
        return template


def _chosen_names(available: list[str], columns: Columns, layout: TableLayout) -> list[str]:
    if layout.wanted is None:
        unasked = {"cut", *columns.on_request, *columns.unasked}
        if not layout.has_strand:
            unasked.add("strand")
        return [name for name in available if name not in unasked]

    names = layout.wanted.replace(",", " ").split() or [""]
    for index, name in enumerate(names):
        if name not in available:
            nearest = difflib.get_close_matches(name.lower(), available, n=1)
            advice = f"did you mean {nearest[0]}? Here" if nearest else "here"
            raise InputError(f"--columns has {excerpt(name)}; {advice} the columns are {','.join(available)}")
        if name in names[:index]:
            raise InputError(f"--columns has {name} twice; name each column once")
    return names
