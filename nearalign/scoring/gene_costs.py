"""This module defines the costs of one pair, under a scheme with codons or introns.

On the minus strand b is turned round, and a is not. So the signals of an intron, and the codons of a coding b, are then
read backwards and complemented. The forward algorithm mirrors both sequences, and so reads backwards once more.
"""

import functools
import itertools
from array import array
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment, Gap
from nearalign.core.cigar import DELETION, INSERTION, INTRON, MATCH, MISMATCH
from nearalign.core.genetic_code import CODON, UNKNOWN_RESIDUE, residue_of_each_codon
from nearalign.core.letters import LETTERS, encode, reverse_complement
from nearalign.core.pair import Pair, ReadingFrame
from nearalign.errors import NoAlignmentError
from nearalign.scoring._gene_scorer import GC_DONOR, OTHER_SIGNAL, USUAL_SIGNAL, GeneScorer, translate_every_triplet
from nearalign.scoring.costs import Costs, IntronCosts
from nearalign.scoring.ends import Ends

BYTES_OF_A_LETTER = 4  # its residue, and the copies that are made on the way

_UNKNOWN = bytes([LETTERS.index(UNKNOWN_RESIDUE)])
_NO_LETTER_SCORES = array("q", [0] * len(LETTERS) ** 2)
_DONORS = {"GT": USUAL_SIGNAL, "GC": GC_DONOR}
_ACCEPTORS = {"AG": USUAL_SIGNAL}


class CodonTables(NamedTuple):
    """_gene_scorer.pxd explains these."""

    a_is_coding: bool
    is_protein: bool
    is_backwards: bool
    first_phase: int
    residues: bytes
    triplets: bytes


class IntronTables(NamedTuple):
    """_gene_scorer.pxd explains these."""

    first_signals: bytes
    last_signals: bytes
    always_intron_from: int


class Layout(NamedTuple):
    """It says how the two sequences lie in the matrix."""

    frame: ReadingFrame | None
    is_reverse_strand: bool
    circle: int | None  # the length of a, if it is a circle; its triplets then go on past the cut
    is_mirrored: bool = False


class _Direction(NamedTuple):
    is_complemented: bool
    is_backwards: bool

    def as_aligned(self, letters: str) -> bytes:
        """Return the codes of a codon or a signal, as they lie in the matrix."""
        if self.is_complemented:
            letters = reverse_complement(letters)[::-1]
        return encode(letters[::-1] if self.is_backwards else letters, "nucleotide")


