"""The near-optimal network: the nodes and arcs that lie on some path within `depth` of the optimum.

Nodes are numbered in topological order, from the source (0) to the sink (the last).
"""

cimport cython
from cpython cimport array
from libc.stdint cimport UINT32_MAX
from libc.string cimport memset

from nearalign.runtime._meter cimport TRACING, tick

import array

from nearalign.errors import MemoryLimitError


cdef struct Longest:
    int64_t excess
    Py_ssize_t steps


cdef int refuse_size() except -1 with gil:
    raise MemoryLimitError("the near-optimal network has more than 2^32 arcs")


@cython.no_gc_clear
cdef class Network:
    def __init__(self, Meter meter not None):
        self.meter = meter

    def __dealloc__(self):
        if self.meter is not None:
            self.meter.release(self.first_arc)
            self.meter.release(self.detour)
            self.meter.release(self.tag)
            self.meter.release(self.target)
            self.meter.release(self.slack)

    cdef int reserve(self, Py_ssize_t nodes, Py_ssize_t arcs) except -1 nogil:
        if arcs >= <Py_ssize_t>UINT32_MAX:
            refuse_size()
        self.first_arc = <uint32_t *>self.meter.resize(self.first_arc, (nodes + 1) * sizeof(uint32_t))
        self.detour = <int64_t *>self.meter.resize(self.detour, nodes * sizeof(int64_t))
        self.tag = <uint64_t *>self.meter.resize(self.tag, nodes * sizeof(uint64_t))
        self.target = <uint32_t *>self.meter.resize(self.target, arcs * sizeof(uint32_t))
        self.slack = <int64_t *>self.meter.resize(self.slack, arcs * sizeof(int64_t))
        return 0

    cdef int seal(self, Py_ssize_t nodes, Py_ssize_t arcs, int64_t depth) except -1 nogil:
        """End building. The depth is cut to the worst path's excess, so that a huge band costs nothing extra."""
        cdef Py_ssize_t node, arc
        cdef Longest best, onward
        self.reserve(nodes, arcs)
        self.node_count = nodes
        self.arc_count = arcs
        self.first_arc[nodes] = <uint32_t>arcs
        cdef Longest *longest = <Longest *>self.meter.allocate(nodes * sizeof(Longest))
        for node in range(nodes - 1, -1, -1):
            best.excess = best.steps = 0
            for arc in range(self.first_arc[node], self.first_arc[node + 1]):
                onward = longest[self.target[arc]]
                best.excess = max(best.excess, onward.excess + self.slack[arc])
                best.steps = max(best.steps, onward.steps)
            longest[node].excess = min(best.excess, depth)
            longest[node].steps = best.steps + 1
        self.depth = longest[0].excess
        self.most_steps = longest[0].steps
        self.meter.release(longest)
        return 0

    cdef Network mirrored(self):
        """The same paths from sink to source. Node x becomes node_count - 1 - x."""
        cdef Network mirror = Network(self.meter)
        cdef Py_ssize_t last = self.node_count - 1
        cdef Py_ssize_t node, arc, place
        cdef uint32_t target
        mirror.reserve(self.node_count, self.arc_count)
        with nogil:
            # A counting sort: first_arc holds each node's end, and is moved back to its start as arcs are placed.
            memset(mirror.first_arc, 0, self.node_count * sizeof(uint32_t))
            for arc in range(self.arc_count):
                mirror.first_arc[last - self.target[arc]] += 1
            for node in range(1, self.node_count):
                mirror.first_arc[node] += mirror.first_arc[node - 1]
            for node in range(self.node_count):
                tick(self.meter, 8, TRACING, node, self.node_count)
                mirror.detour[last - node] = self.detour[node]
                mirror.tag[last - node] = self.tag[node]
                for arc in range(self.first_arc[node], self.first_arc[node + 1]):
                    target = self.target[arc]
                    mirror.first_arc[last - target] -= 1
                    place = mirror.first_arc[last - target]
                    mirror.target[place] = <uint32_t>(last - node)
                    mirror.slack[place] = self.detour[node] + self.slack[arc] - self.detour[target]
            mirror.seal(self.node_count, self.arc_count, self.depth)
        return mirror

    def reverse_ties(self):
        """Turn every node's arcs round, which reverses the order of the paths of each excess."""
        cdef Py_ssize_t node, low, high
        for node in range(self.node_count):
            low, high = self.first_arc[node], <Py_ssize_t>self.first_arc[node + 1] - 1
            while low < high:
                self.target[low], self.target[high] = self.target[high], self.target[low]
                self.slack[low], self.slack[high] = self.slack[high], self.slack[low]
                low, high = low + 1, high - 1

    def tags(self):
        """Every node's tag, as native unsigned 64-bit integers."""
        return (<char *>self.tag)[:self.node_count * sizeof(uint64_t)]

    def detours(self):
        """Every node's detour, as native signed 64-bit integers."""
        return (<char *>self.detour)[:self.node_count * sizeof(int64_t)]


def prune(Meter meter, array.array first_arc, array.array target, array.array slack, array.array detour, int64_t depth):
    """Keep what passes the paper's test in a labelled graph, given as arrays of type "q". Tags are node numbers."""
    cdef Network network = Network(meter)
    cdef Py_ssize_t nodes = 0, arcs = 0, node, arc
    cdef array.array renumbered = array.clone(detour, len(detour), False)
    for node in range(len(detour)):
        renumbered.data.as_longlongs[node] = nodes
        nodes += detour.data.as_longlongs[node] <= depth
    network.reserve(nodes, len(target))
    for node in range(len(detour)):
        if detour.data.as_longlongs[node] > depth:
            continue
        network.first_arc[renumbered.data.as_longlongs[node]] = <uint32_t>arcs
        network.detour[renumbered.data.as_longlongs[node]] = detour.data.as_longlongs[node]
        network.tag[renumbered.data.as_longlongs[node]] = node
        for arc in range(first_arc.data.as_longlongs[node], first_arc.data.as_longlongs[node + 1]):
            if detour.data.as_longlongs[node] + slack.data.as_longlongs[arc] <= depth:
                network.target[arcs] = <uint32_t>renumbered.data.as_longlongs[target.data.as_longlongs[arc]]
                network.slack[arcs] = slack.data.as_longlongs[arc]
                arcs += 1
    network.seal(nodes, arcs, depth)
    return network
