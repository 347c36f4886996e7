from libc.stdint cimport int32_t

from nearalign.engine.runtime._budget cimport MemoryBudget

cdef enum:
    NOWHERE = 0  # in place of a position


cdef class KmerIndex:
    cdef MemoryBudget budget
    cdef readonly Py_ssize_t k
    cdef readonly Py_ssize_t length
    cdef int32_t *last_end  # by k-mer: the last position at which it ends
    cdef int32_t *earlier_end  # by position: where the k-mer that ends there ends before that


cdef inline Py_ssize_t position_after_a_cut(KmerIndex index, Py_ssize_t position, Py_ssize_t cut) noexcept nogil:
    """Turn a position in a circle into one in the circle as opened. The cut is the position of its first letter."""
    return position - cut + 1 if position >= cut else position - cut + 1 + index.length