class GeneCosts(Costs):
    """The scheme's costs, but `genes` prices the pairs and the gaps. The letter codes are as they are aligned."""

    genes: GeneScorer

    def __init__(self, of_the_scheme: Costs, a: bytes, b: bytes, layout: Layout) -> None:
        vars(self).update(vars(of_the_scheme))
        self._of_the_scheme = of_the_scheme
        self._a = a
        self._b = b
        self.layout = layout

        codon_tables = None
        if layout.frame is not None:
            codon_tables = _codon_tables(a, b, layout.frame, layout)
            self._take_in_the_codons(codon_tables)
        intron_tables = None
        if self.introns is not None:
            direction = _Direction(layout.is_reverse_strand, layout.is_reverse_strand != layout.is_mirrored)
            first_signals, last_signals = _signal_tables(direction)
            intron_tables = IntronTables(first_signals, last_signals, self._always_intron_from(self.introns))
        self.genes = GeneScorer(a, b, self, codon_tables, intron_tables)

    @classmethod
    def of_pair(cls, of_the_scheme: Costs, pair: Pair) -> "GeneCosts":
        a = encode(pair.letters_a, pair.alphabet_of("a"))
        b = encode(pair.letters_b, pair.alphabet_of("b"))
        return cls(of_the_scheme, a, b, Layout(pair.frame, pair.is_reverse_strand, pair.cut and len(a)))

    def going_round_again(self, a: bytes, b: bytes) -> Costs:
        return GeneCosts(self._of_the_scheme, a, b, self.layout)

    def on_the_other_strand(self, b: bytes) -> Costs:
        layout = self.layout._replace(is_reverse_strand=not self.layout.is_reverse_strand)
        return GeneCosts(self._of_the_scheme, self._a, b, layout)

    def mirrored(self) -> Costs:
        layout = self.layout._replace(is_mirrored=not self.layout.is_mirrored)
        return GeneCosts(self._of_the_scheme, self._a[::-1], self._b[::-1], layout)

    def of_pairs(self, alignment: BareAlignment) -> int:
        partners = alignment.partners().items()
        return sum(self.genes.cost_of_pair(position_a - 1, position_b - 1) for position_a, position_b in partners)

    def of_gaps(self, alignment: BareAlignment, ends: Ends) -> int:
        total = 0
        for gap in alignment.gaps(ends.shows_overhangs):
            cost = self.genes.cost_of_gap(gap)
            if cost is None:
                assert self.codons is not None
                is_a_frameshift = gap.length % CODON and self.codons.frameshift is None
                fault = "shifts the frame" if is_a_frameshift else "splits a codon"
                raise NoAlignmentError(
                    f"the known alignment's gap of {gap.length:,} at column {gap.start + 1:,} {fault}, which the "
                    "scheme forbids; give that a price in place of forbid"
                )
            total += cost
        return total

    def operations_of(self, alignment: BareAlignment) -> str:
        """Return the operation that each column has in a CIGAR."""
        operations: list[str] = []
        row, column = alignment.before_a, alignment.before_b
        introns = []
        for gap in alignment.gaps():
            operations += self._operations_of_pairs(row, column, gap.start - len(operations))
            if self.genes.is_intron(gap):
                introns.append(gap)
                operations += INTRON * gap.length
            else:
                operations += (DELETION if gap.is_deletion else INSERTION) * gap.length
            row, column = gap.end_a, gap.end_b
        operations += self._operations_of_pairs(row, column, len(alignment.row_a) - len(operations))
        if self.has_spliced_residues:
            for intron in introns:
                self._judge_the_split_codon(intron, operations)
        return "".join(operations)

    @property
    def has_spliced_residues(self) -> bool:
        """Say whether b is a protein, whose codons an intron can split."""
        return self.introns is not None and self.layout.frame is not None and self.layout.frame.is_protein

    def _operations_of_pairs(self, row: int, column: int, count: int) -> list[str]:
        return [MATCH if self.genes.is_match(row + step, column + step) else MISMATCH for step in range(count)]

    def _judge_the_split_codon(self, intron: Gap, operations: list[str]) -> None:
        """Each half of it scores as a triplet that runs into the intron. But it matches if it does once spliced."""
        before = intron.before_b % CODON  # the codon's letters on each side of the intron
        after = -before % CODON
        columns = [*range(intron.start - before, intron.start), *range(intron.end, intron.end + after)]
        columns = [column for column in columns if 0 <= column < len(operations)]  # a site can end inside the codon
        is_a_match = self.matches_once_spliced(intron.before_a, intron.end_a, intron.before_b)
        if is_a_match is not None and all(operations[column] in (MATCH, MISMATCH) for column in columns):
            for column in columns:
                operations[column] = MATCH if is_a_match else MISMATCH

    def matches_once_spliced(self, before_a: int, end_a: int, before_b: int) -> bool | None:
        """Judge the codon that an intron splits. Return None if it splits none, or if a has too few letters."""
        assert self.layout.frame is not None
        before = before_b % CODON
        after = -before % CODON
        end_of_the_exon = self._a[max(0, before_a - before) : before_a]
        start_of_the_next = self._a[end_a : end_a + after]
        triplet = end_of_the_exon + start_of_the_next
        if len(triplet) < CODON:
            return None
        direction = _Direction(
            is_complemented=self.layout.is_reverse_strand, is_backwards=self.layout.is_reverse_strand
        )
        (residue,) = translate_every_triplet(triplet, _triplet_table(self.layout.frame.genetic_code, direction))
        return residue == self._b[before_b]

    def _take_in_the_codons(self, tables: CodonTables) -> None:
        """Set the bounds on the cost of pairs, which now depend on the residues of the coding sequence."""
        assert self.codons is not None
        if tables.is_protein:
            self.pairs = _NO_LETTER_SCORES
        size = len(LETTERS)
        least_letters = min(self.pairs)
        least_by_residue = {}
        for residue in set(tables.residues):
            of_a = self.codons.residues[residue * size : (residue + 1) * size]
            of_b = self.codons.residues[residue::size]
            least_by_residue[residue] = least_letters + min(of_a if tables.a_is_coding else of_b)
        self.least_pair = min(least_by_residue.values())
        self.least_of_all_pairs = sum(
            min(0, cost) * tables.residues.count(residue) for residue, cost in least_by_residue.items()
        )

    def _always_intron_from(self, introns: IntronCosts) -> int:
        """Return the length from which w(k) is no less than the price of any intron, or one that a cannot hold."""
        gap_open, gap_extend = self.pieces[0]
        too_long = len(self._a) + 1
        if gap_open >= introns.highest_cost:
            return min(introns.min_length, too_long)
        if gap_extend == 0:
            return too_long
        crossing = -((gap_open - introns.highest_cost) // gap_extend)
        return min(max(introns.min_length, crossing), too_long)


def _codon_tables(a: bytes, b: bytes, frame: ReadingFrame, layout: Layout) -> CodonTables:
    a_is_coding = frame.side == "a"
    coding, other = (a, b) if a_is_coding else (b, a)
    is_turned_round = layout.is_reverse_strand and not a_is_coding
    direction = _Direction(is_turned_round, is_turned_round != layout.is_mirrored)
    table = _triplet_table(frame.genetic_code, direction)

    # Read backwards, the last codon comes first, and it may lack some letters.
    first_phase = -len(coding) % CODON if direction.is_backwards else 0
    residues = coding
    if not frame.is_protein:
        by_codon = translate_every_triplet(_UNKNOWN * first_phase + coding + _UNKNOWN * 2, table)[::CODON]
        by_letter = bytearray(CODON * len(by_codon))
        for phase in range(CODON):
            by_letter[phase::CODON] = by_codon
        residues = bytes(by_letter[first_phase : first_phase + len(coding)])

    before = after = _UNKNOWN * 2
    if layout.circle:
        before = bytes(a[index % layout.circle] for index in (-2, -1))
        after = bytes(a[index % layout.circle] for index in (len(a), len(a) + 1))
    triplets = translate_every_triplet(before + other + after, table)
    return CodonTables(a_is_coding, frame.is_protein, direction.is_backwards, first_phase, residues, triplets)


@functools.cache
def _triplet_table(genetic_code: int, direction: _Direction) -> bytes:
    size = len(LETTERS)
    table = bytearray(_UNKNOWN * size**CODON)
    for codon, residue in residue_of_each_codon(genetic_code).items():
        first, second, third = direction.as_aligned(codon)
        table[(first * size + second) * size + third] = LETTERS.index(residue)
    return bytes(table)


@functools.cache
def _signal_tables(direction: _Direction) -> tuple[bytes, bytes]:
    """Return the kinds of signal for an intron's first two letters in the matrix, and for its last two."""
    tables = []
    for signals in (_ACCEPTORS, _DONORS) if direction.is_backwards else (_DONORS, _ACCEPTORS):
        kinds = {direction.as_aligned(signal): kind for signal, kind in signals.items()}
        all_codes = itertools.product(range(len(LETTERS)), repeat=2)
        tables.append(bytes(kinds.get(bytes(codes), OTHER_SIGNAL) for codes in all_codes))
    return tables[0], tables[1]
