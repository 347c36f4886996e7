from libc.stdint cimport int32_t, int64_t

from nearalign.engine.bounds._kmer_index cimport KmerIndex
from nearalign.engine.runtime._budget cimport MemoryBudget


# A run of equal letters, which starts after so many letters of a and of b.
cdef struct Seed:
    int32_t row
    int32_t column
    int32_t length
    int32_t previous  # in the best chain that ends with this seed
    int64_t score  # of that chain


# The pieces of the gap weights. For affine weights, both are the same.
cdef struct GapWeights:
    int64_t opens[2]
    int64_t extends[2]


cdef class Chain:
    cdef MemoryBudget budget
    cdef Seed *seeds  # in order, and without overlaps
    cdef Py_ssize_t count
    cdef Py_ssize_t capacity


cdef Chain best_chain(
    MemoryBudget budget, bytes a, bytes b, KmerIndex index, Py_ssize_t cut, const GapWeights *gaps, int64_t kmer_loss
)


cdef inline int64_t gap_weight(const GapWeights *gaps, Py_ssize_t length) noexcept nogil:
    if length == 0:
        return 0
    return min(gaps.opens[0] + gaps.extends[0] * length, gaps.opens[1] + gaps.extends[1] * length)
