"""This module says which columns of a multiple alignment can be believed."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from nearalign.batch.start import read_jobs, start_workers
from nearalign.core.records import Record, SequenceLike, as_record
from nearalign.core.workspace import Workspace
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.scoring.scheme import SchemeLike
from nearalign.settings import Choices

if TYPE_CHECKING:
    from nearalign.library.trusted_columns import Trust
    from nearalign.readers.source import File

AlignmentLike: TypeAlias = "File | Iterable[SequenceLike]"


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
    # These import NumPy, which the rest of the library can start without.
    from nearalign.advice.multiple_alignments import note_misfits
    from nearalign.analysis.trust.pairs import choose_pairs
    from nearalign.inputs.prepare_alignment import prepare_alignment
    from nearalign.library.trust_result import measure, trust_result
    from nearalign.library.trusted_columns import Trust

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
