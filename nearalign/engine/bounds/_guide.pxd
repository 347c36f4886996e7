from libc.stdint cimport int32_t, int64_t

from nearalign.engine.bounds._chains cimport GapWeights
from nearalign.engine.lattice._ends cimport Ends
from nearalign.engine.lattice._nodes cimport LETTER_CODES
from nearalign.engine.runtime._budget cimport MemoryBudget


cdef class Guide:
    cdef MemoryBudget budget
    cdef object problem  # it keeps alive what the next three point into
    cdef const unsigned char *a
    cdef const unsigned char *b
    cdef const long long *pair_costs
    cdef Py_ssize_t a_length
    cdef Py_ssize_t b_length
    cdef GapWeights gaps
    cdef Ends ends

    # By pair, from 1 to `count`: the positions of its letters. There is room for one entry before, and one after.
    cdef int32_t *rows
    cdef int32_t *columns
    cdef readonly Py_ssize_t count
    cdef readonly int64_t cost


cdef int64_t cost_of_gaps_before(Guide guide, Py_ssize_t pair) noexcept


cdef inline int64_t cost_of_letters(Guide guide, Py_ssize_t row, Py_ssize_t column) noexcept:
    """Return the cost of pairing the letters at these positions."""
    return guide.pair_costs[guide.a[row - 1] * LETTER_CODES + guide.b[column - 1]]


cdef inline int64_t cost_of_pair(Guide guide, Py_ssize_t pair) noexcept:
    return cost_of_letters(guide, guide.rows[pair], guide.columns[pair])
