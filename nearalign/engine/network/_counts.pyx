"""This module counts the paths of each excess without listing any, by dynamic programming from the sink back to the
source.

    paths(sink, 0) = 1
    paths(x, excess) = sum over the arcs from x to y of paths(y, excess - slack of the arc)

`_table` does the sum for one node. This module chooses the order of the nodes, and forgets each table as soon as no
earlier node needs it.
"""

cimport cython
from libc.math cimport log2
from libc.stdint cimport uint32_t, uint64_t

from nearalign.engine.network._rounded cimport RoundedMaker
from nearalign.engine.network._table cimport suits_dense_tables
from nearalign.engine.runtime._budget cimport COUNTING, report_work
from nearalign.engine.runtime._sorted cimport count_below

from collections import namedtuple

# `additions` is the most that any count has gone through. The weight is that of the source's table.
RoundedCounts = namedtuple("RoundedCounts", ["by_excess", "additions", "bits_of_the_weight"])

cdef size_t SPARE_BYTES = 8 << 20

cdef enum:
    LAYERS_AT_ONCE = 8
    NODES_AT_ONCE = 9
    NODES_OF_A_SMALL_NETWORK = 4096
    NODES_BETWEEN_TRIMS = 1 << 20


def count_by_excess(Network network not None):
    """Return the number of paths of each excess that occurs, in ascending order of excess."""
    cdef CountTables counts
    with network.budget.lock:
        if network.max_excess == 0 and network.node_count <= NODES_OF_A_SMALL_NETWORK:
            if count := count_in_one_word(network):
                return {0: count}
        counts = CountTables(network)
        with nogil:
            counts.compute_down_to(0)
        return counts.counts_from(0)


def count_rounded(Network network not None, double tilt):
    """Return the same in floating point, with what is needed to bound its error."""
    cdef CountTables counts
    cdef const Table *source
    with network.budget.lock:
        counts = CountTables(network, tilt=tilt)
        with nogil:
            counts.compute_down_to(0)
        source = counts.tables[0]
        return RoundedCounts(counts.counts_from(0), source.additions, source.exponent + log2(source.weight))


cdef uint64_t count_in_one_word(Network network) noexcept:
    """Optimal paths need no tables, and are mostly few. It gives 0 if they are too many for that."""
    cdef uint64_t paths[NODES_OF_A_SMALL_NETWORK]
    cdef Py_ssize_t sink = network.node_count - 1
    cdef Py_ssize_t node, arc
    cdef uint64_t total
    paths[sink] = 1
    for node in range(sink - 1, -1, -1):
        total = 0
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            total += paths[network.target[arc]]
            if total >> 62:
                return 0
        paths[node] = total
    return paths[0]


def count_between(Network network not None, list first_nodes, list last_nodes):
    """For each first node and its last node, return the number of paths between them that the largest excess allows.

    Every path of the network must pass through all of these nodes.
    """
    cdef Py_ssize_t node, first, last
    cdef CountTables counts
    cdef list totals = []
    with network.budget.lock:
        counts = CountTables(network)
        for first, last in zip(first_nodes, last_nodes):
            counts.tables[last] = counts.maker.of_sink()
            with nogil:
                for node in range(last - 1, first - 1, -1):
                    counts.compute(node)
            totals.append(sum(counts.counts_from(first).values()))
            counts.forget(first)
    return totals


