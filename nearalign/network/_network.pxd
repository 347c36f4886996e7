from libc.stdint cimport int64_t, uint32_t, uint64_t

from nearalign.runtime._meter cimport Meter


cdef enum:
    NODE_BYTES = 20
    ARC_BYTES = 12
    SEALING_BYTES = 16  # for each node, briefly


cdef class Network:
    cdef Meter meter
    cdef readonly Py_ssize_t node_count
    cdef readonly Py_ssize_t arc_count
    cdef readonly int64_t depth  # the greatest excess of interest
    cdef readonly Py_ssize_t most_steps  # nodes on the longest path

    # By node
    cdef uint32_t *first_arc  # one more entry than there are nodes
    cdef int64_t *detour  # the least excess of a path through the node
    cdef uint64_t *tag  # what the node stands for; only the builder knows

    # By arc, in the order that breaks ties
    cdef uint32_t *target
    cdef int64_t *slack

    cdef int reserve(self, Py_ssize_t nodes, Py_ssize_t arcs) except -1 nogil
    cdef int seal(self, Py_ssize_t nodes, Py_ssize_t arcs, int64_t depth) except -1 nogil
    cdef Network mirrored(self)
