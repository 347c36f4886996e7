"""This module gives the chance that each column of an alignment is right."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from nearalign.core.feedback import flag
from nearalign.core.numbers import Number, read_share
from nearalign.inputs.letters_asked import LettersAsked, LettersLike
from nearalign.library.rows import PairRows, Table
from nearalign.results.confidence import (
    CONFIDENCE_COLUMNS,
    LIKELY_REGION_COLUMNS,
    ConfidenceResult,
    LikelyColumn,
    LikelyRegion,
)
from nearalign.results.numbered import NUMBERED_CONFIDENCE_COLUMNS, NumberedLikelyColumn, numbered


class Confidence(PairRows[LikelyColumn, ConfidenceResult]):
    """It holds the columns of one alignment, each with its posterior probability. `Neighborhood.confidence` makes one.

    It is a sequence of named tuples with the fields column, pos_a, pos_b, letter_a, letter_b and probability.

    Attributes
    ----------
    a, b : Record
        The two sequences.
    aligned_a, aligned_b : str
        The rows of the alignment that was judged.
    score : Fraction
        Its score.
    expected_right : float
        How many of its columns are expected to be right, which is the sum of their probabilities.
    temperature : float
        The T that was used, in units of score.
    """

    def __init__(self, result: ConfidenceResult) -> None:
        super().__init__(result, CONFIDENCE_COLUMNS)
        self.aligned_a = result.alignment.row_a
        self.aligned_b = result.alignment.row_b
        self.score = result.score
        self.expected_right = result.expected_right
        self.temperature = result.temperature.value

    def regions(self, min_probability: Number = "0.95") -> Table[LikelyRegion]:
        """Find the runs of columns that can be trusted.

        Parameters
        ----------
        min_probability : number, default 0.95
            The least probability of a column in a run.

        Returns
        -------
        list of named tuples
            Each has start_column, end_column, start_a, end_a, start_b, end_b and min_probability.

        Raises
        ------
        InputError
            If `min_probability` is not from 0 to 1.
        """
        regions = self.result.regions(read_share(min_probability, flag("min_probability")))
        return Table(regions, self._layout_of(LIKELY_REGION_COLUMNS))

    def masked(self, min_probability: Number = "0.95") -> tuple[str, str]:
        """Mask the columns that cannot be trusted, as `confidence --mask` does.

        Parameters
        ----------
        min_probability : number, default 0.95
            The least probability of a column that keeps its letters.

        Returns
        -------
        (str, str)
            The rows of a and b, with N or X for the other letters. Under a scheme with codons, they are whole codons
            in the direction in which they are read. Introns are left out, and stops and broken codons are masked too.

        Raises
        ------
        InputError
            If `min_probability` is not from 0 to 1.
        """
        return self.result.masked(read_share(min_probability, flag("min_probability")))

    def cells(self) -> Table[LikelyColumn]:
        """List every pair of letters with a probability of 0.001 or more, whether or not this alignment makes it.

        Returns
        -------
        list of named tuples
            With the same fields as the columns. `column` is None for a pair that this alignment does not make.
        """
        return Table(self.result.cells(), self._layout)

    def at(self, letters: LettersLike) -> Table[NumberedLikelyColumn]:
        """List the partners that some letters of a can have, as --at does.

        Parameters
        ----------
        letters : int, str or a list of those
            Positions in a, such as 57 or "57,102,190..195". For a chain of a structure, they are its residue numbers.

        Returns
        -------
        list of named tuples
            For each letter, its `cells`, and a row with a `pos_b` of None for having no partner. The likeliest
            comes first. They have the fields that `numbered` gives.

        Raises
        ------
        InputError
            If a has no such letter.
        """
        positions = LettersAsked.read(letters).positions_in(self.result.pair)
        return self._numbered(itertools.chain.from_iterable(self.result.partners_of(positions)))

    def numbered(self) -> Table[NumberedLikelyColumn]:
        """Give the columns with what their letters are called in a structure, and in a known alignment.

        Returns
        -------
        list of named tuples
            With the fields of the columns, and also `number_a`, `number_b` and `known_column`.
        """
        return self._numbered(self)

    def _numbered(self, rows: Iterable[LikelyColumn]) -> Table[NumberedLikelyColumn]:
        return Table(numbered(NumberedLikelyColumn, rows, self.result), self._layout_of(NUMBERED_CONFIDENCE_COLUMNS))
