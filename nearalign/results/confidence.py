"""This module defines the columns of one alignment, each with its posterior probability.

These are the only floating-point results.
"""

import math
from collections.abc import Sequence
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
# Well inside the promised 10^-6, and coarse enough to hide rounding errors.
DECIMALS = 8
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


class PairedLetters(NamedTuple):
    """It has the chance that a letter of a is paired. That is next to nothing outside the stretch that it holds."""

    before: int
    chances: "NDArray[np.float64]"

    def chance_of_none(self, position: int) -> float:
        index = position - self.before - 1
        paired = float(self.chances[index]) if 0 <= index < len(self.chances) else 0.0
        return round(max(1 - paired, 0.0), DECIMALS)


@dataclass(slots=True)
class ConfidenceResult(PairResult[LikelyColumn]):
    """`rows` are the columns of `alignment`, which has this `score`, and which reports call `subject`."""

    temperature: Temperature
    best: BareAlignment
    alignment: BareAlignment
    subject: str
    score: Fraction
    likely_pairs: "NDArray[np.void]"  # pos_a and pos_b as aligned, and probability, from LEAST_LISTED up
    paired: PairedLetters
    partners: Sequence[list[LikelyColumn]] = ()  # for each letter that --at asks about
    known_columns: Sequence[int] = ()  # for each column of a known alignment, its number in the file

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

    def partners_of(self, positions: Sequence[int]) -> list[list[LikelyColumn]]:
        """For each of these letters of a, as aligned, return its cells and a row for none, the likeliest first."""
        by_letter: dict[int, list[LikelyColumn]] = {position: [] for position in positions}
        for position, cell in zip(self.likely_pairs["pos_a"].tolist(), self.cells(), strict=True):
            if position in by_letter:
                by_letter[position].append(cell)

        numbers = self.alignment.numbers_of_deletions()
        letters_a = self.pair.letters_a
        for position, cells in by_letter.items():
            pos_a = self.pair.position_in_a(position)
            chance = self.paired.chance_of_none(position)
            cells.append(LikelyColumn(numbers.get(position), pos_a, None, letters_a[position - 1], "-", chance))
            cells.sort(key=lambda cell: -cell.probability)
        return list(by_letter.values())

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
