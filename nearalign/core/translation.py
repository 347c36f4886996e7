"""This module translates the two rows of an alignment, in the frame of the coding sequence.

       M  K  F  G         Each residue stands over the middle letter of its codon.
a     ATGAAATTTGGG        The letters of the other sequence take their place in a codon from their partners.
b     ATGAAGT-TGGC        So b is back in frame after the frameshift, and only its broken codon has no residue.
       M  K     G
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment, Gap
from nearalign.core.genetic_code import CODON, translate
from nearalign.core.letters import reverse_complement
from nearalign.core.pair import Pair

NO_RESIDUE = " "


class Codon(NamedTuple):
    """It holds the indexes of its three columns, and its letters, both as they are read, and what it codes for."""

    columns: tuple[int, ...]
    letters: str
    residue: str

    @property
    def middle(self) -> int:
        return self.columns[1]


class Codons(NamedTuple):
    """It holds the whole codons of each row, in the order in which they are read."""

    of_a: list[Codon]
    of_b: list[Codon]


class CodingRows(NamedTuple):
    """It holds the two rows as they are aligned, and the number of coding letters that are read before them."""

    coding: str
    other: str
    coding_letters_before: int


def coding_rows(alignment: BareAlignment, pair: Pair) -> CodingRows:
    """The pair must have a reading frame."""
    assert pair.frame is not None
    if pair.frame.side == "a":
        return CodingRows(alignment.row_a, alignment.row_b, alignment.before_a)
    letters_before = pair.length_b - alignment.end_b if pair.is_read_backwards else alignment.before_b
    return CodingRows(alignment.row_b, alignment.row_a, letters_before)


def codons_of(alignment: BareAlignment, pair: Pair, introns: Sequence[Gap] = ()) -> Codons:
    """The pair must have a reading frame. The `introns` are in the order of the columns, and are spliced out."""
    frame = pair.frame
    assert frame is not None
    starts_of_exons = [0, *(intron.end for intron in introns)]
    ends_of_exons = [*(intron.start for intron in introns), len(alignment.row_a)]
    columns = [column for exon in map(range, starts_of_exons, ends_of_exons) for column in exon]
    if pair.is_read_backwards:
        columns.reverse()
    coding_row, other_row, coding_letters_before = coding_rows(alignment, pair)

    def codon_in(row: str, its_columns: tuple[int, ...], is_protein: bool) -> Codon:
        letters = "".join([row[column] for column in sorted(its_columns)])
        if is_protein:
            return Codon(its_columns, letters, letters[0].upper())
        if pair.is_read_backwards:
            letters = reverse_complement(letters)
        return Codon(its_columns, letters, translate(letters, frame.genetic_code))

    coding_columns = [column for column in columns if coding_row[column] != "-"]
    coding_phases = {column: index % CODON for index, column in enumerate(coding_columns, coding_letters_before)}
    other_phases = _phases_from_partners([column for column in columns if other_row[column] != "-"], coding_phases)
    coding = [codon_in(coding_row, each, frame.is_protein) for each in _whole_codons(coding_phases)]
    other = [codon_in(other_row, each, is_protein=False) for each in _whole_codons(other_phases)]
    return Codons(coding, other) if frame.side == "a" else Codons(other, coding)


def residue_row(codons: list[Codon], width: int) -> str:
    """Return a row of this many columns, with each residue in the middle column of its codon."""
    row = [NO_RESIDUE] * width
    for codon in codons:
        row[codon.middle] = codon.residue
    return "".join(row)


def translated_rows(alignment: BareAlignment, pair: Pair) -> tuple[str, str]:
    """Return the alignment of the two translations, with one column for each residue."""
    width = len(alignment.row_a)
    rows = [residue_row(codons, width) for codons in codons_of(alignment, pair)]
    columns = [column for column in zip(*rows, strict=True) if column != (NO_RESIDUE, NO_RESIDUE)]
    row_a = "".join([residue_a for residue_a, _ in columns])
    row_b = "".join([residue_b for _, residue_b in columns])
    return row_a.replace(NO_RESIDUE, "-"), row_b.replace(NO_RESIDUE, "-")


def _phases_from_partners(columns: list[int], coding_phases: dict[int, int]) -> dict[int, int]:
    """A phase is a letter's place in its codon: 0, 1 or 2. A letter with no partner follows on from the one before."""
    first_paired = next((index for index, column in enumerate(columns) if column in coding_phases), None)
    if first_paired is None:
        return {}
    phase = coding_phases[columns[first_paired]] - first_paired - 1
    phases = {}
    for column in columns:
        phase = coding_phases.get(column, (phase + 1) % CODON)
        phases[column] = phase
    return phases


def _whole_codons(phases: dict[int, int]) -> Iterator[tuple[int, ...]]:
    """Yield the columns of each three letters in a row that have the phases 0, 1 and 2."""
    columns: list[int] = []
    for column, phase in phases.items():
        if phase != len(columns):
            columns = []
        if phase == len(columns):
            columns.append(column)
        if len(columns) == CODON:
            yield tuple(columns)
            columns = []
