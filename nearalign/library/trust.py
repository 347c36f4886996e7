"""This module says which columns of a multiple alignment can be believed."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from nearalign.advice.multiple_alignments import note_misfits
from nearalign.analysis.trust.pairs import choose_pairs
from nearalign.batch.start import read_jobs, start_workers
from nearalign.core.feedback import flag
from nearalign.core.numbers import Number, read_share
from nearalign.core.records import Record, SequenceLike, as_record
from nearalign.core.workspace import Workspace
from nearalign.inputs.prepare_alignment import prepare_alignment
from nearalign.library.frames import FrameLayout
from nearalign.library.rows import Rows, Table
from nearalign.library.trust_result import measure, trust_result
from nearalign.results.filtering import Thresholds, filtered_rows
from nearalign.results.trust import FilteredColumn, TrustedColumn, TrustedRow, TrustResult
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.scoring.scheme import SchemeLike
from nearalign.settings import Choices

if TYPE_CHECKING:
    from nearalign.readers.source import File

AlignmentLike: TypeAlias = "File | Iterable[SequenceLike]"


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


def trust(
    alignment: AlignmentLike,
    scheme: SchemeLike | None = None,
    *,
    alphabet: str | None = None,
    genetic_code: int | str | None = None,
    model: str | os.PathLike[str] | None = None,
    max_memory: int | str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Trust:
    """Say which columns of a multiple alignment can be believed, from the posterior probabilities of its pairs of rows.

    Parameters
    ----------
    alignment : str, path, or list of rows
        A file in any format that `read_alignment` takes, or the rows with their gaps. A row is a str, a Seq, a
        SeqRecord or a Record. Biopython's MultipleSeqAlignment and Alignment will do too.
    scheme : str, path or Scheme, optional
        How to score a pair of rows. The default is "gonnet" for proteins, and "blastn" for nucleotides. The
        probabilities are calibrated for those, for "codons" and for "esm2".
    alphabet, genetic_code, model : optional
        As in Neighborhood.
    max_memory, jobs, scheduler : optional
        Where to do the work, and in how much memory, as in map_pairs.

    Returns
    -------
    Trust
        A sequence with a row for each column. It can also give the `filtered` alignment.

    Raises
    ------
    InputError
        If the file cannot be read, if there are fewer than two rows, or if they differ in length.
    SchemeError
        If the scheme is a distance, or has introns.
    MemoryLimitError
        If the alignment or a pair of rows needs more than `max_memory`.

    Examples
    --------
    The second row lacks one of three Gs, and nothing says which.

    >>> judged = trust(["ACTTGCATCAAGCTCAGGGTCATTCGAGCC", "ACTTGCATCAAGCTCAGG-TCATTCGAGCC"])
    >>> [column.column for column in judged if column.probability and column.probability < 0.9]
    [17, 18]
    """
    cores = read_jobs(jobs, scheduler)
    choices = Choices(
        bands=OPTIMAL_ONLY,
        scheme=scheme,
        alphabet=alphabet,
        genetic_code=genetic_code,
        model=model,
        max_memory=max_memory,
        cores=cores,
        workspace=Workspace(),
    )
    prepared = prepare_alignment(alignment if isinstance(alignment, str | os.PathLike) else _rows(alignment), choices)
    row_pairs = choose_pairs(prepared)
    with start_workers(min(cores, len(row_pairs)), scheduler) as workers:
        measures = measure(prepared, row_pairs, workers)
    result = trust_result(prepared, row_pairs, measures)
    note_misfits(result)
    return Trust(result)


def _rows(alignment: Iterable[SequenceLike]) -> list[Record]:
    """Biopython's Alignment gives its rows as plain text, and keeps their names with its `sequences`."""
    rows = list(alignment)
    names = [getattr(sequence, "id", None) for sequence in getattr(alignment, "sequences", rows)]
    return [
        as_record(row, name or f"row{number}") for number, (row, name) in enumerate(zip(rows, names, strict=True), 1)
    ]
