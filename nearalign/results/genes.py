"""This module reads an alignment as one of genes: its introns, its translations, its frameshifts and its stops."""

from typing import NamedTuple

from nearalign.core.alignment import BareAlignment, Gap
from nearalign.core.cigar import MATCH, MISMATCH
from nearalign.core.genetic_code import CODON, READ_FROM_A_STOP, STOP
from nearalign.core.letters import reverse_complement
from nearalign.core.pair import Pair, Side, Stretch
from nearalign.core.translation import Codon, Codons, codons_of
from nearalign.scoring.costs import Costs
from nearalign.scoring.gene_costs import GeneCosts
from nearalign.scoring.genes import LETTERS_OF_A_SIGNAL


class Intron(NamedTuple):
    """Its two signals are read on the strand of b."""

    in_a: Stretch
    donor: str
    acceptor: str


class Frameshift(NamedTuple):
    """The coding sequence sets the frame, so this is a change in the other one, which is `side`.

    If that lacks the letters of the gap, its stretch is empty.
    """

    side: Side
    stretch: Stretch
    gap: Gap


class Stop(NamedTuple):
    side: Side
    stretch: Stretch
    letters: str


class GeneReading(NamedTuple):
    """Its positions count along a and b as given. `codons` is None unless the scheme has codons."""

    operations: str  # of a CIGAR, by column
    codons: Codons | None
    introns: list[Intron]
    frameshifts: list[Frameshift]
    stops: list[Stop]  # only those that cut a translation short


class GeneReader:
    """It reads the alignments of one pair, or parts of them that hold their gaps whole."""

    def __init__(self, pair: Pair, costs_of_the_scheme: Costs) -> None:
        self._pair = pair
        self.costs = GeneCosts.of_pair(costs_of_the_scheme, pair)

    def read(self, alignment: BareAlignment) -> GeneReading:
        operations = self.costs.operations_of(alignment)
        gaps = alignment.gaps()
        intron_gaps = list(filter(self.costs.genes.is_intron, gaps))
        introns = [self._intron(alignment, gap) for gap in intron_gaps]
        if self._pair.frame is None:
            return GeneReading(operations, None, introns, [], [])

        codons = codons_of(alignment, self._pair, intron_gaps)
        frameshifts = [self._frameshift(gap) for gap in gaps if self._shifts_the_frame(gap)]
        stops = self._stops("a", alignment, operations, codons) + self._stops("b", alignment, operations, codons)
        return GeneReading(operations, codons, introns, frameshifts, stops)

    def _intron(self, alignment: BareAlignment, gap: Gap) -> Intron:
        letters = alignment.row_a[gap.start : gap.end].upper()
        if self._pair.is_reverse_strand:
            letters = reverse_complement(letters)
        in_a = self._pair.stretch_of_a(gap.before_a + 1, gap.end_a)
        return Intron(in_a, letters[:LETTERS_OF_A_SIGNAL], letters[-LETTERS_OF_A_SIGNAL:])

    def _shifts_the_frame(self, gap: Gap) -> bool:
        """A gap at an end of either sequence has no frame on one side to shift."""
        is_at_the_start = gap.before_a == 0 or gap.before_b == 0
        is_at_the_end = gap.end_a == self._pair.length_a or gap.end_b == self._pair.length_b
        return gap.length % CODON != 0 and not (is_at_the_start or is_at_the_end or self.costs.genes.is_intron(gap))

    def _frameshift(self, gap: Gap) -> Frameshift:
        assert self._pair.frame is not None
        if self._pair.frame.side == "a":
            return Frameshift("b", self._pair.stretch_of_b(gap.before_b + 1, gap.end_b), gap)
        return Frameshift("a", self._pair.stretch_of_a(gap.before_a + 1, gap.end_a), gap)

    def _stops(self, side: Side, alignment: BareAlignment, operations: str, codons: Codons) -> list[Stop]:
        """Leave out the stops of the overhangs, those that end a coding sequence, and those that are read through."""
        own, others = (codons.of_a, codons.of_b) if side == "a" else (codons.of_b, codons.of_a)
        other_side: Side = "b" if side == "a" else "a"
        paired = operations.replace(MISMATCH, MATCH)
        first_pair, last_pair = paired.find(MATCH), paired.rfind(MATCH)
        partners = {codon.middle: codon for codon in others}
        stops = []
        for codon in sorted(own):
            if codon.residue != STOP or not first_pair <= codon.middle <= last_pair:
                continue
            partner = partners.get(codon.middle)
            is_expected = partner is not None and (
                partner.residue in READ_FROM_A_STOP or self._is_a_final_stop(other_side, alignment, partner)
            )
            if not is_expected and not self._is_a_final_stop(side, alignment, codon):
                stops.append(Stop(side, self._stretch_of(side, alignment, codon), codon.letters))
        return stops

    def _is_a_final_stop(self, side: Side, alignment: BareAlignment, codon: Codon) -> bool:
        if codon.residue != STOP:
            return False
        columns = _columns_of(alignment, codon)
        if self._pair.is_read_backwards:
            return (columns.before_a if side == "a" else columns.before_b) == 0
        return columns.end_a == self._pair.length_a if side == "a" else columns.end_b == self._pair.length_b

    def _stretch_of(self, side: Side, alignment: BareAlignment, codon: Codon) -> Stretch:
        columns = _columns_of(alignment, codon)
        if side == "a":
            return self._pair.stretch_of_a(columns.start_a, columns.end_a)
        return self._pair.stretch_of_b(columns.start_b, columns.end_b)


def _columns_of(alignment: BareAlignment, codon: Codon) -> BareAlignment:
    return alignment.part(min(codon.columns), max(codon.columns) + 1)
