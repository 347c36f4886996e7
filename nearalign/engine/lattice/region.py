"""A Region is a part of the matrix that has one stretch of columns in each row.

+-------------+
|#####        |      Neither edge ever turns back to the left. So if both ends of a gap are in the region, all
|  ####       |      of it is, and an alignment keeps to the region however its gaps are divided into arcs.
|      ###    |
|      #######|      A row is empty if its first column is one past its last.
+-------------+
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Edge(NamedTuple):
    """It has a column for each row from `top_row` on. Above and below those rows, the edge runs straight on.

    So a primer in a genome takes no memory for the rows that are far from it.
    """

    top_row: int
    columns: NDArray[np.int64]

    @property
    def bottom_row(self) -> int:
        return self.top_row + len(self.columns) - 1

    def columns_in(self, rows: NDArray[np.int64]) -> NDArray[np.int64]:
        return self.columns.take(rows - self.top_row, mode="clip")

    def sum_of_columns(self, a_length: int) -> int:
        """Add up its columns in all rows."""
        above = self.top_row * int(self.columns[0])
        below = (a_length - self.bottom_row) * int(self.columns[-1])
        return above + int(self.columns.sum()) + below

    def reversed(self, a_length: int, b_length: int) -> "Edge":
        return Edge(top_row=a_length - self.bottom_row, columns=b_length - self.columns[::-1])


class Region(NamedTuple):
    """It holds the cells of each row from its `first` column to its `last`."""

    a_length: int
    b_length: int
    first: Edge
    last: Edge

    @classmethod
    def of_rows(cls, first_columns: ArrayLike, last_columns: ArrayLike, b_length: int) -> "Region":
        """Make one from the two columns of every row, from row 0 to the length of a."""
        first = np.array(first_columns, np.int64)
        last = np.array(last_columns, np.int64)
        if first.ndim != 1 or first.shape != last.shape or len(first) == 0:
            raise ValueError("a region needs a first and a last column for each row")
        if (np.diff(first) < 0).any() or (np.diff(last) < 0).any():
            raise ValueError("the edges of a region must not turn back")
        if first[0] < 0 or last[-1] > b_length or (first > last + 1).any():
            raise ValueError("each row of a region must be a stretch of the matrix's columns")
        return cls(len(first) - 1, b_length, Edge(0, first), Edge(0, last))

    @classmethod
    def through(cls, pairs: Sequence[tuple[int, int]], a_length: int, b_length: int) -> "Region":
        """Make a chain of rectangles, so that the only way from one to the next is by one of these pairs of letters.

        Their positions must ascend in both sequences.
        """
        positions_a, positions_b = np.array(pairs, np.int64).T
        top_row = int(positions_a[0]) - 1
        pairs_made = np.searchsorted(positions_a, np.arange(top_row, positions_a[-1] + 1), "right")  # by row
        first = np.append(0, positions_b)[pairs_made]
        last = np.append(positions_b - 1, b_length)[pairs_made]
        return cls(a_length, b_length, Edge(top_row, first), Edge(top_row, last))

    @property
    def cells(self) -> int:
        rows = self.a_length + 1
        return self.last.sum_of_columns(self.a_length) - self.first.sum_of_columns(self.a_length) + rows

    def intersection(self, other: "Region") -> "Region":
        edges = (self.first, self.last, other.first, other.last)
        top_row = min(edge.top_row for edge in edges)
        rows = np.arange(top_row, max(edge.bottom_row for edge in edges) + 1)
        first = np.maximum(self.first.columns_in(rows), other.first.columns_in(rows))
        last = np.minimum(self.last.columns_in(rows), other.last.columns_in(rows))
        last = np.maximum(last, first - 1)  # where the two do not meet, the row is empty
        return self._replace(first=Edge(top_row, first), last=Edge(top_row, last))

    def reversed(self) -> "Region":
        """Return the same cells, with both sequences read backwards."""
        lengths = self.a_length, self.b_length
        return self._replace(first=self.last.reversed(*lengths), last=self.first.reversed(*lengths))
