"""This module turns rows of results into a pandas DataFrame that has plain numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from nearalign.core.extras import require_extra
from nearalign.core.pair import Pair
from nearalign.results.columns import Columns, Kind
from nearalign.scoring.genes import penalty_size
from nearalign.settings import Settings

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_LARGEST_INT64 = 2**63 - 1
_PLAIN_FORMS: dict[Kind, Callable[[Any], object]] = {
    Kind.PENALTY: lambda penalty: float(penalty_size(penalty)),
    Kind.WORD: str,
    Kind.NAME: str,
    Kind.WORDS: lambda words: " ".join(map(str, words)),
    Kind.NAMES: list,
    Kind.POINTS: lambda points: [(float(x), float(y)) for x, y in points],
}


@dataclass(frozen=True)
class FrameLayout:
    """It gives a DataFrame the columns of a command's TSV."""

    columns: Columns
    of_the_pair: dict[str, str] = field(default_factory=dict)  # the first columns, which are the same in every row

    @classmethod
    def for_pair(cls, columns: Columns, settings: Settings, pair: Pair) -> FrameLayout:
        of_the_pair = {"a": pair.a.name, "b": pair.b.name}
        if settings.strand is not None:
            of_the_pair["strand"] = pair.strand
        return cls(columns, of_the_pair)

    @classmethod
    def for_rows(cls, row_type: type[Any]) -> FrameLayout:
        return cls(Columns(row_type, of_a_pair=False))

    def frame(self, rows: Iterable[object]) -> DataFrame:
        require_extra("pandas")
        import pandas

        rows = list(rows)
        by_name = {name: _series([value] * len(rows), Kind.NAME) for name, value in self.of_the_pair.items()}
        for name, (attribute, kind) in self.columns.fields.items():
            by_name[name] = _series(list(map(attrgetter(attribute), rows)), kind)
        return pandas.DataFrame(by_name)


def _series(values: list[Any], kind: Kind) -> Series:
    """A count is never rounded. So a column that has one too large for 64 bits holds Python's own integers."""
    import pandas

    if plain_form := _PLAIN_FORMS.get(kind):
        return pandas.Series([None if value is None else plain_form(value) for value in values])
    present = [value for value in values if value is not None]
    has_a_blank = len(present) < len(values)
    if kind is Kind.FLAG:
        return pandas.Series(values, dtype="boolean" if has_a_blank else "bool")
    if not present or not all(isinstance(value, int) for value in present):
        return pandas.Series([None if value is None else float(value) for value in values], dtype="float64")
    if max(map(abs, present)) > _LARGEST_INT64:
        return pandas.Series(values, dtype=object)
    return pandas.Series(values, dtype="Int64" if has_a_blank else "int64")
