"""The k-mers of a that occur nowhere in b narrow the corridor, as in A*PA (Groot Koerkamp and Ivanov, 2024).

A path from end to end has a mismatch or a gap in each such k-mer, and so loses something there. One long deletion can
break many k-mers of k letters, so each gap letter gives up a k-th of that loss from its own least cost:

    cost  >=  pairs * best pair  +  gap letters * (cheapest gap letter - loss / k)  +  absent k-mers * loss

Between similar sequences nearly every difference makes such a k-mer, so little is left to spend on straying.
"""

cimport cython
from libc.stdint cimport uint8_t

from nearalign.engine.bounds._kmers cimport SIDE_B, Kmer, add_letter, k_for, least_mismatch, new_kmer
from nearalign.engine.runtime._sorted cimport count_below

cdef enum:
    LARGEST_K = 14
    KMERS_FOR_EACH_INDEXED = 16  # so that few k-mers of a are found by chance


@cython.no_gc_clear
cdef class AbsentKmers:
    """The sequences must be nucleotides, and the gap weights affine or two-piece."""

    def __init__(self, MemoryBudget budget not None, bytes a not None, bytes b not None, costs):
        self.budget = budget
        self.k = k_for(KMERS_FOR_EACH_INDEXED * len(b), LARGEST_K)
        cheapest_letter = costs.cheapest_gap_letter(len(a))
        opening = min([piece.open + piece.extend for piece in costs.pieces]) - cheapest_letter
        self.loss = min(least_mismatch(costs, b, SIDE_B) - costs.least_pair, opening)
        # A short deletion can break two k-mers that lie side by side. If its opening cannot pay for both, they are
        # spaced so that it takes k letters.
        cdef Py_ssize_t spacing = 0 if opening >= 2 * self.loss else self.k - 2
        self.ends = <int32_t *>budget.allocate(len(a) // self.k * sizeof(int32_t))

        cdef uint8_t *is_in_b = <uint8_t *>budget.allocate_zeros((<size_t>1 << 2 * self.k) // 8)  # bits
        cdef const unsigned char *codes = b
        cdef Kmer kmer = new_kmer(self.k)
        cdef Py_ssize_t index
        for index in range(len(b)):
            if add_letter(&kmer, codes[index]):
                is_in_b[kmer.bases // 8] |= 1 << kmer.bases % 8

        codes = a
        kmer = new_kmer(self.k)
        for index in range(len(a)):
            if add_letter(&kmer, codes[index]) and not is_in_b[kmer.bases // 8] >> kmer.bases % 8 & 1:
                self.ends[self.count] = <int32_t>index + 1
                self.count += 1
                kmer.missing = spacing + kmer.k
        budget.release(is_in_b)

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.ends)

    cdef Py_ssize_t count_above(self, Py_ssize_t row) noexcept nogil:
        """Count those that lie wholly among the first so many letters of a."""
        return count_below(self.ends, self.count, <int32_t>(row + 1))
