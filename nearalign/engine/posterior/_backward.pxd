from libc.stdint cimport int32_t, int64_t

from nearalign.engine.lattice._edges cimport Edge
from nearalign.engine.lattice._ends cimport Ends
from nearalign.engine.lattice._pair_set cimport PairSet
from nearalign.engine.posterior._weights cimport Number, Weight, plus, zero
from nearalign.engine.runtime._budget cimport MemoryBudget
from nearalign.scoring._gene_scorer cimport GeneScorer

cdef enum:
    BITS_OF_A_STEP = 256  # of a weight's exponent


# As weights.py packs them. The introns' are by the kind of signal.
cdef struct GeneWeights:
    Weight one_more_codon
    Weight split_codon
    Weight intron_starts[3]
    Weight intron_ends[3]
    Weight residues[27 * 27]


cdef class BackwardPass:
    cdef MemoryBudget budget
    cdef Ends ends
    cdef const unsigned char *a
    cdef Py_ssize_t a_length
    cdef Py_ssize_t b_length
    cdef const Weight *pair_weights
    # Where a pair's weight is among those: the letter codes of b, or else a line of indexes for each row.
    cdef const int32_t *pair_indexes
    cdef bint is_by_position
    cdef const Weight *gap_weights  # of one more letter, and then of gaps of 1 to L letters
    cdef Py_ssize_t even_from  # L
    cdef GeneScorer genes  # or None
    cdef const GeneWeights *gene_weights
    cdef Edge first  # of the region
    cdef Edge last
    cdef PairSet forbidden  # or None
    cdef Py_ssize_t end_of_starts  # alignments start only in the rows above this
    cdef Py_ssize_t first_end_row  # local alignments end only from this row on
    cdef tuple owners  # keeps alive what the pointers above point into

    # Lines of weights, by column: after_pair, long_deletion, the after_deletion of the last L rows, after_insertion
    cdef bint is_plain  # whether they are doubles, or else Weights
    cdef size_t number_bytes
    cdef double largest  # of the doubles so far
    cdef char *lines
    cdef Py_ssize_t line_length
    cdef Py_ssize_t carried_lines  # the first so many are all that the next row needs

    # The weight of the alignments that start in each row, and in each column
    cdef Weight *starts_by_row
    cdef Weight *starts_by_column

    cdef char *place_in(self, Py_ssize_t line, Py_ssize_t column) noexcept nogil
    cdef void clear(self, char *numbers, Py_ssize_t count) noexcept nogil
    cdef int add_row(self, Py_ssize_t row, char *pairs, bint counts_starts) except -1 nogil
    cdef void forbid_pairs_into(self, Py_ssize_t row) noexcept nogil
    cdef void add_starts(self, Py_ssize_t row, Py_ssize_t column, Weight weight) noexcept nogil
    cdef Weight total(self) noexcept nogil


cdef inline Number weight_of_starts(
    const Ends *ends, Py_ssize_t row, Py_ssize_t column, Number pair, Number deletion, Number insertion
) noexcept nogil:
    """Return the weight of the alignments that start at a cell."""
    cdef bint overhang_is_charged = (row > 0 and not ends.free_a_start) or (column > 0 and not ends.free_b_start)
    if overhang_is_charged and not ends.local:
        return zero(pair)
    if ends.ends_are_pairs:
        return pair
    # A free overhang cannot go on as a gap.
    cdef Number weight = pair
    if column > 0 or not ends.free_a_start:
        weight = plus(weight, deletion)
    if row > 0 or not ends.free_b_start:
        weight = plus(weight, insertion)
    return weight
