from cpython cimport array
from libc.stdint cimport int64_t, uint64_t

from nearalign.runtime._meter cimport Meter
from nearalign.runtime._vector cimport Kernels


# A node is a cell (letters of a used, letters of b used) and how it was reached. Within a cell, arcs only lead to
# later states in this list.
cpdef enum State:
    START
    PAIR
    DOWN  # letters of a against a gap
    ACROSS  # letters of b against a gap
    END
    OUTSIDE  # the source and the sink

cpdef enum Ends:
    CHARGE
    FREE
    FORBID
    LOCAL

cpdef enum:
    LETTER_CODES = 27
    STATE_BITS = 3
    POSITION_BITS = 30


# A gap that may follow a node, with its own cost plus the label of the node it leads to.
cdef struct Gap:
    State state
    Py_ssize_t row, column
    int64_t remaining


cdef class Labels:
    cdef Meter meter
    cdef const Kernels *kernels
    cdef bytes a_codes, b_codes
    cdef array.array cost_table
    cdef const unsigned char *a
    cdef const unsigned char *b
    cdef const long long *pair_costs
    cdef Py_ssize_t a_length, b_length
    cdef Ends ends
    cdef Py_ssize_t lowest_diagonal, highest_diagonal  # the corridor of column - row that is labelled
    cdef int64_t *least_start  # by row, in local mode
    cdef int64_t optimum
    cdef Py_ssize_t most_gaps

    cdef int fill(self) except -1 nogil
    cdef int prepare_row(self, Py_ssize_t row, Py_ssize_t first, Py_ssize_t last, int64_t worst) except -1 nogil
    cdef int64_t label(self, Py_ssize_t row, Py_ssize_t column, State state) noexcept nogil
    cdef Py_ssize_t list_gaps(
        self, Py_ssize_t row, Py_ssize_t column, State state, int64_t most_remaining, Gap *gaps
    ) noexcept nogil


cdef inline uint64_t tag_of(Py_ssize_t row, Py_ssize_t column, State state) noexcept nogil:
    return ((<uint64_t>row << POSITION_BITS | <uint64_t>column) << STATE_BITS) | <uint64_t>state


cdef inline Py_ssize_t row_of(uint64_t tag) noexcept nogil:
    return tag >> (<int>POSITION_BITS + <int>STATE_BITS)


cdef inline Py_ssize_t column_of(uint64_t tag) noexcept nogil:
    return (tag >> STATE_BITS) & ((1 << POSITION_BITS) - 1)


cdef inline State state_of(uint64_t tag) noexcept nogil:
    return <State>(tag & ((1 << STATE_BITS) - 1))


cdef inline int64_t starting_with_pair(Labels labels, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    """The best remaining cost from a cell if the next column is a pair."""
    return labels.pair_costs[labels.a[row] * LETTER_CODES + labels.b[column]] + labels.label(row + 1, column + 1, PAIR)


cdef inline bint down_is_free(Labels labels, Py_ssize_t column) noexcept nogil:
    return labels.ends == FREE and (column == 0 or column == labels.b_length)


cdef inline bint across_is_free(Labels labels, Py_ssize_t row) noexcept nogil:
    return labels.ends == FREE and (row == 0 or row == labels.a_length)
