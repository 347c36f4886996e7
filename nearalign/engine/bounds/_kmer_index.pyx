"""A KmerIndex lists where each k-mer ends in a reference. It is made once, and serves for every read.

The places of one k-mer are a linked list, from the last to the first:

    position       1  2  3  4  5  6  7
    reference      A  C  G  A  C  T  C        last_end[AC] = 5, earlier_end[5] = 2, earlier_end[2] = NOWHERE
"""

cimport cython

from nearalign.engine.bounds._kmers cimport Kmer, add_letter, k_for, new_kmer

cdef enum:
    LARGEST_K = 12
    # Shorter k-mers would mostly occur by chance. Of longer ones, fewer fit into a read.
    KMERS_FOR_EACH_INDEXED = 2


@cython.no_gc_clear
cdef class KmerIndex:
    def __init__(self, MemoryBudget budget not None, bytes codes not None, bint is_circular=False):
        self.budget = budget
        self.length = len(codes)
        self.k = k_for(KMERS_FOR_EACH_INDEXED * self.length, LARGEST_K)
        self.last_end = <int32_t *>budget.allocate_zeros(sizeof(int32_t) << 2 * self.k)
        self.earlier_end = <int32_t *>budget.allocate((self.length + 1) * sizeof(int32_t))

        cdef const unsigned char *letters = codes
        cdef Kmer kmer = new_kmer(self.k)
        cdef Py_ssize_t end
        if is_circular:
            # The first k-mers start before the join.
            for end in range(max(0, self.length - self.k + 1), self.length):
                add_letter(&kmer, letters[end])
        for end in range(1, self.length + 1):
            if add_letter(&kmer, letters[end - 1]):
                self.earlier_end[end] = self.last_end[kmer.bases]
                self.last_end[kmer.bases] = <int32_t>end

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.last_end)
            self.budget.release(self.earlier_end)
