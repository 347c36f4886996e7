"""This module finds the path of the highest value in a band, where each arc has a value as well as a slack.

Two detours may each fit in the band while both together do not, as in a knapsack. So each node gets a staircase of the
paths from it to the sink, which is their Pareto front. A path is on it if every other that is worth as much has a
greater excess.

    value |        .--o
          |   .--o-'
          o---'
          +-------------- excess

Only paths with a value above 0 are wanted, and a Lagrangian bound rules out most nodes for those. Give each unit of
excess a price. Then no way to a node is worth more than the best at that price, plus the price of the excess that is
left for it. Any price gives a true bound, and it is tightest near what one more unit of excess really earns.
"""

cimport cython
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint32_t
from libc.string cimport memmove

from nearalign.engine.alignments._tallies cimport TalliedArc, TalliedNetwork
from nearalign.engine.network._network cimport slack_of
from nearalign.engine.runtime._budget cimport COUNTING, MemoryBudget, report_work


# Sums stay within 64 bits, since no path's value reaches 2^59.
cdef int64_t HIGHEST_PRICE_OF_THE_BAND = <int64_t>1 << 60
cdef int64_t HOPELESS = -(<int64_t>1 << 62)


cdef struct Path:
    int64_t excess
    int64_t value
    int32_t matches
    int32_t divisor


# A path on from some node can be part of a wanted one only within these.
cdef struct Limits:
    int64_t excess  # at most
    int64_t price
    int64_t priced_value  # its value less the price of its excess must be above this


cdef struct Staircase:
    Py_ssize_t start  # in the pool
    uint32_t length
    uint32_t first_user  # the first node that has an arc to this one, and so the last to need it
    int64_t best_way_here  # its value less the price of its excess, counted up from HOPELESS