@cython.no_gc_clear
cdef class CountTables:
    """It holds the tables of one network, of which only some are in memory at a time."""

    def __init__(self, Network network not None, *, dense=None, spare_bytes=None, tilt=None):
        """By default, the tables are dense if that suits the network, and a few megabytes are kept for reuse.

        With a `tilt`, they are rounded, as `_rounded` explains.
        """
        self.network = network
        self.budget = network.budget
        if spare_bytes is None:
            spare_bytes = min(SPARE_BYTES, self.budget.limit // 32)
        if tilt is not None:
            self.maker = RoundedMaker(self.budget, tilt, spare_bytes)
        else:
            self.maker = TableMaker(self.budget, suits_dense_tables(network) if dense is None else dense, spare_bytes)
        self.tables = <Table **>self.budget.allocate_zeros(network.node_count * sizeof(Table *))
        self.table_slots = network.node_count
        self.waiting = <uint16_t *>self.budget.allocate_zeros(network.node_count * sizeof(uint16_t))
        cdef Py_ssize_t arc
        for arc in range(network.arc_count):
            self.hold(network.target[arc])

    def __dealloc__(self):
        cdef Py_ssize_t node
        if self.tables != NULL:
            for node in range(self.table_slots):
                self.forget(node)
            self.budget.release(self.tables)
            self.budget.release(self.waiting)

    @cython.final
    cdef void keep(self, Py_ssize_t node) noexcept nogil:
        """Never forget a node's table."""
        self.waiting[node] = KEPT

    @cython.final
    cdef void hold(self, Py_ssize_t node) noexcept nogil:
        """Do not forget a node's table until `let_go`."""
        if self.waiting[node] != KEPT:
            self.waiting[node] += 1

    @cython.final
    cdef void let_go(self, Py_ssize_t node) noexcept nogil:
        if self.waiting[node] != KEPT:
            self.waiting[node] -= 1
        if self.waiting[node] == 0:
            self.forget(node)

    @cython.final
    cdef void forget(self, Py_ssize_t node) noexcept nogil:
        if self.tables[node] != NULL:
            self.maker.drop(self.tables[node])
            self.tables[node] = NULL

    @cython.final
    cdef int compute(self, Py_ssize_t node) except -1 nogil:
        """Make a node's table from those of its targets, which must be in memory, and let go of those."""
        cdef Py_ssize_t first = self.network.first_arc[node]
        cdef Py_ssize_t arcs = self.network.first_arc[node + 1] - first
        cdef Table *table
        if arcs == 0:
            table = self.maker.of_sink()
        elif arcs == 1:
            # A node's only arc has no slack, so both nodes have the same counts.
            table = self.tables[self.network.target[first]]
            table.users += 1
        else:
            table = self.maker.sum_of_targets(self.network, self.tables, node)
        self.tables[node] = table
        self.most_limbs = max(self.most_limbs, table.limbs)

        cdef size_t work = 16 + arcs * table.width * table.limbs // 8
        report_work(self.budget, work, COUNTING, self.network.node_count - node, self.network.node_count)
        cdef Py_ssize_t arc
        for arc in range(first, first + arcs):
            self.let_go(self.network.target[arc])
        return 0

    cdef Py_ssize_t compute_some(self, Py_ssize_t first, Py_ssize_t end) except -1 nogil:
        """Make the missing tables of some nodes just before `end`, from `first` on. Returns the first of those nodes.

        The tables of one layer can outgrow the processor's cache. So several layers advance together, as a wavefront
        in which each is a few nodes behind the one that it needs.
        """
        # The nodes that are left to do in each layer of the wavefront, the last layer first.
        cdef Py_ssize_t starts[LAYERS_AT_ONCE]
        cdef Py_ssize_t ends[LAYERS_AT_ONCE]
        cdef Py_ssize_t layer = layer_before(self.network, end)
        if layer < 0:
            starts[0] = max(first, end - NODES_AT_ONCE)
        else:
            starts[0] = max(first, <Py_ssize_t>self.network.layer_starts[layer])
        ends[0] = end
        cdef Py_ssize_t layers = 1
        while layers < LAYERS_AT_ONCE and layers <= layer and starts[layers - 1] > first:
            starts[layers] = max(first, <Py_ssize_t>self.network.layer_starts[layer - layers])
            ends[layers] = starts[layers - 1]
            layers += 1

        cdef Py_ssize_t index
        cdef bint has_nodes_left = True
        while has_nodes_left:
            has_nodes_left = False
            for index in range(layers):
                ends[index] = advance_layer(self, starts[index], ends[index], may_have_to_wait=index > 0)
                has_nodes_left |= ends[index] > starts[index]
        return starts[layers - 1]

    cdef int compute_down_to(self, Py_ssize_t first) except -1 nogil:
        """Compute the tables from the sink on, and give back the slots of forgotten tables on the way."""
        cdef Py_ssize_t end = self.network.node_count
        cdef Py_ssize_t end_at_last_trim = end
        while end > first:
            end = self.compute_some(first, end)
            if end_at_last_trim - end > NODES_BETWEEN_TRIMS:
                end_at_last_trim = end
                while self.tables[self.table_slots - 1] == NULL and self.table_slots > end:
                    self.table_slots -= 1
                self.tables = <Table **>self.budget.resize(self.tables, self.table_slots * sizeof(Table *))
        return 0

    cdef dict counts_from(self, Py_ssize_t node):
        """Return a node's table as Python's integers, by excess."""
        return self.maker.counts_in(self.tables[node])


cdef inline Py_ssize_t advance_layer(
    CountTables counts, Py_ssize_t start, Py_ssize_t end, bint may_have_to_wait
) except -1 nogil:
    """Make the tables of a few nodes before `end`, as far as their targets are ready. Returns the new end."""
    cdef Py_ssize_t goal = max(start, end - NODES_AT_ONCE)
    while end > goal:
        if counts.tables[end - 1] == NULL:
            if may_have_to_wait and not targets_are_ready(counts, end - 1):
                break
            counts.compute(end - 1)
        end -= 1
    return end


cdef inline bint targets_are_ready(CountTables counts, Py_ssize_t node) noexcept nogil:
    cdef Py_ssize_t arc
    for arc in range(counts.network.first_arc[node], counts.network.first_arc[node + 1]):
        if counts.tables[counts.network.target[arc]] == NULL:
            return False
    return True


cdef inline Py_ssize_t layer_before(Network network, Py_ssize_t end) noexcept nogil:
    """Return the layer of the node before `end`, or -1 if there are no layers."""
    return count_below(network.layer_starts, network.layer_count, <uint32_t>end) - 1
