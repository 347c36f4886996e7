"""Counts paths by excess, from the sink back to the source, without listing any."""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memset

from nearalign.network._limbs cimport to_int
from nearalign.network._table cimport add_count, dense_sum, excess_at, sink_table, sparse_sum, suits_dense_tables
from nearalign.runtime._meter cimport COUNTING, tick
from nearalign.runtime._vector cimport chosen_kernels

# Past this size, recomputing tables costs little more than fetching fresh memory for them.
cdef size_t SEGMENT_BYTES = 128 << 20


@cython.no_gc_clear
cdef class Counts:
    """The tables of one network, of which only some are in memory at a time."""

    def __init__(self, Network network not None):
        cdef Py_ssize_t node, arc
        self.network = network
        self.meter = network.meter
        self.kernels = chosen_kernels()
        self.dense = suits_dense_tables(network)
        self.tables = <Table **>self.meter.allocate(network.node_count * sizeof(Table *))
        memset(self.tables, 0, network.node_count * sizeof(Table *))
        self.first_user = <uint32_t *>self.meter.allocate(network.node_count * sizeof(uint32_t))
        self.first_user[0] = 0
        for node in range(network.node_count - 1, -1, -1):
            for arc in range(network.first_arc[node], network.first_arc[node + 1]):
                self.first_user[network.target[arc]] = <uint32_t>node

    def __dealloc__(self):
        cdef Py_ssize_t node
        if self.tables != NULL:
            for node in range(self.network.node_count):
                self.forget(node)
            self.meter.release(self.tables)
            self.meter.release(self.first_user)

    cdef int compute(self, Py_ssize_t node) except -1 nogil:
        """Make a node's table. Its targets' tables must be in memory."""
        cdef Py_ssize_t first = self.network.first_arc[node]
        cdef Py_ssize_t arcs = self.network.first_arc[node + 1] - first
        cdef Table *table
        if arcs == 0:
            table = sink_table(self.meter, self.kernels, self.dense)
        elif arcs == 1:
            table = self.tables[self.network.target[first]]
            table.users += 1
        elif self.dense:
            table = dense_sum(self.network, self.kernels, self.tables, node)
        else:
            table = sparse_sum(self.network, self.tables, node)
        self.tables[node] = table
        self.most_limbs = max(self.most_limbs, table.limbs)
        tick(
            self.meter, 16 + arcs * table.width * table.limbs, COUNTING, self.network.node_count - node,
            self.network.node_count,
        )
        return 0

    cdef void forget(self, Py_ssize_t node) noexcept nogil:
        cdef Table *table = self.tables[node]
        if table != NULL:
            self.tables[node] = NULL
            table.users -= 1
            if table.users == 0:
                self.meter.release(table)

    cdef int compute_and_forget(self, Py_ssize_t node) except -1 nogil:
        """Make a node's table, and drop those that no earlier node needs."""
        cdef Py_ssize_t arc
        self.compute(node)
        for arc in range(self.network.first_arc[node], self.network.first_arc[node + 1]):
            if self.first_user[self.network.target[arc]] == node:
                self.forget(self.network.target[arc])
        return 0

    cdef list counts_from(self, Py_ssize_t node):
        cdef const Table *table = self.tables[node]
        cdef Py_ssize_t place, limbs = table.limbs + 1
        cdef list found = []
        cdef uint64_t *number = <uint64_t *>self.meter.allocate(limbs * sizeof(uint64_t))
        try:
            for place in range(table.width):
                memset(number, 0, limbs * sizeof(uint64_t))
                add_count(number, limbs, table, place)
                count = to_int(number, limbs)
                if count:
                    found.append((excess_at(table, place), count))
        finally:
            self.meter.release(number)
        return found


def count_by_excess(Network network not None):
    """(excess, number of paths) for every excess that occurs, ascending."""
    cdef Py_ssize_t node
    cdef Counts counts
    with network.meter.lock:
        counts = Counts(network)
        with nogil:
            for node in range(network.node_count - 1, -1, -1):
                counts.compute_and_forget(node)
        return counts.counts_from(0)


def count_between(Network network not None, list sections):
    """For each (first, last) pair of nodes that every path passes, the number of affordable ways between them."""
    cdef Py_ssize_t node, first, last
    cdef Counts counts
    cdef list found = []
    with network.meter.lock:
        counts = Counts(network)
        for first, last in sections:
            counts.tables[last] = sink_table(counts.meter, counts.kernels, counts.dense)
            with nogil:
                for node in range(last - 1, first - 1, -1):
                    counts.compute_and_forget(node)
            found.append(sum([count for _, count in counts.counts_from(first)]))
            counts.forget(first)
    return found


@cython.no_gc_clear
cdef class StoredCounts(Counts):
    """Every node's table, one segment of nodes at a time.

    Tables that an earlier segment needs stay in memory as checkpoints; the rest are recomputed on demand. A segment
    grows until it is as large as all checkpoints so far, so memory follows the square root of the tables' total size.
    """

    def __init__(self, Network network not None):
        cdef Py_ssize_t node
        cdef size_t before, checkpoints = 0, least_segment
        with network.meter.lock:
            Counts.__init__(self, network)
            with nogil:
                self.segment_count = -1
                self.add_segment_end(network.node_count)
                before = self.meter.used
                least_segment = min(SEGMENT_BYTES, (self.meter.limit - before) // 8)
                for node in range(network.node_count - 1, -1, -1):
                    self.compute(node)
                    if node == 0 or self.meter.used > before + checkpoints + max(checkpoints, least_segment):
                        self.add_segment_end(node)
                        self.loaded = self.segment_count - 1
                        if node > 0:
                            self.unload()
                            checkpoints = max(self.meter.used, before) - before

    def __dealloc__(self):
        if self.meter is not None:
            self.meter.release(self.segment_ends)

    cdef int add_segment_end(self, Py_ssize_t end) except -1 nogil:
        self.segment_ends = <uint32_t *>self.meter.resize(self.segment_ends, (self.segment_count + 2) * sizeof(uint32_t))
        self.segment_count += 1
        self.segment_ends[self.segment_count] = <uint32_t>end
        return 0

    cdef void unload(self) noexcept nogil:
        cdef Py_ssize_t node, start = self.segment_ends[self.loaded + 1]
        for node in range(start, self.segment_ends[self.loaded]):
            if self.first_user[node] >= start:
                self.forget(node)

    cdef int load(self, Py_ssize_t segment) except -1 nogil:
        cdef Py_ssize_t node, start = self.segment_ends[segment + 1], end = self.segment_ends[segment]
        if self.segment_count > 1:
            if segment != self.loaded:
                self.unload()
                self.loaded = segment
            for node in range(end - 1, start - 1, -1):
                if self.tables[node] == NULL:
                    self.compute(node)
        return 0
