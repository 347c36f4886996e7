"""This module presents what `trust` found."""

from __future__ import annotations

from nearalign.core.feedback import flag
from nearalign.core.numbers import Number, read_share
from nearalign.core.records import Record
from nearalign.library.frames import FrameLayout
from nearalign.library.rows import Rows, Table
from nearalign.results.filtering import Thresholds, filtered_rows
from nearalign.results.trust import FilteredColumn, TrustedColumn, TrustedRow, TrustResult


class Trust(Rows[TrustedColumn]):
    """It holds the columns of a multiple alignment, each with its probability. `trust` makes one.

    It is a sequence of named tuples with the fields column, letters and probability. The probability estimates the
    share of the column's pairs of letters that are right. It is None with fewer than two letters that are not N or X.

    Attributes
    ----------
    probability : float
        The same for all the pairs of letters in the alignment.
    per_sequence : list of named tuples
        The same for each row, with its `name`, `letters` and `probability`.
    misfits : list of named tuples
        The rows that fit badly, each with its `name` and `probability`. If it is on the wrong strand, `other_strand_of`
        names a row that its reverse complement aligns with.
    aligned_pairs : int
        How many pairs of rows were aligned.
    is_a_sample : bool
        Whether those are only a sample of the pairs. It is the same on every run.
    """

    def __init__(self, result: TrustResult) -> None:
        super().__init__(result.columns, FrameLayout.for_rows(TrustedColumn))
        self.result = result  # for use inside the package
        self.probability = result.probabilities.of_all_pairs
        self.per_sequence = Table(result.per_sequence, FrameLayout.for_rows(TrustedRow))
        self.misfits = result.misfits
        self.aligned_pairs = result.aligned_pairs
        self.is_a_sample = result.is_a_sample

    def filtered(self, min_probability: Number = 0, *, mask: Number = 0) -> list[Record]:
        """Drop or mask the columns that cannot be trusted.

        Parameters
        ----------
        min_probability : number, default 0
            The columns with a lower probability are dropped.
        mask : number, default 0
            The letters of the columns with a lower probability become N or X.

        Returns
        -------
        list of Record
            The rows, with their own names, order and case. Under a scheme with codons they are whole codons, and stops
            and broken codons are masked too.

        Raises
        ------
        InputError
            If a threshold is not from 0 to 1, or if no column would be left.
        """
        thresholds = Thresholds(read_share(min_probability, flag("min_probability")), read_share(mask, flag("mask")))
        return filtered_rows(self.result, thresholds)

    def kept(self, min_probability: Number) -> Table[FilteredColumn]:
        """Say which columns keep their letters at a threshold.

        Parameters
        ----------
        min_probability : number
            The threshold for dropping or for masking.

        Returns
        -------
        list of named tuples
            With the fields of the columns, and also `kept`.

        Raises
        ------
        InputError
            If `min_probability` is not from 0 to 1.
        """
        columns = self.result.filtered_columns(read_share(min_probability, flag("min_probability")))
        return Table(columns, FrameLayout.for_rows(FilteredColumn))

    def __repr__(self) -> str:
        rows = len(self.per_sequence)
        return f"<Trust: {rows:,} rows, {len(self):,} columns, {self.probability:.1%} of the pairs expected right>"
