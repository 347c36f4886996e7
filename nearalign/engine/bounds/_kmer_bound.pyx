"""The k-mers of b that a lacks give a lower bound on the cost of aligning two nucleotide sequences.

No letter of b costs less than the best pair. A k-mer that occurs nowhere in a must hold a mismatch or a gap, which
costs more. This is a pigeonhole argument: the k-mers that are counted do not overlap, so no mismatch lies in two.

    cost  >=  letters of b * the best pair  +  absent k-mers * the least loss in a k-mer

The bound takes a small part of the time of an alignment, and mostly proves that a read's other strand is no rival.
"""

from nearalign.engine.bounds._kmers cimport BASE_OF_CODE, NOT_A_BASE, SIDE_A, Kmer, add_letter, least_mismatch, new_kmer
from nearalign.engine.lattice._letters cimport find_letters
from nearalign.engine.lattice._nodes cimport column_of, row_of
from nearalign.engine.runtime._budget cimport MemoryBudget


cdef class KmerBound:
    """It is made for one a, and serves for any b. The gap weights must be affine or two-piece."""

    def __init__(self, MemoryBudget budget not None, bytes a not None, costs, ends, bint is_circular=False):
        self.index = KmerIndex(budget, a, is_circular)
        find_losses(&self.losses, a, self.index.k, costs, ends)

    @property
    def loss_of_a_kmer(self):
        return self.losses.of_a_kmer

    cpdef int64_t least_cost(self, bytes b, PairSet forbidden=None, Py_ssize_t cut=1):
        """`forbidden` are the pairs of one alignment, with a opened at the `cut`.

        A k-mer that would have to use one of them is absent too.
        """
        cdef const unsigned char *codes = b
        cdef Kmer kmer = new_kmer(self.index.k)
        cdef int64_t least_of_the_letters = 0
        cdef Py_ssize_t absent = 0
        cdef Py_ssize_t next_pair = 0
        cdef Py_ssize_t end, end_in_a
        cdef bint is_absent
        for end in range(1, len(b) + 1):
            least_of_the_letters += self.losses.least_of_a_letter[codes[end - 1]]
            if not add_letter(&kmer, codes[end - 1]):
                continue
            end_in_a = self.index.last_end[kmer.bases]
            is_absent = end_in_a == NOWHERE
            if forbidden is not None and not is_absent:
                is_absent = ends_only_at(self.index, end_in_a, partner_of(forbidden, &next_pair, end), cut)
            if is_absent:
                absent += 1
                kmer.missing = kmer.k  # the next must not overlap it
        return least_cost_with(&self.losses, least_of_the_letters, absent)


cdef inline Py_ssize_t partner_of(PairSet pairs, Py_ssize_t *next_pair, Py_ssize_t column) noexcept:
    """Return the position in a that is paired with this one of b, if any is. Those that are asked about must ascend."""
    while next_pair[0] < pairs.count and column_of(pairs.tags[next_pair[0]]) < column:
        next_pair[0] += 1
    if next_pair[0] == pairs.count or column_of(pairs.tags[next_pair[0]]) != column:
        return NOWHERE
    return row_of(pairs.tags[next_pair[0]])


cdef int find_losses(Losses *losses, bytes a, Py_ssize_t k, costs, ends) except -1:
    cdef int64_t least_pair = min(0, costs.least_pair)
    cdef int64_t loss_in_a_mismatch = least_mismatch(costs, a, SIDE_A) - least_pair
    losses.of_a_kmer = min(loss_in_a_mismatch, least_loss_in_a_gap(costs, k, least_pair))
    if ends.local or ends.free_b_start or ends.free_b_end:
        losses.of_a_kmer = min(losses.of_a_kmer, -least_pair * k)  # letters that are left out only lose the best pair
    losses.spared_at_the_start = losses.of_a_kmer if ends.local or ends.free_b_start else 0
    losses.spared_at_the_end = losses.of_a_kmer if ends.local or ends.free_b_end else 0

    # An N has no good partner, so a run of them is not taken for a loss.
    cdef char occurs[LETTER_CODES]
    find_letters(occurs, a, len(a))
    cdef const long long[:] pair_costs = costs.pairs
    cdef Py_ssize_t code_a, code_b
    cdef int64_t least
    for code_b in range(LETTER_CODES):
        least = 0 if BASE_OF_CODE[code_b] == NOT_A_BASE else least_pair
        for code_a in range(LETTER_CODES):
            if occurs[code_a]:
                least = min(least, pair_costs[code_a * LETTER_CODES + code_b])
        losses.least_of_a_letter[code_b] = least
    return 0


cdef int64_t least_loss_in_a_gap(costs, Py_ssize_t k, int64_t least_pair):
    """Return what a gap loses, at least, for each k-mer that it breaks."""
    losses = []
    for piece in costs.pieces:
        inserted_letter = piece.extend - least_pair
        losses.append(piece.open + piece.extend)  # a deletion breaks one k-mer
        losses.append((piece.open + 2 * inserted_letter) // 2)  # an insertion of two letters can break two
        losses.append(k * inserted_letter)  # and each further k-mer takes all its letters
    return min(losses)
