"""This is the traceback of Waterman and Byers (1985), which follows not only the best arcs, but all that are near
enough.

With d(x) the least cost of reaching node x, an arc x -> y is kept if some wanted path uses it:

    d(x) + cost of the arc + label(y)  <=  optimum + largest excess

In the engine's words, the least excess through x plus the arc's slack is at most the largest excess. The kept arcs make
a network, and only its nodes are ever visited: row by row, and in each row from left to right.

`_arrivals.pxd` holds the arcs whose target is yet to be visited, and `_draft.pxd` the network so far.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint32_t

from nearalign.engine.lattice._arrivals cimport (
    FROM_SOURCE, NO_ARRIVAL, STATES, Arrival, Arrivals, begin_row, column_reached, complete_arcs, file_by_row,
    file_by_slot, list_of_row, new_arrival, open_lists, release_lists, slot_of, state_reached,
)
from nearalign.engine.lattice._draft cimport (
    Draft, add_arc_without_a_target, add_line_of_pairs, add_node, finish, make_room_for_a_node, reserve,
)
from nearalign.engine.lattice._ends cimport is_global_end
from nearalign.engine.lattice._labels cimport (
    Entry, Gap, Labels, first_column_of, is_allowed, last_column_of, may_end_after_any_pair, starting_with_pair,
)
from nearalign.engine.lattice._nodes cimport END, OUTSIDE, PAIR, START, State, is_inside_a_long_gap
from nearalign.engine.network._network cimport Network
from nearalign.engine.runtime._budget cimport TRACING, MemoryBudget, report_work


def trace_back(Labels labels not None, int64_t max_excess, bint ties_left):
    """Return the network of all alignments with this excess or less. The labels' corridor must hold them all."""
    cdef Tracer tracer
    cdef Py_ssize_t first_guess = 2 * min(labels.a_length, labels.b_length) + 8
    with labels.budget.lock:
        tracer = Tracer(labels, max_excess)
        with nogil:
            labels.list_starts(labels.optimum + max_excess)
            reserve(&tracer.draft, tracer.network, first_guess, first_guess)
            tracer.trace()
            if not tracer.draft.is_storing:
                reserve(&tracer.draft, tracer.network, tracer.draft.nodes + 2, tracer.draft.arcs + 2)
                tracer.trace()
            finish(&tracer.draft, tracer.network, labels.a_length, labels.b_length, labels.ends.local)
            if ties_left:
                tracer.network.reverse_ties()
    return tracer.network


