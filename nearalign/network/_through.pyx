"""How many near-optimal paths pass through a node, and what it costs to avoid one."""

from cpython cimport array
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from nearalign.network._counts cimport Counts, StoredCounts
from nearalign.network._limbs cimport add_multiple, to_int
from nearalign.network._network cimport Network
from nearalign.network._table cimport Table, add_count, excess_at, places_within
from nearalign.runtime._meter cimport COUNTING, Meter, tick

import array


cdef object join_halves(Meter meter, const Table *before, const Table *after, int64_t room):
    """The number of ways to join a path to a node with a path from it, their excesses adding up to `room` or less."""
    cdef Py_ssize_t after_limbs = after.limbs + 1, total_limbs = before.limbs + after.limbs + 3
    cdef Py_ssize_t place, limb, added = 0
    cdef uint64_t *total = <uint64_t *>meter.allocate((total_limbs + after_limbs) * sizeof(uint64_t))
    cdef uint64_t *fitting = total + total_limbs
    memset(total, 0, (total_limbs + after_limbs) * sizeof(uint64_t))
    try:
        # As the first half's excess falls, more and more second halves fit.
        for place in range(places_within(before, room) - 1, -1, -1):
            while added < after.width and excess_at(after, added) + excess_at(before, place) <= room:
                add_count(fitting, after_limbs, after, added)
                added += 1
            for limb in range(before.limbs):
                add_multiple(total + limb, fitting, after_limbs, before.planes[limb * before.stride + place])
        meter.work += added * before.limbs * after_limbs
        return to_int(total, total_limbs)
    finally:
        meter.release(total)


def count_through(Network network not None, list nodes):
    """For each of these ascending nodes, the number of paths through it that lie within the network's depth."""
    cdef Py_ssize_t node, wanted, reached = 0, last = network.node_count - 1, segment
    cdef StoredCounts onward
    cdef Counts backward
    cdef list through = []
    with network.meter.lock:
        backward = Counts(network.mirrored())
        onward = StoredCounts(network)
        segment = onward.segment_count - 1
        for wanted in nodes:
            if not reached <= wanted <= last:
                raise ValueError("nodes must be ascending and inside the network")
            with nogil:
                for node in range(reached, wanted + 1):
                    backward.compute_and_forget(last - node)
                while wanted >= onward.segment_ends[segment]:
                    segment -= 1
                if segment != onward.loaded:
                    onward.load(segment)
            reached = wanted + 1
            through.append(
                join_halves(
                    network.meter, backward.tables[last - wanted], onward.tables[wanted],
                    network.depth - network.detour[wanted],
                )
            )
    return through


def least_excess_avoiding(Network network not None, list nodes):
    """For each of these ascending nodes, the least excess of a path that avoids it; None if none is within the depth.

    Nodes are in topological order, so a path avoids one exactly when one of its arcs jumps over it.
    """
    cdef array.array wanted = array.array("q", nodes)
    cdef array.array least = array.array("q", [network.depth + 1]) * len(nodes)
    cdef Py_ssize_t node, arc, jumped, first_ahead = 0, count = len(nodes)
    cdef int64_t excess
    for node in range(network.node_count):
        while first_ahead < count and wanted.data.as_longlongs[first_ahead] <= node:
            first_ahead += 1
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            excess = network.detour[node] + network.slack[arc]
            jumped = first_ahead
            while jumped < count and wanted.data.as_longlongs[jumped] < network.target[arc]:
                least.data.as_longlongs[jumped] = min(least.data.as_longlongs[jumped], excess)
                jumped += 1
            tick(network.meter, 1 + jumped - first_ahead, COUNTING, node, network.node_count)
    return [excess if excess <= network.depth else None for excess in least]
