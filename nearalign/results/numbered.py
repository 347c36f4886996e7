"""These rows are columns of an alignment that also say what their letters are called elsewhere."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Annotated, NamedTuple, TypeAlias, TypeVar

from nearalign.core.numbering import number_of
from nearalign.core.records import Record
from nearalign.results.columns import Columns, Kind, Position, Share
from nearalign.results.confidence import ConfidenceResult, LikelyColumn
from nearalign.results.support import Column, SupportResult

ResidueNumber: TypeAlias = Annotated[str | None, Kind.NAME]


class NumberedLikelyColumn(NamedTuple):
    """It has the fields of a column from `confidence`, and three more.

    Attributes
    ----------
    number_a, number_b : str or None
        The residue numbers of its letters in a structure, such as "184A", or else their positions. None is for a gap,
        and for a residue to which its file gives no number.
    known_column : int or None
        The column of the known alignment's file that holds its letter of a, or else that of b.
    """

    column: Position
    pos_a: Position
    pos_b: Position
    letter_a: str
    letter_b: str
    probability: float
    number_a: ResidueNumber
    number_b: ResidueNumber
    known_column: Position


class NumberedColumn(NamedTuple):
    """It has the fields of a column from `support`, and the three more that a NumberedLikelyColumn has."""

    column: Position
    pos_a: Position
    pos_b: Position
    letter_a: str
    letter_b: str
    support: Share
    margin: Fraction | None
    number_a: ResidueNumber
    number_b: ResidueNumber
    known_column: Position


Numbered = TypeVar("Numbered", NumberedLikelyColumn, NumberedColumn)


def numbered(
    row_type: type[Numbered], rows: Iterable[LikelyColumn | Column], result: ConfidenceResult | SupportResult
) -> list[Numbered]:
    """The rows are some of the result's columns, cells or partners."""
    pair = result.pair
    by_column = dict(enumerate(result.known_columns, 1))
    by_position = {result.rows[column - 1].pos_a: known for column, known in by_column.items()}

    def numbered_row(row: LikelyColumn | Column) -> Numbered:
        number_a = _number_if_any(pair.a, row.pos_a)
        number_b = _number_if_any(pair.b, row.pos_b)
        known = by_column.get(row.column) if row.column else by_position.get(row.pos_a)
        return row_type._make([*row, number_a, number_b, known])

    return list(map(numbered_row, rows))


def _number_if_any(record: Record, position: int | None) -> str | None:
    if not position:
        return None
    return number_of(record, position) or None


NUMBERS = ("number_a", "number_b", "known_column")
# Unless --columns names one of those, the rows are plain columns.
NUMBERED_CONFIDENCE_COLUMNS = Columns(NumberedLikelyColumn, unasked=NUMBERS)
NUMBERED_SUPPORT_COLUMNS = Columns(NumberedColumn, unasked=NUMBERS)
