"""This module keeps the count tables of many nodes within bounded memory, by checkpointing.

    source  |  segment 2  |  segment 1  |  segment 0  |  sink
                           ^             ^
                           checkpoints: the tables that arcs from an earlier segment lead to

Only the checkpoints and one segment are in memory, and any other segment is computed again on demand. A segment grows
until it is as large as all checkpoints so far, so memory follows the square root of the tables' total size.
"""

cimport cython
from libc.stdint cimport uint16_t

from nearalign.engine.network._counts cimport KEPT
from nearalign.engine.network._network cimport Network
from nearalign.engine.network._table cimport Table
from nearalign.engine.runtime._budget cimport bytes_left

# Past this size, computing tables again costs little more than fetching fresh memory for them.
cdef size_t SEGMENT_BYTES = 96 << 20


@cython.no_gc_clear
cdef class StoredTables(CountTables):
    def __init__(self, Network network not None, bytes wanted=None, tilt=None):
        """`wanted` has a flag for each node whose table will be read. The default is all."""
        cdef size_t segment_bytes
        with network.budget.lock:
            segment_bytes = least_segment_bytes(network)
            CountTables.__init__(self, network, spare_bytes=segment_bytes, tilt=tilt)
            if wanted is not None:
                self.wanted_flags = wanted
                self.wanted = wanted
            with nogil:
                divide_into_segments(self, segment_bytes)

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.segment_ends)

    cdef int load(self, Py_ssize_t segment) except -1 nogil:
        """Bring the wanted tables of a segment into memory, in place of another's."""
        if segment == self.loaded and self.is_whole:
            return 0
        unload(self)
        self.loaded = segment
        self.is_whole = False

        cdef Py_ssize_t start = self.segment_ends[segment + 1]
        cdef Py_ssize_t end = self.segment_ends[segment]
        cdef Py_ssize_t node, arc
        for node in range(end - 1, start - 1, -1):
            if self.tables[node] == NULL:
                self.waiting[node] = holds_of_readers(self, node)
                for arc in range(self.network.first_arc[node], self.network.first_arc[node + 1]):
                    self.hold(self.network.target[arc])
        while end > start:
            end = self.compute_some(start, end)
        self.is_whole = True
        return 0


cdef size_t least_segment_bytes(Network network) noexcept:
    """Return at most an eighth of the memory that will be left for tables."""
    cdef size_t bookkeeping = network.node_count * (sizeof(Table *) + sizeof(uint16_t))
    cdef size_t left = bytes_left(network.budget)
    return min(SEGMENT_BYTES, (left - min(left, bookkeeping)) // 8)


cdef inline uint16_t holds_of_readers(StoredTables stored, Py_ssize_t node) noexcept nogil:
    """Return 1 if the node's table is wanted, and else 0."""
    return stored.wanted == NULL or stored.wanted[node]


cdef int divide_into_segments(StoredTables stored, size_t segment_bytes) except -1 nogil:
    """Compute every table once, from the sink. The segment of the source is left in memory."""
    cdef Py_ssize_t node
    for node in range(stored.network.node_count):
        if holds_of_readers(stored, node):
            stored.hold(node)
    stored.segment_ends = <uint32_t *>stored.budget.allocate(sizeof(uint32_t))
    stored.segment_ends[0] = <uint32_t>stored.network.node_count

    cdef size_t checkpoint_bytes = 0
    node = stored.compute_some(0, stored.network.node_count)
    while node > 0:
        if stored.maker.live_bytes > checkpoint_bytes + max(checkpoint_bytes, segment_bytes):
            close_segment(stored, node)
            keep_checkpoints(stored)
            unload(stored)
            checkpoint_bytes = stored.maker.live_bytes
        node = stored.compute_some(0, node)
    close_segment(stored, 0)
    stored.is_whole = True
    return 0


cdef int close_segment(StoredTables stored, Py_ssize_t first_node) except -1 nogil:
    cdef size_t size = (stored.segment_count + 2) * sizeof(uint32_t)
    stored.segment_ends = <uint32_t *>stored.budget.resize(stored.segment_ends, size)
    stored.loaded = stored.segment_count
    stored.segment_count += 1
    stored.segment_ends[stored.segment_count] = <uint32_t>first_node
    return 0


cdef void keep_checkpoints(StoredTables stored) noexcept nogil:
    """Keep the tables of the loaded segment for which some arc is still waiting."""
    cdef Py_ssize_t node
    for node in range(stored.segment_ends[stored.loaded + 1], stored.segment_ends[stored.loaded]):
        if stored.waiting[node] > holds_of_readers(stored, node):
            stored.keep(node)


cdef void unload(StoredTables stored) noexcept nogil:
    cdef Py_ssize_t node
    for node in range(stored.segment_ends[stored.loaded + 1], stored.segment_ends[stored.loaded]):
        if stored.waiting[node] != KEPT:
            stored.forget(node)