def best_path(TalliedNetwork tallied not None, int64_t max_excess, int64_t per_match, int64_t per_divisor, price):
    """Return the matches and the divisor of the best path within `max_excess`, or None if its value is not above 0."""
    cdef Staircases staircases
    cdef Py_ssize_t node
    price = min(max(price, 0), HIGHEST_PRICE_OF_THE_BAND // (max_excess + 1))
    with tallied.network.budget.lock:
        staircases = Staircases(tallied, max_excess, per_match, per_divisor, price)
        with nogil:
            staircases.find_the_best_ways()
            for node in range(tallied.node_count - 2, -1, -1):
                if staircases.by_node[node].best_way_here > 0:
                    staircases.compute(node)
    cdef Staircase of_the_source = staircases.by_node[0]
    if of_the_source.length == 0:
        return None
    cdef Path best = staircases.pool[of_the_source.start + of_the_source.length - 1]
    return (best.matches, best.divisor) if best.value > 0 else None


@cython.final
@cython.no_gc_clear
cdef class Staircases:
    cdef TalliedNetwork tallied
    cdef MemoryBudget budget
    cdef int64_t max_excess, per_match, per_divisor, price
    cdef Staircase *by_node
    cdef Path *pool
    cdef Py_ssize_t used, capacity
    cdef uint32_t *in_the_pool  # the nodes whose staircases are, in that order
    cdef Py_ssize_t nodes_in_the_pool

    def __init__(self, TalliedNetwork tallied, max_excess, per_match, per_divisor, price):
        self.tallied = tallied
        self.budget = tallied.network.budget
        self.max_excess = max_excess
        self.per_match = per_match
        self.per_divisor = per_divisor
        self.price = price
        self.by_node = <Staircase *>self.budget.allocate_zeros(tallied.node_count * sizeof(Staircase))
        self.in_the_pool = <uint32_t *>self.budget.allocate(tallied.node_count * sizeof(uint32_t))

        cdef Py_ssize_t sink = tallied.node_count - 1
        self.make_room(sink, paths=1, own_paths=0)
        self.pool[0] = Path(excess=0, value=0, matches=0, divisor=0)
        self.keep(sink, length=1)

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.by_node)
            self.budget.release(self.in_the_pool)
            self.budget.release(self.pool)

    cdef inline int64_t spare_after(self, Py_ssize_t node) noexcept nogil:
        return self.max_excess - self.tallied.least_excess[node]

    cdef inline Path step_of(self, const TalliedArc *arc) noexcept nogil:
        cdef int64_t value = self.per_match * arc.matches + self.per_divisor * arc.divisor
        return Path(slack_of(self.tallied.network, arc.original), value, arc.matches, arc.divisor)

    cdef int find_the_best_ways(self) except -1 nogil:
        """A node that no path of the band reaches keeps its 0."""
        cdef Py_ssize_t node, index
        cdef int64_t so_far, spare, by_this_arc
        cdef Path step
        cdef Staircase *target
        self.by_node[0].best_way_here = -HOPELESS
        for node in range(self.tallied.node_count - 1):
            so_far = self.by_node[node].best_way_here
            if so_far == 0:
                continue
            spare = self.spare_after(node)
            for index in range(self.tallied.first_arc[node], self.tallied.first_arc[node + 1]):
                step = self.step_of(self.tallied.arcs + index)
                if step.excess <= spare:
                    target = self.by_node + self.tallied.arcs[index].target
                    if target.best_way_here == 0:
                        target.first_user = <uint32_t>node
                    by_this_arc = so_far + step.value - self.price * step.excess
                    target.best_way_here = max(target.best_way_here, by_this_arc, 1)
        return report_work(self.budget, 8 * self.tallied.node_count, COUNTING, 0, 1)

    cdef inline int compute(self, Py_ssize_t node) except -1 nogil:
        """The staircase grows at the end of the pool, by one arc after another."""
        cdef Limits limits
        limits.excess = self.spare_after(node)
        limits.price = self.price
        limits.priced_value = -(self.by_node[node].best_way_here + HOPELESS) - self.price * self.max_excess
        cdef Py_ssize_t length = 0
        cdef Py_ssize_t work = 4
        cdef Py_ssize_t index
        cdef const Staircase *onward
        cdef Path step
        for index in range(self.tallied.first_arc[node], self.tallied.first_arc[node + 1]):
            onward = self.by_node + self.tallied.arcs[index].target
            if onward.length == 0:
                continue
            step = self.step_of(self.tallied.arcs + index)
            if step.excess > limits.excess:
                continue
            if self.used + 2 * length + onward.length > self.capacity:
                self.make_room(node, 2 * length + onward.length, own_paths=length)
            length = merge(self.pool + self.used, length, self.pool + onward.start, onward.length, step, limits)
            work += 4 * length
        if length:
            self.keep(node, length)
        return report_work(self.budget, work, COUNTING, self.tallied.node_count - node, self.tallied.node_count)

    cdef inline void keep(self, Py_ssize_t node, Py_ssize_t length) noexcept nogil:
        self.by_node[node].start = self.used
        self.by_node[node].length = <uint32_t>length
        self.used += length
        self.in_the_pool[self.nodes_in_the_pool] = <uint32_t>node
        self.nodes_in_the_pool += 1

    cdef int make_room(self, Py_ssize_t node, Py_ssize_t paths, Py_ssize_t own_paths) except -1 nogil:
        """Drop the staircases that no node from this one back needs. The one that is growing moves with the rest."""
        cdef Py_ssize_t own_start = self.used
        cdef Py_ssize_t nodes_before = self.nodes_in_the_pool
        cdef Py_ssize_t index
        cdef Staircase *staircase
        self.used = self.nodes_in_the_pool = 0
        for index in range(nodes_before):
            staircase = self.by_node + self.in_the_pool[index]
            if staircase.first_user <= node:
                memmove(self.pool + self.used, self.pool + staircase.start, staircase.length * sizeof(Path))
                self.keep(self.in_the_pool[index], staircase.length)
        if own_paths:
            memmove(self.pool + self.used, self.pool + own_start, own_paths * sizeof(Path))

        cdef Py_ssize_t wanted = 4 * (self.used + paths) + 64
        if self.capacity < wanted // 2:
            self.pool = <Path *>self.budget.resize(self.pool, wanted * sizeof(Path))
            self.capacity = wanted
        return 0


cdef inline Py_ssize_t merge(
    Path *own, Py_ssize_t own_length, const Path *onward, Py_ssize_t onward_length, Path step, Limits limits
) noexcept nogil:
    """Add the paths that start with this step to a staircase, and return its new length. It uses the room behind it."""
    cdef Path *merged = own + own_length
    cdef Py_ssize_t length = 0
    cdef Py_ssize_t next_own = 0
    cdef int64_t best_value = INT64_MIN
    cdef Py_ssize_t index
    cdef Path path
    for index in range(onward_length):
        path.excess = step.excess + onward[index].excess
        if path.excess > limits.excess:
            break
        path.value = step.value + onward[index].value
        if path.value - limits.price * path.excess <= limits.priced_value:
            continue
        path.matches = step.matches + onward[index].matches
        path.divisor = step.divisor + onward[index].divisor
        while next_own < own_length and own[next_own].excess <= path.excess:
            length = add_if_better(merged, length, own + next_own, &best_value)
            next_own += 1
        length = add_if_better(merged, length, &path, &best_value)
    for index in range(next_own, own_length):
        length = add_if_better(merged, length, own + index, &best_value)
    if own_length:
        memmove(own, merged, length * sizeof(Path))
    return length


cdef inline Py_ssize_t add_if_better(
    Path *staircase, Py_ssize_t length, const Path *path, int64_t *best
) noexcept nogil:
    """No path so far has a greater excess. One that has the same gives way."""
    if path.value <= best[0]:
        return length
    if length and staircase[length - 1].excess == path.excess:
        length -= 1
    staircase[length] = path[0]
    best[0] = path.value
    return length + 1
