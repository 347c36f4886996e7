"""This module gathers the posterior probabilities of pairs of rows into two measures.

Each letter gets a profile over the columns of the multiple alignment. Its value at a column is the mean posterior
probability that the letter pairs with a letter there.

    column                  7     8     9
    a letter of column 8   0.1   0.6   0.2      its posterior is 0.6
    another                0.1   0.5   0.3      the two profiles are alike, so the letters belong together
    a third                0.7   0.1   0.0      this one belongs in column 7

A letter's posterior is the value at its own column. A column's consistency is the mean cosine between the profiles of
its letters. As in ProbCons (Do et al., 2005), the other rows then speak for a pair that is too distant to speak for
itself. Unlike ProbCons's step, it needs no triangles of rows, so it works on a sample of the pairs too.

For the consistency, the means are weighted so that many copies of one sequence do not speak as many witnesses.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nearalign.analysis.trust.pairs import RowPair
from nearalign.analysis.trust.posteriors import LikelyPairs
from nearalign.analysis.trust.weights import row_weights
from nearalign.engine.alignments.positions import Integers
from nearalign.inputs.prepare_alignment import PreparedAlignment

_LEAST_WORTH_MERGING = 1 << 17


class Measures(NamedTuple):
    """Both are NaN where no pair of rows could tell."""

    posteriors: NDArray[np.float32]  # by row and column
    consistencies: NDArray[np.float64]  # by column


class _Entries(NamedTuple):
    """It holds the entries of a sparse matrix, whose lines and columns both are the columns of the alignment."""

    own_columns: Integers
    other_columns: Integers
    values: NDArray[np.float64]


class _SparseSums:
    """It adds up such entries."""

    def __init__(self, column_count: int) -> None:
        self._column_count = column_count
        self._keys = [np.zeros(0, np.int64)]
        self._values = [np.zeros(0)]
        self._unmerged = 0

    def add(self, entries: _Entries) -> None:
        self._keys.append(entries.own_columns * self._column_count + entries.other_columns)
        self._values.append(entries.values)
        self._unmerged += len(entries.values)
        if self._unmerged > max(_LEAST_WORTH_MERGING, len(self._keys[0])):
            self._merge()

    def total(self) -> _Entries:
        self._merge()
        own_columns, other_columns = np.divmod(self._keys[0], self._column_count)
        return _Entries(own_columns, other_columns, self._values[0])

    def _merge(self) -> None:
        keys, places = np.unique(np.concatenate(self._keys), return_inverse=True)
        self._values = [np.bincount(places, np.concatenate(self._values), len(keys)).astype(np.float64)]
        self._keys = [keys]
        self._unmerged = 0


class Profiles:
    """It takes the pairs of rows one by one. A row's profiles are dropped as soon as its last pair has come."""

    def __init__(self, prepared: PreparedAlignment, row_pairs: list[RowPair]) -> None:
        self._is_aligned = prepared.is_aligned
        self._is_judged = prepared.is_judged
        self._column_count = prepared.alignment.column_count
        self._weights = row_weights(prepared)
        self._pair_counts = Counter(row for pair in row_pairs for row in pair)
        self._partners: dict[int, list[int]] = {}  # of each unfinished row
        self._sums: dict[int, _SparseSums] = {}

        # Until a row is finished, these are sums.
        self._posteriors = np.zeros(prepared.is_judged.shape, np.float32)
        self._posteriors[[row not in self._pair_counts for row in range(len(self._posteriors))]] = np.nan
        self._sum_of_directions = _SparseSums(self._column_count)  # a direction is a profile scaled to length 1
        self._directions_in_column = np.zeros(self._column_count)

    def add(self, row_pair: RowPair, likely: LikelyPairs) -> None:
        row_a, row_b = row_pair
        columns_a = np.flatnonzero(self._is_aligned[row_a])[likely.letters_a]
        columns_b = np.flatnonzero(self._is_aligned[row_b])[likely.letters_b]
        is_judged = self._is_judged[row_a, columns_a] & self._is_judged[row_b, columns_b]
        columns_a = columns_a[is_judged]
        columns_b = columns_b[is_judged]
        probabilities = likely.probabilities[is_judged].astype(np.float64)
        self._add_to_row(row_a, row_b, _Entries(columns_a, columns_b, probabilities))
        self._add_to_row(row_b, row_a, _Entries(columns_b, columns_a, probabilities))

    def measures(self) -> Measures:
        """The squared length of a sum of directions is the sum of all their cosines, with 1 for each with itself."""
        sums = self._sum_of_directions.total()
        squared_lengths = np.bincount(sums.own_columns, sums.values**2, self._column_count)
        sums_of_cosines = squared_lengths - self._directions_in_column
        letters = np.count_nonzero(~np.isnan(self._posteriors), axis=0)
        ordered_pairs = np.where(letters > 1, letters * (letters - 1), np.nan)
        return Measures(self._posteriors, np.clip(sums_of_cosines / ordered_pairs, 0, 1))

    def _add_to_row(self, row: int, partner: int, entries: _Entries) -> None:
        if row not in self._sums:
            self._sums[row] = _SparseSums(self._column_count)
            self._partners[row] = []
        is_own = entries.own_columns == entries.other_columns
        self._posteriors[row, entries.own_columns[is_own]] += entries.values[is_own]
        self._sums[row].add(entries._replace(values=self._weights[partner] * entries.values))
        self._partners[row].append(partner)
        if len(self._partners[row]) == self._pair_counts[row]:
            self._finish(row, self._partners.pop(row), self._sums.pop(row).total())

    def _finish(self, row: int, partners: list[int], sums: _Entries) -> None:
        partners_in_column = self._is_judged[partners].sum(axis=0)
        has_a_partner = self._is_judged[row] & (partners_in_column > 0)
        self._posteriors[row] /= np.where(has_a_partner, partners_in_column, np.nan)

        is_kept = has_a_partner[sums.own_columns]
        own_columns = sums.own_columns[is_kept]
        other_columns = sums.other_columns[is_kept]
        weight_in_column = (self._weights[partners, np.newaxis] * self._is_judged[partners]).sum(axis=0)
        # One more partner, which pairs with nothing, keeps a column of few letters from counting as much as a full one.
        weight_in_column += self._weights[partners].mean()
        profiles = sums.values[is_kept] / weight_in_column[other_columns]
        lengths = np.sqrt(np.bincount(own_columns, profiles**2, self._column_count))
        self._sum_of_directions.add(_Entries(own_columns, other_columns, profiles / lengths[own_columns]))
        self._directions_in_column += lengths > 0