@cython.final
@cython.no_gc_clear
cdef class Tracer:
    cdef Labels labels
    cdef MemoryBudget budget
    cdef int64_t max_excess
    cdef Network network
    cdef Draft draft
    cdef Arrivals arrivals
    cdef Py_ssize_t row  # that is being traced

    # The rows in which paths start are met in turn. With a free start of a, each has an arc from the first corner.
    cdef Py_ssize_t starts_met
    cdef Py_ssize_t first_overhang_arc

    def __init__(self, Labels labels, int64_t max_excess):
        self.labels = labels
        self.budget = labels.budget
        self.max_excess = max_excess
        self.network = Network(self.budget, max_excess)
        open_lists(&self.arrivals, self.budget, labels.rows_of_an_arc, labels.b_length)

    def __dealloc__(self):
        if self.budget is not None:
            release_lists(&self.arrivals, self.budget)

    cdef int trace(self) except -1 nogil:
        self.draft.nodes = self.draft.arcs = self.draft.source_arcs = self.starts_met = 0
        self.draft.is_storing = True
        add_node(&self.draft, self.network, 0, 0, OUTSIDE, 0)
        self.draft.arcs = 1  # the source has at least one
        self.row = 0
        while self.row <= self.labels.a_length:
            if self.arrivals.waiting == 1:
                self.follow_lone_pairs()
            self.trace_row()
            self.row = self.row + 1 if self.arrivals.waiting else self.next_row_with_a_start()
        add_node(&self.draft, self.network, self.labels.a_length, self.labels.b_length, OUTSIDE, 0)
        return 0

    cdef inline Py_ssize_t next_row_with_a_start(self) noexcept nogil:
        if self.starts_met == self.labels.start_count:
            return self.labels.a_length + 1
        return self.labels.start_rows[self.starts_met]

    cdef int follow_lone_pairs(self) except -1 nogil:
        """Where the network is a single line of pairs, its nodes are made without the lists. One arc is waiting."""
        cdef uint32_t index = list_of_row(&self.arrivals, self.row)[0]
        cdef Arrival *arrival = self.arrivals.entries + index
        if index == NO_ARRIVAL or state_reached(arrival) != PAIR:
            return 0
        cdef Py_ssize_t column = column_reached(arrival)
        cdef Py_ssize_t end_row = min(self.labels.a_length, self.next_row_with_a_start())
        cdef Py_ssize_t most = min(end_row - self.row, self.labels.b_length - column)
        cdef Py_ssize_t count = self.labels.count_lone_pairs(self.row, column, self.max_excess - arrival.excess, most)

        if count == 0:
            return 0
        arrival.arc = add_line_of_pairs(&self.draft, self.network, self.row, column, count, arrival.excess, arrival.arc)
        list_of_row(&self.arrivals, self.row)[0] = NO_ARRIVAL
        self.row += count
        list_of_row(&self.arrivals, self.row)[0] = index
        arrival.slot = <uint32_t>slot_of(column + count, PAIR)
        return self.report(8 * count)

    cdef int trace_row(self) except -1 nogil:
        cdef int64_t worst = self.labels.optimum + self.max_excess
        cdef bint has_a_start = self.row == self.next_row_with_a_start()
        cdef bint has_first_corner = self.row == 0 and not self.labels.ends.local
        if list_of_row(&self.arrivals, self.row)[0] == NO_ARRIVAL and not has_a_start and not has_first_corner:
            return 0

        cdef Entry entry
        if not self.labels.serves_row(self.row):
            entry = self.entry_of_waiting_arcs()
            self.labels.prepare_row(self.row, &entry, worst)
        begin_row(&self.arrivals, self.row, self.labels.b_length)
        if has_first_corner:
            self.expect(0, 0, START, 0, FROM_SOURCE)
        if has_a_start:
            self.expect_starts(worst)

        # An insertion arrives in this same row, and so moves `last_column` on.
        cdef Py_ssize_t column = self.arrivals.first_column
        cdef int state
        while column <= self.arrivals.last_column:
            for state in range(STATES):
                if self.arrivals.by_slot[slot_of(column, <State>state)] != NO_ARRIVAL:
                    self.visit(column, <State>state)
                    self.report(self.labels.work_of_a_visit)
            column += 1
        self.report(column - self.arrivals.first_column)
        if not self.draft.is_storing:
            self.budget.require(self.network.bytes_for(self.draft.nodes, self.draft.arcs))
        return 0

    cdef int expect_starts(self, int64_t worst) except -1 nogil:
        """After a free overhang of a, an alignment starts in the first column. In Smith-Waterman, with any pair."""
        cdef int64_t least_cost = self.labels.start_costs[self.starts_met]
        cdef Py_ssize_t arc = self.first_overhang_arc + self.starts_met
        self.starts_met += 1
        if not self.labels.ends.local:
            return self.expect(self.row, 0, START, least_cost - self.labels.optimum, arc)

        cdef Py_ssize_t first_column = first_column_of(self.labels, self.row)
        cdef Py_ssize_t end_column = min(self.labels.b_length, last_column_of(self.labels, self.row) + 1)
        cdef Py_ssize_t column
        cdef int64_t cost
        for column in range(first_column, end_column):
            cost = starting_with_pair(self.labels, self.row, column)
            if cost <= worst:
                self.expect(self.row, column, START, cost - self.labels.optimum, FROM_SOURCE)
        return self.report(max(0, end_column - first_column))

    cdef inline int visit(self, Py_ssize_t column, State state) except -1 nogil:
        """Make a node and its arcs, in the order of ties: the end, a pair, letters of a, letters of b."""
        cdef Py_ssize_t row = self.row
        cdef Py_ssize_t left_of_a = self.labels.a_length - row
        cdef Py_ssize_t left_of_b = self.labels.b_length - column
        cdef bint local = self.labels.ends.local
        make_room_for_a_node(&self.draft, self.network)
        cdef uint32_t *targets = self.network.target if self.draft.is_storing else NULL
        cdef int64_t excess = complete_arcs(&self.arrivals, slot_of(column, state), targets, self.draft.nodes)
        add_node(&self.draft, self.network, row, column, state, excess)
        if state == END:
            self.draft.arcs += 1  # to the sink, which has no number yet
            return 0
        # A long gap must be closed first, since that may have a cost.
        if not local and not is_inside_a_long_gap(state) and is_global_end(&self.labels.ends, left_of_a, left_of_b):
            return self.add_arc(row, column, END, excess, 0)

        cdef bint is_first_corner = row == 0 and column == 0 and not local
        cdef int64_t label
        if state != START:
            label = self.labels.label(row, column, state)
        else:
            label = self.labels.optimum + excess  # nothing has been spent on the way here

        # The paper's test: an arc's cost plus its target's label may be this much at most.
        cdef int64_t most_remaining = label + self.max_excess - excess
        cdef int64_t remaining
        # The first corner is always a node, since the overhangs leave from it. Other nodes are on some wanted path.
        cdef bint is_in_the_region = not is_first_corner or is_allowed(self.labels, 0, 0)
        if state == PAIR and may_end_after_any_pair(self.labels, row) and most_remaining >= 0:
            self.add_arc(row, column, END, excess, -label)
        if is_in_the_region and left_of_a > 0 and left_of_b > 0 and not is_inside_a_long_gap(state):
            remaining = starting_with_pair(self.labels, row, column)
            if remaining <= most_remaining:
                self.add_arc(row + 1, column + 1, PAIR, excess, remaining - label)
        if state == START and self.labels.ends.ends_are_pairs:
            return 0

        cdef const Gap *gap
        cdef Py_ssize_t index
        if is_first_corner and self.labels.ends.free_a_start:
            self.add_overhangs_of_a()
        if is_in_the_region:
            for index in range(self.labels.list_gaps(row, column, state, most_remaining)):
                gap = self.labels.gaps + index
                self.add_arc(gap.row, gap.column, gap.state, excess, gap.remaining - label)
        if is_first_corner and self.labels.ends.free_b_start:
            self.add_overhangs_of_b()
        return 0

    # A free overhang is one arc from the first corner to a start. The shorter ones come first.
    cdef int add_overhangs_of_a(self) except -1 nogil:
        cdef Py_ssize_t index
        self.first_overhang_arc = self.draft.arcs
        for index in range(self.labels.start_count):
            add_arc_without_a_target(&self.draft, self.network, self.labels.start_costs[index] - self.labels.optimum)
        return 0

    cdef int add_overhangs_of_b(self) except -1 nogil:
        cdef Py_ssize_t column
        cdef int64_t slack
        for column in range(1, self.labels.b_length + 1):
            slack = self.labels.start_label(column, self.labels.optimum + self.max_excess) - self.labels.optimum
            if slack <= self.max_excess:
                self.add_arc(0, column, START, 0, slack)
        return 0

    cdef inline int report(self, size_t work) except -1 nogil:
        return report_work(self.budget, work, TRACING, self.row, self.labels.a_length)

    cdef inline int add_arc(
        self, Py_ssize_t row, Py_ssize_t column, State state, int64_t excess, int64_t slack
    ) except -1 nogil:
        """Add an arc from the newest node, whose least excess is `excess`, to this one."""
        self.expect(row, column, state, excess + slack, self.draft.arcs)
        return add_arc_without_a_target(&self.draft, self.network, slack)

    cdef inline int expect(
        self, Py_ssize_t row, Py_ssize_t column, State state, int64_t excess, Py_ssize_t arc
    ) except -1 nogil:
        """Note that an arc leads to this node."""
        cdef uint32_t index = new_arrival(&self.arrivals, self.budget, slot_of(column, state), excess, arc)
        if arc == FROM_SOURCE:
            self.draft.source_arcs += 1
        if row == self.row:
            file_by_slot(&self.arrivals, index)
        else:
            file_by_row(&self.arrivals, index, row)
        return 0

    cdef Entry entry_of_waiting_arcs(self) noexcept nogil:
        """Say where the arcs from earlier rows come down. The labels of their targets are still readable."""
        cdef Entry entry = Entry(first_column=self.labels.b_length, last_column=0, least_cost=INT64_MAX)
        cdef Py_ssize_t end_row = min(self.row + self.labels.rows_of_an_arc, self.labels.a_length + 1)
        cdef Py_ssize_t row, column
        cdef uint32_t index
        cdef const Arrival *arrival
        cdef int64_t cost
        for row in range(self.row, end_row):
            index = list_of_row(&self.arrivals, row)[0]
            while index != NO_ARRIVAL:
                arrival = self.arrivals.entries + index
                column = column_reached(arrival)
                cost = self.labels.optimum + arrival.excess - self.labels.label(row, column, state_reached(arrival))
                entry.first_column = min(entry.first_column, column)
                entry.last_column = max(entry.last_column, column)
                entry.least_cost = min(entry.least_cost, cost)
                index = arrival.next
        return entry
