"""This module holds what `trust` finds of a multiple alignment."""

import functools
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nearalign.core.codon_columns import CodonColumns
from nearalign.core.multiple_alignment import MultipleAlignment
from nearalign.results.columns import Name
from nearalign.settings import Settings

DECIMALS = 4  # a calibrated probability is not known more closely


class TrustedColumn(NamedTuple):
    column: int
    letters: int
    probability: float | None


class FilteredColumn(NamedTuple):
    column: int
    letters: int
    probability: float | None
    kept: bool  # with its letters, so neither dropped nor masked


class TrustedRow(NamedTuple):
    name: Name
    letters: int
    probability: float | None


class Misfit(NamedTuple):
    """It is a row that fits badly."""

    name: Name
    probability: float
    other_strand_of: Name | None  # a row that its reverse complement aligns with


@dataclass(frozen=True, eq=False)
class LetterProbabilities:
    """It estimates the share of each letter's pairs that are right. Any mean is NaN where nothing was judged."""

    of_letters: NDArray[np.float32]  # by row and column
    known_letters: NDArray[np.int64]  # in each column

    @functools.cached_property
    def of_columns(self) -> NDArray[np.float64]:
        return _weighted_means(self.of_letters.T, weights=np.ones(len(self.of_letters), np.int64)).round(DECIMALS)

    @functools.cached_property
    def of_rows(self) -> NDArray[np.float64]:
        return self.of_rows_in(slice(None)).round(DECIMALS)

    def of_rows_in(self, columns: slice) -> NDArray[np.float64]:
        """A letter counts once for each of its pairs."""
        return _weighted_means(self.of_letters[:, columns], weights=self.known_letters[columns] - 1)

    @functools.cached_property
    def wrong_pairs(self) -> NDArray[np.float64]:
        """Return how many are expected in each column."""
        return np.nan_to_num(self._pairs * (1 - self.of_columns))

    @property
    def of_all_pairs(self) -> float:
        return 1 - float(self.wrong_pairs.sum() / self._pairs.sum())

    @property
    def _pairs(self) -> NDArray[np.int64]:
        return self.known_letters * (self.known_letters - 1) // 2


def _weighted_means(lines: NDArray[np.float32], weights: NDArray[np.int64]) -> NDArray[np.float64]:
    """Return the mean of each line, without its NaN."""
    sums = np.nansum(lines * weights.astype(np.float32), axis=1, dtype=np.float64)
    total_weights = np.einsum("ij,j->i", ~np.isnan(lines), weights)
    means: NDArray[np.float64] = sums / np.where(total_weights > 0, total_weights, np.nan)
    return means


@dataclass(frozen=True, eq=False)
class TrustResult:
    alignment: MultipleAlignment
    settings: Settings
    codons: CodonColumns | None
    probabilities: LetterProbabilities
    misfits: list[Misfit]
    aligned_pairs: int  # of rows
    is_a_sample: bool  # or else those are all the pairs that share a column
    calibrated_for: str  # a preset

    @property
    def columns(self) -> list[TrustedColumn]:
        letters = self.alignment.has_letter.sum(axis=0).tolist()
        values = zip(letters, _with_none(self.probabilities.of_columns), strict=True)
        return [TrustedColumn(number, *each) for number, each in enumerate(values, 1)]

    @property
    def per_sequence(self) -> list[TrustedRow]:
        names = [row.name for row in self.alignment.rows]
        letters = self.alignment.has_letter.sum(axis=1).tolist()
        return list(map(TrustedRow, names, letters, _with_none(self.probabilities.of_rows)))

    def is_doubtful(self, threshold: Fraction) -> NDArray[np.bool_]:
        """A column without a probability has no pair, so none that is wrong."""
        return self.probabilities.of_columns < float(threshold)

    def is_kept(self, threshold: Fraction) -> NDArray[np.bool_]:
        """With codons, a column is kept only if its whole codon is."""
        is_trusted = ~self.is_doubtful(threshold)
        if self.codons is None:
            return is_trusted
        is_kept = np.zeros_like(is_trusted)
        is_kept[self.codons.columns] = is_trusted[self.codons.columns].all(axis=1, keepdims=True)
        return is_kept

    def filtered_columns(self, threshold: Fraction) -> list[FilteredColumn]:
        is_kept = self.is_kept(threshold).tolist()
        return [FilteredColumn(*column, kept) for column, kept in zip(self.columns, is_kept, strict=True)]


def _with_none(probabilities: NDArray[np.float64]) -> list[float | None]:
    return [None if np.isnan(probability) else probability for probability in probabilities.tolist()]
