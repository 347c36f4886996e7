"""This module presents results as sequences, lists and iterators of rows, each of which can become a DataFrame."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

from nearalign.library.frames import FrameLayout
from nearalign.results.columns import Columns
from nearalign.results.pair import PairResult

if TYPE_CHECKING:
    from pandas import DataFrame

Row = TypeVar("Row")
Result = TypeVar("Result", bound=PairResult[Any])


class Tabular:
    _layout: FrameLayout

    def to_pandas(self) -> DataFrame:
        """Give the rows as a DataFrame, to plot them or to compute with them. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            It has the columns of the command's TSV. Fractions become floats, and counts stay exact integers.
        """
        return self._layout.frame(self._rows_of_the_frame())

    def _rows_of_the_frame(self) -> Iterable[object]:
        assert isinstance(self, Iterable)
        return self


class Table(list[Row], Tabular):
    """It is a list of rows that also has `to_pandas`."""

    # dataclasses.asdict copies a list by calling its type with the rows alone.
    def __init__(self, rows: Iterable[Row] = (), layout: FrameLayout | None = None) -> None:
        super().__init__(rows)
        if layout is not None:
            self._layout = layout


class LazyTable(itertools.chain, Tabular, Generic[Row]):  # type: ignore[type-arg]
    """It is an iterator of rows that also has `to_pandas`, which takes all the rows that are left."""

    if TYPE_CHECKING:

        def __next__(self) -> Row: ...

    def __new__(cls, rows: Iterable[Row], layout: FrameLayout) -> Self:
        return super().__new__(cls, rows)

    def __init__(self, rows: Iterable[Row], layout: FrameLayout) -> None:
        self._layout = layout


class Rows(Sequence[Row], Tabular):
    def __init__(self, rows: Iterable[Row], layout: FrameLayout) -> None:
        self._rows = list(rows)
        self._layout = layout

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Table[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | Table[Row]:
        if isinstance(index, slice):
            return Table(self._rows[index], self._layout)
        return self._rows[index]


class PairRows(Rows[Row], Generic[Row, Result]):
    """`result` is for use inside the package."""

    def __init__(self, result: Result, columns: Columns) -> None:
        super().__init__(result.rows, FrameLayout.for_pair(columns, result.settings, result.pair))
        self.result = result
        self.a = result.pair.a
        self.b = result.pair.b

    def _layout_of(self, columns: Columns) -> FrameLayout:
        return FrameLayout.for_pair(columns, self.result.settings, self.result.pair)
