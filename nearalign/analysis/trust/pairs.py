"""This module chooses the pairs of rows to align. With many rows it takes a sample, so the time grows only linearly.

The rows are shuffled by a hash of their letters, and set in a ring. Each is paired with its nearest neighbours there.
So the sample is the same on every run, whatever the order and the names of the rows.
"""

import hashlib
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from nearalign.core.letters import as_bases, reverse_complement
from nearalign.core.multiple_alignment import GAP, as_text
from nearalign.core.pair import KnownRows, Pair, ReadingFrame
from nearalign.core.records import Record
from nearalign.inputs.prepare_alignment import PreparedAlignment

PAIRS_FOR_A_ROW = 10  # so each has twice as many partners
LEAST_PAIRS = 1000  # up to 45 rows, those are all the pairs
LEAST_PAIRS_OF_A_COLUMN = 28  # all those of eight letters

# It holds the indexes of two rows.
RowPair: TypeAlias = tuple[int, int]


def choose_pairs(prepared: PreparedAlignment) -> list[RowPair]:
    """Every pair shares a column. They come row by row, so that few rows are unfinished at any time."""
    rows = _shuffled_rows(prepared)
    is_judged = prepared.is_judged[rows]
    sample = _Sample(is_judged)
    everywhere = range(len(rows))
    for pair in itertools.islice(_round_the_ring(everywhere), _size_of_the_sample(len(rows))):
        sample.add(pair)

    # An insertion that a few rows share may have been missed.
    letters = is_judged.sum(axis=0)
    wanted_pairs = np.minimum(letters * (letters - 1) // 2, LEAST_PAIRS_OF_A_COLUMN)
    while len(thin_columns := np.flatnonzero(sample.pairs_in_column < wanted_pairs)):
        column = thin_columns[letters[thin_columns].argmin()]  # its pairs often serve the fuller columns too
        candidates = _round_the_ring(np.flatnonzero(is_judged[:, column]).tolist())
        while sample.pairs_in_column[column] < wanted_pairs[column]:
            sample.add(next(candidates))

    # So may a fragment that few others overlap.
    for place in sorted(set(everywhere).difference(*sample.pairs)):
        shared_columns = is_judged[:, is_judged[place]].sum(axis=1)
        shared_columns[place] = -1
        sample.add((place, int(shared_columns.argmax())))
    return [_coding_one_first(rows[first], rows[second], prepared) for first, second in sorted(sample.pairs)]


def is_a_sample(prepared: PreparedAlignment) -> bool:
    row_count = int(prepared.is_judged.any(axis=1).sum())
    return _size_of_the_sample(row_count) < math.comb(row_count, 2)


def _size_of_the_sample(row_count: int) -> int:
    return max(LEAST_PAIRS, PAIRS_FOR_A_ROW * row_count)


class _Sample:
    """Its pairs are of places in the ring."""

    def __init__(self, is_judged: NDArray[np.bool_]) -> None:
        self._is_judged = is_judged
        self.pairs: set[RowPair] = set()
        self.pairs_in_column = np.zeros(is_judged.shape[1], np.int64)

    def add(self, pair: RowPair) -> None:
        first, second = sorted(pair)
        is_shared = self._is_judged[first] & self._is_judged[second]
        if (first, second) not in self.pairs and is_shared.any():
            self.pairs.add((first, second))
            self.pairs_in_column += is_shared


def _round_the_ring(places: Sequence[int]) -> Iterator[RowPair]:
    """Yield the neighbours, then those that are two apart, and so on, until every pair has come."""
    for distance in range(1, len(places) // 2 + 1):
        for index, place in enumerate(places):
            yield place, places[(index + distance) % len(places)]


def _shuffled_rows(prepared: PreparedAlignment) -> list[int]:
    """Return those that have a letter to judge. Their case and their strand do not matter."""

    def key(row: int) -> tuple[bytes, bytes]:
        letters = sequence_of(prepared, row).letters.upper()
        if prepared.settings.alphabet == "nucleotide":
            bases = as_bases(letters)
            letters = min(bases, reverse_complement(bases))
        return hashlib.sha256(letters.encode()).digest(), np.packbits(prepared.is_aligned[row]).tobytes()

    return sorted(np.flatnonzero(prepared.is_judged.any(axis=1)).tolist(), key=key)


def _coding_one_first(first: int, second: int, prepared: PreparedAlignment) -> RowPair:
    """Under codons only b may have frameshifts, so a is the one with fewer faults."""
    codons = prepared.codons
    if codons is not None and codons.faults[second] < codons.faults[first]:
        return second, first
    return first, second


def sequence_of(prepared: PreparedAlignment, row: int) -> Record:
    letters = prepared.alignment.characters[row, prepared.is_aligned[row]]
    return Record(prepared.alignment.rows[row].name, as_text(letters))


def pairs_to_align(prepared: PreparedAlignment, row_pairs: list[RowPair]) -> Iterator[Pair]:
    """Yield each with its two rows as its known alignment. A language model embeds each sequence once."""
    settings = prepared.settings
    frame = ReadingFrame("a", False, settings.genetic_code) if prepared.codons else None
    sequences = {row: sequence_of(prepared, row) for row in sorted(set().union(*row_pairs))}
    if prepared.scorer:
        prepared.scorer.get_ready(sequences.values)
    for row_a, row_b in row_pairs:
        a = sequences[row_a]
        b = sequences[row_b]
        scores = prepared.scorer.scores_of(a, b) if prepared.scorer else None
        yield Pair(a, b, known=_rows_of(prepared, [row_a, row_b]), scores=scores, frame=frame)


def _rows_of(prepared: PreparedAlignment, rows: list[int]) -> KnownRows:
    """Leave out the columns in which both have a gap."""
    is_aligned = prepared.is_aligned[rows]
    characters = np.where(is_aligned, prepared.alignment.characters[rows], GAP)
    row_a, row_b = characters[:, is_aligned.any(axis=0)]
    return KnownRows(as_text(row_a), as_text(row_b))
