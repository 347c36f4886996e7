"""This module finds the pairs of letters on which all paths of a network agree, where a is a circle.

On a circle twice over, one pair can be two nodes, a turn apart. So this goes by the letters of b, and not by the nodes:
a letter has a partner if every path pairs it, and all with the same letter of the circle.
"""

from libc.stdint cimport int32_t, uint64_t

from nearalign.engine.lattice._nodes cimport END, PAIR, START, column_of, is_gap, row_of, state_of
from nearalign.engine.network._network cimport Network

cdef enum:
    UNSEEN = 0
    NO_PARTNER = -1


def common_partners(Network network not None, Py_ssize_t length_b, Py_ssize_t circle, Py_ssize_t cut):
    """Return 32-bit positions on the circle, by position in b. They count from the network's letter `cut`."""
    cdef bytearray result = bytearray((length_b + 1) * sizeof(int32_t))
    cdef int32_t *partner_of = <int32_t *><char *>result
    cdef Py_ssize_t latest_start = 0
    cdef Py_ssize_t earliest_end = length_b
    cdef Py_ssize_t node, arc, column
    cdef int32_t partner
    cdef uint64_t tag, next_tag
    for node in range(1, network.node_count - 1):
        tag = network.tag[node]
        column = column_of(tag)
        if state_of(tag) == START:
            latest_start = max(latest_start, column)
        elif state_of(tag) == END:
            earliest_end = min(earliest_end, column)
        elif state_of(tag) == PAIR:
            partner = <int32_t>((row_of(tag) + circle - cut) % circle + 1)
            partner_of[column] = partner if partner_of[column] in (UNSEEN, partner) else NO_PARTNER
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            next_tag = network.tag[network.target[arc]]
            if is_gap(state_of(next_tag)):
                leave_unpaired(partner_of, column, column_of(next_tag))

    leave_unpaired(partner_of, 0, latest_start)
    leave_unpaired(partner_of, earliest_end, length_b)
    return bytes(result)


cdef inline void leave_unpaired(int32_t *partner_of, Py_ssize_t after, Py_ssize_t last) noexcept:
    cdef Py_ssize_t position
    for position in range(after + 1, last + 1):
        partner_of[position] = NO_PARTNER
