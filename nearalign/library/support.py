"""This module says which columns of an alignment to trust."""

from __future__ import annotations

from nearalign.analysis.support import cells_of
from nearalign.core.numbers import Number
from nearalign.engine.search.pair import PairSearch
from nearalign.library.rows import PairRows, Table
from nearalign.results.support import (
    REGION_COLUMNS,
    SUPPORT_COLUMNS,
    Column,
    Region,
    Stability,
    SupportedCells,
    SupportResult,
)


class Support(PairRows[Column, SupportResult]):
    """It holds the columns of one alignment, each with how far a band agrees with it. `Neighborhood.support` makes one.

    It is a sequence of named tuples with the fields column, pos_a, pos_b, letter_a, letter_b, support and margin.

    Attributes
    ----------
    a, b : Record
        The two sequences.
    total : int
        The number of alignments in the band.
    """

    def __init__(self, result: SupportResult, search: PairSearch | None = None) -> None:
        super().__init__(result, SUPPORT_COLUMNS)
        self.total = result.total
        self._search = search

    def __reduce__(self) -> tuple[type[Support], tuple[SupportResult]]:
        # The pair is searched again only if the cells are asked for.
        return Support, (self.result,)

    def regions(self, min_support: Number | None = None, min_margin: Number | None = None) -> Table[Region]:
        """Find the stable regions: the runs of columns that have enough support, enough margin, or both.

        Parameters
        ----------
        min_support : number, optional
            The least share of the band that must agree with a column. The default is 0.95, unless a margin is given.
        min_margin : number, optional
            The least excess that any alignment must have if it disagrees with a column.

        Returns
        -------
        list of named tuples
            Each has start_column, end_column, start_a, end_a, start_b, end_b, min_support and min_margin.

        Raises
        ------
        InputError
            If `min_support` is not from 0 to 1, or if `min_margin` is negative or reaches past the band.
        """
        regions = self.result.regions(Stability.read(min_support, min_margin))
        return Table(regions, self._layout_of(REGION_COLUMNS))

    def cells(self) -> Table[Column]:
        """List every pair of letters that some alignment in the band makes.

        Returns
        -------
        list of named tuples
            With the same fields as the columns. `column` is None for a pair that this alignment does not make.
        """
        return Table(self.supported_cells.rows, self._layout)

    @property
    def supported_cells(self) -> SupportedCells:
        """This is for use inside the package. It gives the cells with what a plot needs."""
        search = self._search or PairSearch(self.result.settings, self.result.pair)
        return cells_of(search, self.result.alignment)
