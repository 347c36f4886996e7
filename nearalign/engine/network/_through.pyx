"""This module counts how many near-optimal paths pass through a node, and finds what it costs to avoid one.

The count is like the forward-backward algorithm, with tables of counts in place of probabilities. A path through x is a
path to x and a path from x whose excesses are affordable together:

    through(x) = sum over e + f <= spare excess at x of paths_to(x, e) * paths_from(x, f)
"""

from cpython cimport array
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from nearalign.engine.network._count_kernels cimport LIMB_BITS, LIMB_MASK
from nearalign.engine.network._counts cimport CountTables
from nearalign.engine.network._limbs cimport add_dot_product, to_int
from nearalign.engine.network._network cimport Network, least_excess_through, slack_of, spare_excess
from nearalign.engine.network._rounded cimport RoundedMaker
from nearalign.engine.network._stored cimport StoredTables
from nearalign.engine.network._table cimport Table, excess_at, places_within
from nearalign.engine.runtime._budget cimport COUNTING, MemoryBudget, report_work

import array

cdef enum:
    COPIES_OF_A_COUNT = 3


def count_through(Network network not None, list nodes, tilt=None, int64_t most_additions=0):
    """For the source and some later nodes, in order, count the paths through each, within the network's largest excess.

    With a `tilt`, the counts are rounded, as `_rounded` explains. One with more additions is an OverflowError.
    """
    cdef Py_ssize_t last = network.node_count - 1
    cdef Py_ssize_t node, segment
    cdef Py_ssize_t previous = -1
    cdef bytearray is_wanted = bytearray(network.node_count)
    for node in nodes:
        if not previous < node <= last:
            raise ValueError("nodes must be ascending and inside the network")
        is_wanted[node] = True
        previous = node

    cdef CountTables from_source  # of the mirror, in which node x is last - x
    cdef Py_ssize_t first_computed = network.node_count
    cdef StoredTables to_sink
    cdef const Table *before
    cdef const Table *after
    cdef list counts = []
    claim = None
    with network.budget.lock:
        from_source = CountTables(network.mirrored(network.node_count, network.budget), tilt=tilt)
        for node in nodes:
            from_source.hold(last - node)
        to_sink = StoredTables(network, bytes(is_wanted), tilt)
        segment = to_sink.segment_count - 1
        for node in nodes:
            with nogil:
                while first_computed > last - node:
                    first_computed = from_source.compute_some(0, first_computed)
                while node >= to_sink.segment_ends[segment]:
                    segment -= 1
                to_sink.load(segment)
            before = from_source.tables[last - node]
            after = to_sink.tables[node]
            if tilt is None:
                counts.append(join_halves(network.budget, before, after, spare_excess(network, node)))
            elif before.additions + after.additions > most_additions:
                raise OverflowError("a count has been rounded too often")
            else:
                counts.append((<RoundedMaker>to_sink.maker).through(before, after, spare_excess(network, node)))
            if claim is None:
                # No count is larger than that of the source. Each will also be copied, and made into a share.
                claim = network.budget.claim(len(nodes) * COPIES_OF_A_COUNT * (counts[0].bit_length() // 8))
            report_work(network.budget, before.width * before.limbs * before.limbs, COUNTING, node, last)
            from_source.let_go(last - node)
    return counts


def least_excess_avoiding(Network network not None, list nodes):
    """For each of these ascending nodes, return the least excess of a path that avoids it, or None if the network has
    none.

    Nodes are in topological order, so a path avoids one exactly when one of its arcs jumps over it.
    """
    cdef Py_ssize_t count = len(nodes)
    cdef array.array wanted_nodes = array.array("q", nodes)
    cdef array.array least_excesses = array.array("q", [network.max_excess + 1]) * count
    cdef const long long *wanted = wanted_nodes.data.as_longlongs
    cdef long long *least = least_excesses.data.as_longlongs

    cdef Py_ssize_t first_ahead = 0  # the first wanted node after `node`
    cdef Py_ssize_t node, arc, jumped
    cdef int64_t excess
    for node in range(network.node_count):
        while first_ahead < count and wanted[first_ahead] <= node:
            first_ahead += 1
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            excess = least_excess_through(network, node) + slack_of(network, arc)
            jumped = first_ahead
            while jumped < count and wanted[jumped] < network.target[arc]:
                least[jumped] = min(least[jumped], excess)
                jumped += 1
            report_work(network.budget, 1 + jumped - first_ahead, COUNTING, node, network.node_count)
    return [excess if excess <= network.max_excess else None for excess in least_excesses]


cdef object join_halves(MemoryBudget budget, const Table *before, const Table *after, int64_t spare):
    """Work out the sum that the module describes.

    Each count of `before` is multiplied by a running total of `after`, one limb at a time.
    """
    cdef Py_ssize_t places_before = places_within(before, spare)
    cdef Py_ssize_t places_after = places_within(after, spare)
    cdef Py_ssize_t total_limbs = before.limbs + after.limbs + 5

    cdef Py_ssize_t words = total_limbs + 2 * places_after + 2 * places_before
    cdef uint64_t *total = <uint64_t *>budget.allocate(words * sizeof(uint64_t))
    cdef uint64_t *carries = total + total_limbs  # by place of `after`
    cdef uint64_t *running_totals = carries + places_after  # by place of `after`
    cdef uint64_t *factors = running_totals + places_after  # by place of `before`: the running total that fits it
    cdef Py_ssize_t *last_fitting = <Py_ssize_t *>factors + places_before  # by place of `before`: a place of `after`
    memset(total, 0, (total_limbs + places_after) * sizeof(uint64_t))

    cdef Py_ssize_t place
    cdef Py_ssize_t fitting = places_after - 1
    for place in range(places_before):
        while excess_at(before, place) + excess_at(after, fitting) > spare:
            fitting -= 1
        last_fitting[place] = fitting

    cdef Py_ssize_t limb_before, limb_after, start, end
    for limb_after in range(after.limbs + 1):
        start = sum_up_limb(running_totals, carries, places_after, after, limb_after)
        # Higher limbs start further on, and so matter to fewer places of `before`.
        end = 0
        while end < places_before and last_fitting[end] >= start:
            factors[end] = running_totals[last_fitting[end]]
            end += 1
        for limb_before in range(before.limbs):
            start = before.planes[limb_before].start
            add_dot_product(total + limb_before + limb_after, before.planes[limb_before].words, factors, start, end)
    try:
        return to_int(total, total_limbs)
    finally:
        budget.release(total)


cdef inline Py_ssize_t sum_up_limb(
    uint64_t *running_totals, uint64_t *carries, Py_ssize_t places, const Table *table, Py_ssize_t limb
) noexcept:
    """Write one limb of a table's running totals, and return the place before which it is 0 and was not written.

    `carries` comes from the limb below, and goes on to the limb above.
    """
    cdef Py_ssize_t place
    cdef const uint64_t *words
    if limb < table.limbs:
        words = table.planes[limb].words
        for place in range(table.planes[limb].start, places):
            carries[place] += words[place]
    cdef Py_ssize_t start = 0
    while start < places and carries[start] == 0:
        start += 1
    cdef uint64_t running = 0
    for place in range(start, places):
        running = (running & LIMB_MASK) + carries[place]
        running_totals[place] = running & LIMB_MASK
        carries[place] = running >> LIMB_BITS
    return start
