# A node of the lattice is a cell and a state. In a network it is known by its tag, which packs the three:
#
#     | row | column: POSITION_BITS | state: STATE_BITS |
#
# Every arc leads to a greater tag, so the order of the tags is a topological order.

from libc.stdint cimport uint64_t


# How the cell was reached. Within a cell, arcs only lead to later states in this list.
cpdef enum State:
    START  # the alignment starts here, perhaps after a free overhang
    PAIR
    LONG_DELETION  # a deletion that may go on: under the long piece of its weights, by whole codons, or as an intron
    LONG_INSERTION
    DELETION  # letters of a against a gap
    INSERTION  # letters of b against a gap
    END  # the alignment ends here
    OUTSIDE  # the source and the sink

cpdef enum:
    STATE_BITS = 3
    POSITION_BITS = 30
    LETTER_CODES = 27  # the length of core.letters.LETTERS


cdef inline uint64_t tag_of(Py_ssize_t row, Py_ssize_t column, State state) noexcept nogil:
    cdef uint64_t cell = <uint64_t>row << POSITION_BITS | <uint64_t>column
    return cell << STATE_BITS | <uint64_t>state


cdef inline Py_ssize_t row_of(uint64_t tag) noexcept nogil:
    return tag >> STATE_BITS >> POSITION_BITS


cdef inline Py_ssize_t column_of(uint64_t tag) noexcept nogil:
    return (tag >> STATE_BITS) & ((1 << POSITION_BITS) - 1)


cdef inline State state_of(uint64_t tag) noexcept nogil:
    return <State>(tag & ((1 << STATE_BITS) - 1))


cdef inline bint is_gap(State state) noexcept nogil:
    return LONG_DELETION <= state <= INSERTION


cdef inline bint is_inside_a_long_gap(State state) noexcept nogil:
    return state == LONG_DELETION or state == LONG_INSERTION
