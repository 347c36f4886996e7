"""This module says which columns of an alignment to trust."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from nearalign.analysis.support import cells_of, partners_of
from nearalign.core.numbers import Number
from nearalign.engine.search.pair import PairSearch
from nearalign.inputs.letters_asked import LettersAsked, LettersLike
from nearalign.library.rows import PairRows, Table
from nearalign.results.numbered import NUMBERED_SUPPORT_COLUMNS, NumberedColumn, numbered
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

    def at(self, letters: LettersLike) -> Table[NumberedColumn]:
        """List the partners that some letters of a can have, as --at does.

        Parameters
        ----------
        letters : int, str or a list of those
            Positions in a, such as 57 or "57,102,190..195". For a chain of a structure, they are its residue numbers.

        Returns
        -------
        list of named tuples
            For each letter, its `cells`, and a row with a `pos_b` of None for having no partner. The best supported
            comes first. They have the fields that `numbered` gives.

        Raises
        ------
        InputError
            If a has no such letter.
        """
        positions = LettersAsked.read(letters).positions_in(self.result.pair)
        return self._numbered(
            itertools.chain.from_iterable(partners_of(self._searched(), self.result.alignment, positions))
        )

    def numbered(self) -> Table[NumberedColumn]:
        """Give the columns with what their letters are called in a structure, and in a known alignment.

        Returns
        -------
        list of named tuples
            With the fields of the columns, and also `number_a`, `number_b` and `known_column`.
        """
        return self._numbered(self)

    def _numbered(self, rows: Iterable[Column]) -> Table[NumberedColumn]:
        return Table(numbered(NumberedColumn, rows, self.result), self._layout_of(NUMBERED_SUPPORT_COLUMNS))

    @property
    def supported_cells(self) -> SupportedCells:
        """This is for use inside the package. It gives the cells with what a plot needs."""
        return cells_of(self._searched(), self.result.alignment)

    def _searched(self) -> PairSearch:
        return self._search or PairSearch(self.result.settings, self.result.pair)
