"""What alignments and paths have in common: a band of them, counted, ranked and sampled."""

import itertools
import operator
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Generic, SupportsIndex, TypeVar, overload

from nearalign.basics.exact import Number, whole
from nearalign.basics.values import Values
from nearalign.network._walk import Walk
from nearalign.scoring.bands import Bands, CostScale, read_widths
from nearalign.search.ranking import Batch, Ranking
from nearalign.search.selection import Selection

Item = TypeVar("Item")


class Ranked(ABC, Generic[Item]):
    """A lazy sequence, best first. It has no len(), because counts outgrow it: use `count`."""

    _bands: Bands
    _scale: CostScale
    _ranking: Ranking

    @property
    def optimum(self) -> Fraction:
        """The best score."""
        return self._scale.score(0)

    @property
    def limit(self) -> Fraction:
        """The score on the edge of the widest band."""
        return self._scale.limit(self._bands.relative, self._bands.values[-1])

    @property
    def count(self) -> int:
        """How many lie in the widest band."""
        return self._ranking.count(self._ranking.depth)

    def counts(self, pct: Values | None = None, within: Values | None = None) -> list[int]:
        """How many lie in each of these bands. The default is the bands given to the constructor, ascending."""
        if pct is None and within is None:
            depths = [self._scale.depth(self._bands.relative, width) for width in self._bands.values]
        else:
            relative, widths = read_widths(pct, within)
            depths = [self._scale.depth(relative, width) for width in widths]
        self._ranking.count(max(depths))
        return list(map(self._ranking.count, depths))

    def sample(self, size: Number, seed: int | None = None) -> list[Item]:
        """A uniform sample without replacement, in rank order. A band with fewer than `size` gives all it has."""
        return list(self._selected(Selection(sample=whole(size, "the sample's size", 0), seed=seed)))

    def __iter__(self) -> Iterator[Item]:
        return self._selected(Selection())

    @overload
    def __getitem__(self, index: SupportsIndex) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Iterator[Item]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Item | Iterator[Item]:
        """Indexes start at 0, so [0] has rank 1. A slice is a lazy iterator."""
        if isinstance(index, slice):
            return self._items(self._slice(index))
        position = operator.index(index)
        if position < 0:
            position += self.count
        if position < 0 or not self._ranking.holds(position):
            raise IndexError("the band has no such index; `count` says how many it holds")
        return next(self._items(self._ranking.at(iter([position]))))

    @abstractmethod
    def _spell(self, walk: Walk, indexes: Sequence[int]) -> Iterator[Item]:
        """The items of one walk."""

    def _limits(self) -> list[Fraction]:
        return [self._scale.limit(self._bands.relative, width) for width in self._bands.values]

    def _selected(self, selection: Selection) -> Iterator[Item]:
        return self._items(selection.batches(self._ranking))

    def _items(self, batches: Iterator[Batch]) -> Iterator[Item]:
        return itertools.chain.from_iterable(itertools.starmap(self._spell, batches))

    def _slice(self, part: slice) -> Iterator[Batch]:
        start, stop, step = (None if end is None else operator.index(end) for end in (part.start, part.stop, part.step))
        if any(end is not None and end < 0 for end in (start, stop, step)) or step == 0:
            start, stop, step = part.indices(self.count)
            if step < 0:
                return (batch for index in range(start, stop, step) for batch in self._ranking.at(iter([index])))
        start, step = start or 0, step or 1
        if (start, step) == (0, 1):
            return self._ranking.from_the_best(stop)
        return self._ranking.at(itertools.count(start, step) if stop is None else iter(range(start, stop, step)))
