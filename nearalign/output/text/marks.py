"""This module gives what is drawn with the rows of an alignment: a mark between them, and their translations.

          M  K  F  G
a      1 ATGAAATTTGGG 12
         |||||.|!|||.
b      1 ATGAAGT-TGGC 11
          M  K     G
"""

from typing import NamedTuple

from nearalign.core import cigar
from nearalign.core.alignment import BareAlignment
from nearalign.core.genetic_code import CODON
from nearalign.core.letters import LETTERS, encode
from nearalign.core.pair import Pair, Side
from nearalign.core.translation import NO_RESIDUE, residue_row
from nearalign.results.genes import GeneReader, GeneReading
from nearalign.scoring.gene_costs import GeneCosts
from nearalign.settings import Settings

MATCH = "|"
INTRON = "~"
_SIMILAR = ":"
_MISMATCH = "."
_FRAMESHIFT = "!"
_GAP = " "
_MARKS_OF_OPERATIONS = {
    cigar.MATCH: MATCH,
    cigar.MISMATCH: _MISMATCH,
    cigar.INSERTION: _GAP,
    cigar.DELETION: _GAP,
    cigar.INTRON: INTRON,
}


class Marks(NamedTuple):
    """Each has a character for every column. Without codons, the two rows of residues are empty.

    Those of a protein take the place of its row, in which each comes three times. So they show its gaps too.
    """

    between: str
    residues_a: str = ""
    residues_b: str = ""

    def part(self, columns: slice) -> "Marks":
        return Marks(self.between[columns], self.residues_a[columns], self.residues_b[columns])


class Marker:
    """It marks the alignments of one pair. It has `genes` under a scheme with codons or introns."""

    def __init__(self, pair: Pair, settings: Settings) -> None:
        self._pair = pair
        self._settings = settings
        scheme = settings.scheme
        self.genes = GeneReader(pair, settings.costs) if scheme.is_for_genes else None
        has_a_matrix = scheme.matrix is not None or pair.protein_side is not None
        self._marks_similar = has_a_matrix and scheme.kind == "similarity"

    @property
    def legend(self) -> str:
        entries = [f"{MATCH} match"]
        if self._marks_similar:
            entries.append(f"{_SIMILAR} scores above 0")
        entries.append(f"{_MISMATCH} mismatch")
        if self._settings.scheme.codons:
            entries.append(f"{_FRAMESHIFT} frameshift")
        if self._settings.scheme.introns:
            entries.append(f"{INTRON} intron")
        return ", ".join(entries)

    def marks(self, alignment: BareAlignment) -> Marks:
        if self.genes is None:
            return Marks(self._of_letters(alignment))
        reading = self.genes.read(alignment)
        between = self._of_genes(alignment, reading, self.genes.costs)
        if reading.codons is None:
            return Marks(between)
        residues = {"a": reading.codons.of_a, "b": reading.codons.of_b}
        rows = {side: residue_row(codons, len(between)) for side, codons in residues.items()}
        if protein_side := self._pair.protein_side:
            rows[protein_side] = _each_residue_once(alignment, protein_side)
        return Marks(between, rows["a"], rows["b"])

    def _of_letters(self, alignment: BareAlignment) -> str:
        costs = self._settings.costs
        codes_a = encode(alignment.row_a, self._settings.alphabet)
        codes_b = encode(alignment.row_b, self._settings.alphabet)
        size = len(LETTERS)
        marks = []
        for code_a, code_b in zip(codes_a, codes_b, strict=True):
            if code_a >= size or code_b >= size:
                marks.append(_GAP)
            elif costs.matching[code_a * size + code_b]:
                marks.append(MATCH)
            elif self._marks_similar and costs.pairs[code_a * size + code_b] < 0:
                marks.append(_SIMILAR)
            else:
                marks.append(_MISMATCH)
        return "".join(marks)

    def _of_genes(self, alignment: BareAlignment, reading: GeneReading, costs: GeneCosts) -> str:
        marks = [_MARKS_OF_OPERATIONS[operation] for operation in reading.operations]
        for _, _, gap in reading.frameshifts:
            marks[gap.start : gap.end] = _FRAMESHIFT * gap.length
        if self._marks_similar:
            for column, step in enumerate(alignment.steps()):
                if marks[column] == _MISMATCH and costs.genes.cost_of_pair(step.used_a - 1, step.used_b - 1) < 0:
                    marks[column] = _SIMILAR
        return "".join(marks)


def _each_residue_once(alignment: BareAlignment, side: Side) -> str:
    """Return the protein's row, with each residue only in the middle one of its three columns."""
    row, letters_before = (
        (alignment.row_a, alignment.before_a) if side == "a" else (alignment.row_b, alignment.before_b)
    )
    shown = []
    for letter in row:
        is_shown = letter == "-" or letters_before % CODON == 1
        shown.append(letter if is_shown else NO_RESIDUE)
        letters_before += letter != "-"
    return "".join(shown)
