"""This module has what alignments and paths have in common: a band of them, counted, ranked and sampled."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Generic, SupportsIndex, TypeVar, overload

from nearalign.core import limits
from nearalign.core.numbers import Number, read_whole_number
from nearalign.core.values import Values
from nearalign.engine.search.ranking import Batch
from nearalign.engine.search.search import Search
from nearalign.engine.search.selection import Selection, sliced
from nearalign.errors import LimitError
from nearalign.library.frames import FrameLayout
from nearalign.library.rows import LazyTable, Table
from nearalign.scoring.bands import read_widths

if TYPE_CHECKING:
    from pandas import DataFrame

Item = TypeVar("Item")
AnySearch = TypeVar("AnySearch", bound=Search)


class Ranked(ABC, Generic[Item, AnySearch]):
    """It is a lazy sequence, best first. It has no len(), because counts outgrow it: use `count`."""

    _search: AnySearch

    @property
    def optimum(self) -> Fraction:
        """Return the best score, as a Fraction."""
        return self._search.optimum

    @property
    def limit(self) -> Fraction:
        """Return the score on the edge of the widest band, as a Fraction."""
        bands = self._search.bands
        return self._search.scale.limit(bands.relative, bands.widest)

    @property
    def count(self) -> int:
        """Count those that lie in the widest band. That lists none of them."""
        return self._search.count

    def counts(self, pct: Values | None = None, within: Values | None = None) -> list[int]:
        """Count how many lie in each of several bands, without listing any.

        Parameters
        ----------
        pct, within : number, list of numbers or str, optional
            The bands, in percent of the optimum or as amounts of score. They may be wider than the constructor's. The
            default is the constructor's bands, in ascending order.

        Returns
        -------
        list of int
            A count for each band, in the order given. A band includes the narrower ones.

        Raises
        ------
        InputError
            If a band is negative, or both arguments are given.
        MemoryLimitError
            If the widest needs more than `max_memory`. The message names a band that fits.
        """
        if pct is None and within is None:
            return self._search.counts(self._search.bands.relative, self._search.bands.values)
        widths = read_widths(pct, within)
        return self._search.counts(widths.relative, widths.values)

    def sample(self, size: Number, seed: int | None = None) -> Table[Item]:
        """Draw from the widest band, uniformly and without replacement.

        Parameters
        ----------
        size : int
            How many to draw. A band that holds fewer gives all that it has.
        seed : int, optional
            The same seed always draws the same sample. By default each call draws a new one.

        Returns
        -------
        list
            The sample, in rank order.

        Raises
        ------
        InputError
            If `size` is not a whole number from 0 to ten million.
        """
        selection = Selection(sample=read_whole_number(size, "the sample's size", least=0), seed=seed)
        return Table(self._items(selection.batches(self._search.ranking)), self._layout)

    def to_pandas(self) -> DataFrame:
        """List the whole of the widest band as a DataFrame. For a part of it, slice first: [:100].to_pandas().

        Returns
        -------
        pandas.DataFrame
            It has the columns of the command's TSV. Fractions become floats, and ranks stay exact integers.

        Raises
        ------
        LimitError
            If the band holds more than a million.
        """
        if self._search.ranking.holds(limits.UNASKED_FRAME_ROWS):
            raise LimitError(
                f"the widest band holds more than {limits.UNASKED_FRAME_ROWS:,}; take a part of it, as in "
                "[:1000].to_pandas() or sample(1000).to_pandas()"
            )
        return self[:].to_pandas()

    def __iter__(self) -> Iterator[Item]:
        """Go through the widest band, best first. It may be too large ever to finish."""
        return self[:]

    @overload
    def __getitem__(self, index: SupportsIndex) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> LazyTable[Item]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Item | LazyTable[Item]:
        """Fetch by index, without listing those that come before.

        Parameters
        ----------
        index : int or slice
            Indexes start at 0, so [0] has rank 1. A negative one counts from the end of the widest band.

        Returns
        -------
        object or iterator
            One for an index, and a lazy iterator for a slice.

        Raises
        ------
        IndexError
            If the widest band has no such index.
        """
        ranking = self._search.ranking
        if isinstance(index, slice):
            return LazyTable(self._items(sliced(ranking, index)), self._layout)
        position = operator.index(index)
        if position < 0:
            position += ranking.total
        if position < 0 or not ranking.holds(position):
            raise IndexError("there is no such index; `count` says how many there are")
        return next(self._items(ranking.at(iter([position]))))

    @property
    @abstractmethod
    def _layout(self) -> FrameLayout: ...

    @abstractmethod
    def _items(self, batches: Iterator[Batch]) -> Iterator[Item]: ...
