from libc.stdint cimport int32_t, int64_t, uint32_t

from nearalign.engine.network._network cimport Network


cdef struct TalliedArc:
    uint32_t target
    uint32_t original  # the network's own arc, which has the slack
    int32_t matches
    int32_t divisor


cdef class TalliedNetwork:
    cdef Network network
    cdef Py_ssize_t node_count  # the first is the source, and the last the sink
    cdef int64_t *least_excess  # by node: of any path to it
    cdef uint32_t *first_arc  # by node, and one more
    cdef TalliedArc *arcs
