"""This module checks a multiple alignment and the user's choices, for `trust`."""

import dataclasses
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nearalign.core.codon_columns import CodonColumns, find_codon_columns
from nearalign.core.feedback import flag
from nearalign.core.genetic_code import CODON
from nearalign.core.multiple_alignment import MultipleAlignment
from nearalign.core.names import with_distinct_names
from nearalign.core.records import GAP_CHARACTERS, Record, ready_to_align, ungapped
from nearalign.errors import InputError, SchemeError
from nearalign.inputs.pairing import Pairing
from nearalign.inputs.prepare import checked_workload
from nearalign.inputs.workload import Workload
from nearalign.readers.alignments import read_rows
from nearalign.readers.room import Room
from nearalign.readers.source import File, file_label
from nearalign.scoring.costs import costs_of
from nearalign.scoring.ends import GLOBAL
from nearalign.scoring.genes import CODON_PRESET
from nearalign.scoring.presets import DEFAULT_PRESETS_FOR_TRUST
from nearalign.scoring.scheme import use_a_similarity
from nearalign.settings import Choices, Settings

if TYPE_CHECKING:
    from nearalign.inputs.scores.choosing import Scorer

_BYTES_OF_A_CELL = 24  # its character, its flags and its probability, and their copies
_WITH_AN_ALIGNER = "first align them with a program such as MAFFT or MUSCLE"


@dataclass(frozen=True)
class PreparedAlignment:
    alignment: MultipleAlignment
    settings: Settings
    input_files: list[File]
    scorer: "Scorer | None"  # of a language model
    codons: CodonColumns | None  # under a scheme with codons
    is_aligned: NDArray[np.bool_]  # the letters that the pairs of rows are aligned with
    is_judged: NDArray[np.bool_]  # those of them that are not N or X


def prepare_alignment(given: File | list[Record], choices: Choices) -> PreparedAlignment:
    """It is given as a file, or as its rows."""
    room = Room(choices.max_memory)
    label = "the alignment" if isinstance(given, list) else file_label(given)
    rows = given if isinstance(given, list) else _rows_in_file(given, room)
    _check_rows(rows, label)
    room.hold(_BYTES_OF_A_CELL * len(rows) * len(rows[0].letters), label)
    alignment = MultipleAlignment(label, with_distinct_names(rows))

    # A row of nothing but gaps is usual where a species lacks a gene.
    sequences = [ready_to_align(row) for row in alignment.rows if ungapped(row.letters)]
    if len(sequences) < 2:
        raise InputError(f"{label} has fewer than two rows with letters; give an alignment of two or more sequences")
    files = [] if isinstance(given, list) else [given]
    workload = checked_workload(Pairing.among(sequences, files, room.held), choices, DEFAULT_PRESETS_FOR_TRUST)
    _check_scheme(workload, sequences)

    settings = dataclasses.replace(workload.settings, ends=GLOBAL)  # each pair of rows frees the ends that it needs
    if settings.alphabet == "nucleotide":
        costs = costs_of(settings.scheme, settings.alphabet, settings.iupac, n_is_unknown=True)
        settings = dataclasses.replace(settings, costs=costs)
    codons = find_codon_columns(alignment, settings.genetic_code) if settings.scheme.codons else None
    is_aligned = alignment.has_letter if codons is None else _from_the_first_whole_codon(alignment, codons)
    is_judged = is_aligned & ~alignment.is_unknown(settings.alphabet)
    if not (is_judged.sum(axis=0) > 1).any():
        raise InputError(f"no column of {label} has two known letters, so there is nothing to judge; check the file")
    return PreparedAlignment(alignment, settings, workload.input_files, workload.scorer, codons, is_aligned, is_judged)


def _rows_in_file(file: File, room: Room) -> list[Record]:
    alignments = read_rows(file, room)
    if len(alignments) > 1:
        raise InputError(f"{file_label(file)} has {len(alignments):,} alignments; give each a file of its own")
    return alignments[0]


def _check_rows(rows: list[Record], label: str) -> None:
    for row in rows:
        if row.problem:
            raise row.problem
    if len(rows) < 2:
        count = "only one row" if rows else "no rows"
        raise InputError(f"{label} has {count}; give an alignment of two or more sequences")

    first = rows[0]
    other = next((row for row in rows if len(row.letters) != len(first.letters)), None)
    if other is None:
        return
    lengths = f"{first.name} has {len(first.letters):,} columns, and {other.name} has {len(other.letters):,}"
    if any(gap in row.letters for row in rows for gap in GAP_CHARACTERS):
        raise InputError(
            f"the rows of {label} differ in length: {lengths}; check that the file is whole, and holds one alignment"
        )
    raise InputError(f"the sequences of {label} are not aligned: they have no gaps, {lengths}; {_WITH_AN_ALIGNER}")


def _check_scheme(workload: Workload, sequences: list[Record]) -> None:
    scheme = workload.settings.scheme
    if scheme.kind == "distance":
        raise SchemeError(f"{scheme.name} is a distance, which favours rows that hardly overlap; {use_a_similarity()}")
    if scheme.introns:
        raise SchemeError(
            f"{scheme.name} is for a gene against its transcript; "
            f"for coding sequences use {flag('preset', CODON_PRESET)}, and otherwise leave it out"
        )
    for sequence in sequences:
        if problem := workload.problem_of(sequence):
            raise problem
        if workload.frames and workload.frames.of(sequence, sequence).is_protein:
            raise InputError(
                f"{sequence.place} is read as a protein, but under {scheme.name} every row must be a coding "
                f"sequence; leave out {flag('preset')}, or give the alignment of the codons"
            )


def _from_the_first_whole_codon(alignment: MultipleAlignment, codons: CodonColumns) -> NDArray[np.bool_]:
    """A pair's coding sequence is read from its first letter, but a fragment may start inside a codon."""
    is_aligned = alignment.has_letter.copy()
    for row in is_aligned:
        first_columns = np.flatnonzero(row)[:CODON]
        if len(first_columns):
            skipped = -codons.phases[first_columns[0]] % CODON
            row[first_columns[:skipped]] = False
    return is_aligned
