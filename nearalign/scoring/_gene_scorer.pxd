from libc.stdint cimport int64_t


cdef extern from "no_path.h" nogil:
    const int64_t FORBIDDEN "INFINITY_64"


cdef enum:
    CODES = 27  # the length of core.letters.LETTERS
    CODON = 3

# The kinds of splice signal, which index `signal_costs`.
cpdef enum:
    USUAL_SIGNAL  # GT at the donor, or AG at the acceptor
    GC_DONOR
    OTHER_SIGNAL
    SIGNAL_KINDS


cdef class GeneScorer:
    cdef const unsigned char *a
    cdef const unsigned char *b
    cdef Py_ssize_t a_length
    cdef Py_ssize_t b_length
    cdef const long long *letter_costs
    cdef const unsigned char *matching
    cdef int64_t open
    cdef int64_t extend
    cdef list owners  # they keep alive what the pointers point into

    cdef bint has_codons
    cdef bint a_is_coding
    cdef bint is_protein
    cdef bint is_backwards  # the coding sequence is read from its last column to its first
    cdef Py_ssize_t first_phase  # the place in its codon of the first coding letter, both as they are aligned
    cdef const unsigned char *residues  # for each coding letter: that of its codon
    cdef const unsigned char *triplets  # for each letter of the other, from -2 on: the residue of it and the next two
    cdef const long long *residue_costs  # at residue of a * CODES + residue of b
    cdef int64_t frameshift  # either of these two may be FORBIDDEN
    cdef int64_t split_codon

    cdef bint has_introns
    cdef Py_ssize_t shortest_intron
    cdef readonly Py_ssize_t always_intron_from  # no deletion this long is cheaper as a plain gap
    cdef int64_t intron_cost
    cdef int64_t signal_costs[3]
    cdef const unsigned char *first_signals  # the kind of an intron's first two letters, at code * CODES + next code
    cdef const unsigned char *last_signals

    cdef const unsigned char *kept(self, bytes table) except NULL


# ---- Pairs. The pair from cell (row, column) is that of a[row] and b[column].

cdef inline Py_ssize_t phase_at(GeneScorer genes, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    """Return how many letters of a codon lie before a cell: 0, 1 or 2."""
    return ((row if genes.a_is_coding else column) + genes.first_phase) % CODON


cdef inline Py_ssize_t residue_pair(GeneScorer genes, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    """Return the index of a pair's two amino acids in `residue_costs`."""
    cdef Py_ssize_t phase = phase_at(genes, row, column)
    if genes.a_is_coding:
        return genes.residues[row] * CODES + genes.triplets[column - phase]
    return genes.triplets[row - phase] * CODES + genes.residues[column]


cdef inline int64_t pair_cost(GeneScorer genes, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    cdef int64_t cost = genes.letter_costs[genes.a[row] * CODES + genes.b[column]]
    if genes.has_codons:
        cost += genes.residue_costs[residue_pair(genes, row, column)]
    return cost


cdef inline bint is_a_match(GeneScorer genes, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    """A residue of a protein matches a triplet that codes for it."""
    cdef Py_ssize_t residues
    if genes.is_protein:
        residues = residue_pair(genes, row, column)
        return residues // CODES == residues % CODES
    return genes.matching[genes.a[row] * CODES + genes.b[column]]


# ---- Gaps. One splits a codon if the coding letters that are read before it do not end with a whole codon.

cdef inline bint splits_at_start(GeneScorer genes, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    return not genes.is_backwards and phase_at(genes, row, column) != 0


cdef inline bint splits_at_end(GeneScorer genes, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    return genes.is_backwards and phase_at(genes, row, column) != 0


cdef inline int64_t cost_at_start(GeneScorer genes, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    return genes.split_codon if splits_at_start(genes, row, column) else 0


cdef inline int64_t cost_at_end(GeneScorer genes, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    return genes.split_codon if splits_at_end(genes, row, column) else 0


cdef inline int64_t cost_of_length(GeneScorer genes, Py_ssize_t length) noexcept nogil:
    """Return w(k), with the penalty for a frameshift."""
    return genes.open + genes.extend * length + (genes.frameshift if length % CODON else 0)


cdef inline int64_t insertion_cost(
    GeneScorer genes, Py_ssize_t row, Py_ssize_t column, Py_ssize_t length
) noexcept nogil:
    cdef int64_t split_codon = cost_at_start(genes, row, column) + cost_at_end(genes, row, column + length)
    return min(cost_of_length(genes, length) + split_codon, FORBIDDEN)


cdef inline int64_t plain_deletion_cost(
    GeneScorer genes, Py_ssize_t row, Py_ssize_t column, Py_ssize_t length
) noexcept nogil:
    cdef int64_t split_codon = cost_at_start(genes, row, column) + cost_at_end(genes, row + length, column)
    return min(cost_of_length(genes, length) + split_codon, FORBIDDEN)


cdef inline int64_t deletion_cost(
    GeneScorer genes, Py_ssize_t row, Py_ssize_t column, Py_ssize_t length
) noexcept nogil:
    return min(plain_deletion_cost(genes, row, column, length), cost_as_an_intron(genes, row, length))


# ---- Introns

cdef inline Py_ssize_t first_signal(GeneScorer genes, Py_ssize_t row) noexcept nogil:
    """Return the kind of signal of an intron that starts after so many letters of a."""
    if row + 2 > genes.a_length:
        return OTHER_SIGNAL
    return genes.first_signals[genes.a[row] * CODES + genes.a[row + 1]]


cdef inline Py_ssize_t last_signal(GeneScorer genes, Py_ssize_t row) noexcept nogil:
    """Return that of an intron that ends with so many letters of a."""
    if row < 2:
        return OTHER_SIGNAL
    return genes.last_signals[genes.a[row - 2] * CODES + genes.a[row - 1]]


cdef inline int64_t intron_start_cost(GeneScorer genes, Py_ssize_t row) noexcept nogil:
    return genes.intron_cost + genes.signal_costs[first_signal(genes, row)]


cdef inline int64_t intron_end_cost(GeneScorer genes, Py_ssize_t row) noexcept nogil:
    return genes.signal_costs[last_signal(genes, row)]


cdef inline int64_t cost_as_an_intron(GeneScorer genes, Py_ssize_t row, Py_ssize_t length) noexcept nogil:
    if not genes.has_introns or length < genes.shortest_intron:
        return FORBIDDEN
    return intron_start_cost(genes, row) + intron_end_cost(genes, row + length)


cdef inline bint is_an_intron(GeneScorer genes, Py_ssize_t row, Py_ssize_t column, Py_ssize_t length) noexcept nogil:
    """A deletion at an end of a or b may pay an intron's price, but it lies between no exons, and so is none."""
    cdef int64_t cost = cost_as_an_intron(genes, row, length)
    if row == 0 or row + length == genes.a_length or column == 0 or column == genes.b_length or cost == FORBIDDEN:
        return False
    return cost <= plain_deletion_cost(genes, row, column, length)
