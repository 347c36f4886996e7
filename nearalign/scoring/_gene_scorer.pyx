"""A GeneScorer prices each pair and each gap of two sequences, under a scheme with codons or introns.

A column is still one letter against one letter. A pair scores as two letters, and also as two amino acids. One is that
of the codon which holds the coding letter. The other is that of the triplet which lies against that codon, if the
codon is laid along the pair's diagonal:

    coding    A T G|A A A|T T T        The pair marked ^ scores as A against G, plus K (AAA) against R (AGA).
    other     A T G A G A T T C
                      ^

The rules are the inline functions of `_gene_scorer.pxd`, which every kernel uses.
"""

from cpython cimport array
from cpython.bytes cimport PyBytes_FromStringAndSize


cdef class GeneScorer:
    def __init__(self, bytes a not None, bytes b not None, costs, codons, introns):
        """`codons` and `introns` are the CodonTables and IntronTables of gene_costs.py, or None."""
        cdef array.array letter_costs = costs.pairs
        self.owners = [letter_costs]
        self.a = self.kept(a)
        self.b = self.kept(b)
        self.a_length = len(a)
        self.b_length = len(b)
        self.letter_costs = letter_costs.data.as_longlongs
        self.matching = self.kept(costs.matching)
        self.open, self.extend = costs.pieces[0]

        cdef array.array residue_costs
        if codons is not None:
            self.has_codons = True
            self.a_is_coding = codons.a_is_coding
            self.is_protein = codons.is_protein
            self.is_backwards = codons.is_backwards
            self.first_phase = codons.first_phase
            self.residues = self.kept(codons.residues)
            self.triplets = self.kept(codons.triplets) + (CODON - 1)
            residue_costs = costs.codons.residues
            self.owners.append(residue_costs)
            self.residue_costs = residue_costs.data.as_longlongs
            self.frameshift = FORBIDDEN if costs.codons.frameshift is None else costs.codons.frameshift
            self.split_codon = FORBIDDEN if costs.codons.split_codon is None else costs.codons.split_codon

        if introns is not None:
            self.has_introns = True
            self.shortest_intron = min(costs.introns.min_length, self.a_length + 1)
            self.always_intron_from = introns.always_intron_from
            self.intron_cost = costs.introns.cost
            self.signal_costs[USUAL_SIGNAL] = 0
            self.signal_costs[GC_DONOR] = costs.introns.gc
            self.signal_costs[OTHER_SIGNAL] = costs.introns.other
            self.first_signals = self.kept(introns.first_signals)
            self.last_signals = self.kept(introns.last_signals)

    cdef const unsigned char *kept(self, bytes table) except NULL:
        self.owners.append(table)
        return table

    def cost_of_pair(self, Py_ssize_t row, Py_ssize_t column):
        return pair_cost(self, row, column)

    def is_match(self, Py_ssize_t row, Py_ssize_t column):
        return is_a_match(self, row, column)

    def cost_of_gap(self, gap):
        """Return None if this `Gap` is forbidden."""
        cdef int64_t cost
        if gap.is_deletion:
            cost = deletion_cost(self, gap.before_a, gap.before_b, gap.length)
        else:
            cost = insertion_cost(self, gap.before_a, gap.before_b, gap.length)
        return None if cost == FORBIDDEN else cost

    def splits_a_codon(self, gap):
        return splits_at_start(self, gap.before_a, gap.before_b) or splits_at_end(self, gap.end_a, gap.end_b)

    def is_intron(self, gap):
        return gap.is_deletion and is_an_intron(self, gap.before_a, gap.before_b, gap.length)

    def signal_cost(self, Py_ssize_t kind):
        return self.signal_costs[kind]


def translate_every_triplet(bytes codes not None, bytes residue_of_triplet not None):
    """Return the residue of each three letters in a row. The table is at (code * CODES + next) * CODES + next."""
    cdef Py_ssize_t count = max(0, len(codes) - (CODON - 1))
    cdef bytes residues = PyBytes_FromStringAndSize(NULL, count)
    cdef unsigned char *written = residues
    cdef const unsigned char *letters = codes
    cdef const unsigned char *table = residue_of_triplet
    cdef Py_ssize_t start
    for start in range(count):
        written[start] = table[(letters[start] * CODES + letters[start + 1]) * CODES + letters[start + 2]]
    return residues
