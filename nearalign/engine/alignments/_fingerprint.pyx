"""A fingerprint tells two sets of alignments apart without listing either, even if their penalties differ.

Each possible column gets a pseudo-random number. An alignment is the product of its columns, and a set is the sum of
its alignments, modulo a prime of 61 bits. So equal sets have equal fingerprints, however a network divides their gaps
into arcs. For unequal sets of alignments with n columns, the chance of a collision is under n in 10^18.
"""

from libc.stdint cimport uint64_t

from nearalign.engine.lattice._nodes cimport (
    DELETION, INSERTION, PAIR, START, State, column_of, is_gap, row_of, state_of, tag_of,
)
from nearalign.engine.network._network cimport Network


cdef extern from * nogil:
    """
    #define PRIME ((UINT64_C(1) << 61) - 1)
    #define times(x, y) ((uint64_t)((unsigned __int128)(x) * (y) % PRIME))
    """
    const uint64_t PRIME
    uint64_t times(uint64_t x, uint64_t y)


# A letter of a circle keeps its number wherever the circle is cut.
cdef struct Rows:
    Py_ssize_t before_the_cut
    Py_ssize_t period


def fingerprint_between(Network network not None, Py_ssize_t first, Py_ssize_t last, cut, Py_ssize_t length_a):
    """Return that of all paths between two nodes, through which every path of the network must pass."""
    cdef Rows rows = Rows(before_the_cut=0, period=length_a + 1)
    if cut is not None:
        rows = Rows(before_the_cut=cut - 1, period=length_a)

    # By node: the fingerprint of the paths from there on
    cdef uint64_t *onward = <uint64_t *>network.budget.allocate_zeros((last - first + 1) * sizeof(uint64_t))
    cdef Py_ssize_t node, arc, target
    cdef uint64_t by_this_arc
    onward[last - first] = 1
    with nogil:
        for node in range(last - 1, first - 1, -1):
            for arc in range(network.first_arc[node], network.first_arc[node + 1]):
                target = network.target[arc]
                by_this_arc = times(of_an_arc(rows, network.tag[node], network.tag[target]), onward[target - first])
                onward[node - first] = (onward[node - first] + by_this_arc) % PRIME

    cdef uint64_t fingerprint = onward[0]
    network.budget.release(onward)
    return fingerprint


cdef uint64_t of_an_arc(Rows rows, uint64_t here, uint64_t there) noexcept nogil:
    """Return the product of its columns. A start counts as one, since it stands for any overhang before it."""
    cdef State state = state_of(there)
    if state == PAIR or state == START:
        return of_a_column(rows, row_of(there), column_of(there), state)

    cdef uint64_t product = 1
    cdef Py_ssize_t row, column
    if is_gap(state):
        for row in range(row_of(here) + 1, row_of(there) + 1):
            product = times(product, of_a_column(rows, row, column_of(there), DELETION))
        for column in range(column_of(here) + 1, column_of(there) + 1):
            product = times(product, of_a_column(rows, row_of(there), column, INSERTION))
    return product


cdef inline uint64_t of_a_column(Rows rows, Py_ssize_t row, Py_ssize_t column, State state) noexcept nogil:
    """Scramble the cell in which it ends, and its kind, with the multipliers of SplitMix64."""
    cdef uint64_t bits = tag_of((row + rows.before_the_cut) % rows.period, column, state) + 0x9E3779B97F4A7C15ULL
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBULL
    return (bits ^ bits >> 31) % PRIME
