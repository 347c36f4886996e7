"""This module defines the columns of one alignment, each with its posterior probability.

These are the only floating-point results.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.results.columns import Columns, Position
from nearalign.results.masking import masked_rows
from nearalign.results.pair import PairResult
from nearalign.results.runs import trusted_runs
from nearalign.scoring.temperature import Temperature

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

LEAST_LISTED = 0.001
BEST_ALIGNMENT = "the best alignment"  # as the subject of a result


class LikelyColumn(NamedTuple):
    """It holds a column of an alignment, and the chance that it is right.

    Attributes
    ----------
    column : int or None
        Its number in the alignment, from 1. It is None for a pair of letters that the alignment does not make.
    pos_a, pos_b : int or None
        The positions of its letters, from 1, or None for a gap.
    letter_a, letter_b : str
        Its letters, or - for a gap.
    probability : float
        The posterior probability that these letters are paired, or that this letter is against a gap.
    """

    column: Position
    pos_a: Position
    pos_b: Position
    letter_a: str
    letter_b: str
    probability: float


class LikelyRegion(NamedTuple):
    """It is a run of likely columns.

    Attributes
    ----------
    start_column, end_column : int
        Its first and last column.
    start_a, end_a, start_b, end_b : int or None
        Its stretch of each sequence, or None where it has only gaps.
    min_probability : float
        That of its least likely column.
    """

    start_column: int
    end_column: int
    start_a: int | None
    end_a: int | None
    start_b: int | None
    end_b: int | None
    min_probability: float


@dataclass(slots=True)
class ConfidenceResult(PairResult[LikelyColumn]):
    """`rows` are the columns of `alignment`, which has this `score`, and which reports call `subject`."""

    temperature: Temperature
    best: BareAlignment
    alignment: BareAlignment
    subject: str
    score: Fraction
    likely_pairs: "NDArray[np.void]"  # pos_a and pos_b as aligned, and probability, from LEAST_LISTED up

    @property
    def expected_right(self) -> float:
        return math.fsum(column.probability for column in self.rows)

    @property
    def expected_right_pairs(self) -> float:
        return math.fsum(column.probability for column in self.rows if column.pos_a and column.pos_b)

    def regions(self, min_probability: Fraction) -> list[LikelyRegion]:
        threshold = float(min_probability)
        return [
            LikelyRegion(*run.extent, min_probability=min(column.probability for column in run.columns))
            for run in trusted_runs(self.rows, lambda column: column.probability >= threshold)
        ]

    def masked(self, min_probability: Fraction) -> tuple[str, str]:
        threshold = float(min_probability)
        is_trusted = [column.probability >= threshold for column in self.rows]
        return masked_rows(self.alignment, is_trusted, self.pair, self.settings)

    def cells(self) -> list[LikelyColumn]:
        numbers = self.alignment.column_numbers()
        letters_a = self.pair.letters_a
        letters_b = self.pair.letters_b
        cells = []
        for aligned_pos_a, aligned_pos_b, probability in self.likely_pairs.tolist():
            pos_a = self.pair.position_in_a(aligned_pos_a)
            pos_b = self.pair.position_in_b(aligned_pos_b)
            letter_a = letters_a[aligned_pos_a - 1]
            letter_b = letters_b[aligned_pos_b - 1]
            number = numbers.get((aligned_pos_a, aligned_pos_b))
            cells.append(LikelyColumn(number, pos_a, pos_b, letter_a, letter_b, probability))
        return cells


CONFIDENCE_COLUMNS = Columns(LikelyColumn)
LIKELY_REGION_COLUMNS = Columns(LikelyRegion)
