"""This is the dynamic programming matrix, as the traceback sees it: the label of every node.

A label is the least cost of going on from a node to the end. So the matrix is filled from its last cell to its first,
and the traceback can then go forwards, and meet the columns of an alignment in reading order:

    label(x) = min over the arcs x -> y of (cost of the arc + label(y))

The modules of `engine.fill` work this out, each for its kind of gap weights. This class finds the best start.
"""

cimport cython
from libc.stdint cimport INT64_MAX

from nearalign.engine.lattice._edges cimport read_edge
from nearalign.engine.lattice._ends cimport is_global_end, leaves_no_column, read_ends
from nearalign.engine.lattice._nodes cimport PAIR, START

from nearalign.core import limits

cdef int64_t LIMIT_OF_A_COST = limits.PATH_COST


@cython.no_gc_clear
cdef class Labels:
    def __init__(self, MemoryBudget budget not None, problem):
        costs = problem.costs
        cdef array.array pair_costs = costs.pairs
        self.budget = budget
        self.largest_column = costs.largest_column
        self.bound_without_letters = costs.bound(0)
        self.ends = read_ends(problem.ends.flags)
        self.pair_costs = pair_costs.data.as_longlongs
        if costs.by_position is not None:
            self.costs_by_position = <const int64_t *><const char *>costs.by_position
        self.genes = costs.genes
        self.starts_in_any_row = self.ends.local or self.ends.free_a_start
        self.first_start_row = 0 if self.ends.local else 1  # else row 0 is the first corner, which has no overhang
        Labels.take_problem(self, problem)

    cdef int take_problem(self, problem) except -1:
        """The affine and the two-piece recurrence can go on to another problem with the same costs and ends."""
        cdef bytes a, b
        a, b, _, _, _, allowed, self.forbidden, last_start, first_end, _ = <tuple>problem
        self.problem = problem
        self.a = a
        self.b = b
        self.a_length = len(a)
        self.b_length = len(b)

        cdef Py_ssize_t letters = self.a_length + self.b_length
        if letters >= (LIMIT_OF_A_COST - self.bound_without_letters) // self.largest_column:
            problem.costs.bound(letters)  # refuses weights that could not be added exactly
        self.cost_bound = self.bound_without_letters + letters * self.largest_column

        self.has_region = allowed is not None
        if self.has_region:
            self.owner_of_edges = read_edge(&self.first_edge, allowed.first), read_edge(&self.last_edge, allowed.last)

        self.first_end_row = first_end or 0
        if last_start is not None:
            self.end_of_starts = last_start
        elif self.ends.local or leaves_no_column(&self.ends, 0, self.b_length):
            self.end_of_starts = self.a_length
        else:
            self.end_of_starts = self.a_length + 1
        return 0

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.least_start)
            self.budget.release(self.start_rows)
            self.budget.release(self.start_costs)
            self.budget.release(self.gaps)

    cdef int expect_gap_arcs(self, Py_ssize_t most, Py_ssize_t most_rows) except -1:
        """Each recurrence says how many a node can have, and how many rows one can go down."""
        self.gaps = <Gap *>self.budget.allocate(most * sizeof(Gap))
        self.rows_of_an_arc = most_rows
        self.work_of_a_visit = 8 + most
        return 0

    cdef int expect_starts(self, Py_ssize_t rows) except -1 nogil:
        """Each recurrence says for how many rows at a time it notes the least start."""
        if self.starts_in_any_row:
            self.least_start = <int64_t *>self.budget.resize(self.least_start, rows * sizeof(int64_t))
        self.rows_of_least_start = rows
        return 0

    cdef int64_t least_start_in(self, Py_ssize_t top, Py_ssize_t end) noexcept nogil:
        cdef int64_t least = INFINITY_64
        cdef Py_ssize_t row
        for row in range(max(top, first_noted_row(self)), min(end, end_of_noted_rows(self))):
            least = min(least, self.least_start[row - self.row_of_least_start])
        return least

    cdef int add_starts_in(self, Py_ssize_t top, Py_ssize_t end, int64_t worst) except -1 nogil:
        cdef Py_ssize_t row, capacity
        cdef int64_t cost
        for row in range(max(top, first_noted_row(self)), min(end, end_of_noted_rows(self))):
            cost = self.least_start[row - self.row_of_least_start]
            if cost > worst:
                continue
            if self.start_count == self.start_capacity:
                capacity = 2 * self.start_count + 8
                self.start_rows = <int64_t *>self.budget.resize(self.start_rows, capacity * sizeof(int64_t))
                self.start_costs = <int64_t *>self.budget.resize(self.start_costs, capacity * sizeof(int64_t))
                self.start_capacity = capacity
            self.start_rows[self.start_count] = row
            self.start_costs[self.start_count] = cost
            self.start_count += 1
        return 0

    cpdef int64_t label_corridor(
        self, Py_ssize_t margin, int64_t worst=0, lower_bound=None, Strip strip=None
    ) except? -1:
        """Label the cells within `margin` diagonals of those between the two corners, and return the best cost there.

        The labels are made for paths that cost `worst` or less. Given a `lower_bound` on the cost of every path,
        cells that no such path reaches may be left out. Given a `strip`, so may the cells outside that.
        """
        self.strip = strip
        cdef Py_ssize_t last_diagonal = self.b_length - self.a_length
        self.corridor = Corridor(
            lowest_diagonal=min(0, last_diagonal) - margin,
            highest_diagonal=max(0, last_diagonal) + margin,
            may_narrow=lower_bound is not None,
            scale=1,
            worst=worst,
            least_pair=0,
            least_gap_letter=0,
            cost_of_straying=0,
        )
        if lower_bound is not None:
            self.take_absent_kmers(lower_bound.absent_kmers)
            self.corridor.scale = lower_bound.scale
            self.corridor.worst = worst * lower_bound.scale
            self.corridor.least_pair = lower_bound.pair
            self.corridor.least_gap_letter = lower_bound.gap_letter
            self.corridor.cost_of_straying = lower_bound.cost_of_straying
        with self.budget.lock, nogil:
            self.hold_costs_up_to(worst)
            self.find_optimum()
            if self.optimum >= self.ceiling:
                self.hold_costs_up_to(self.optimum)
                self.find_optimum()
        return self.optimum

    cpdef dict costs_by_start(self, int64_t worst):
        """Return the best cost from each row in which a path of this cost or less starts. The start of b is not free.

        The labels must be fresh, since a traceback overwrites those of row 0.
        """
        cdef dict costs = {}
        cdef int64_t from_the_corner = INFINITY_64
        cdef Py_ssize_t index
        with self.budget.lock, nogil:
            if not self.ends.local:
                from_the_corner = self.start_label(0, most=worst)
            self.list_starts(worst)
        if from_the_corner <= worst:
            costs[0] = from_the_corner
        for index in range(self.start_count):
            costs[self.start_rows[index]] = self.start_costs[index]
        return costs

    cdef int find_optimum(self) except -1 nogil:
        """Fill the matrix, and take the best of the cells in which an alignment may start."""
        cdef Py_ssize_t column
        self.fill()
        self.optimum = INFINITY_64 if self.ends.local else self.start_label(0, most=INFINITY_64)
        if self.starts_in_any_row:
            self.optimum = min(self.optimum, self.least_start_of_all())
        if self.ends.free_b_start:
            for column in range(1, self.b_length + 1):
                self.optimum = min(self.optimum, self.start_label(column, most=self.optimum))
        return 0

    cdef int64_t start_label(self, Py_ssize_t column, int64_t most) noexcept nogil:
        """Return the best cost of an alignment that starts in this column of row 0. It is exact only up to `most`."""
        if not is_allowed(self, 0, column):
            return INFINITY_64
        if self.ends.ends_are_pairs:
            return starting_with_pair(self, 0, column)

        cdef Py_ssize_t left_of_b = self.b_length - column
        if column > self.corridor.highest_diagonal or leaves_no_column(&self.ends, self.a_length, left_of_b):
            return INFINITY_64
        if is_global_end(&self.ends, self.a_length, left_of_b):
            return 0
        if column > 0 and self.label(0, column, PAIR) > most:
            return INFINITY_64  # a start has no arc that this node lacks

        cdef int64_t best = starting_with_pair(self, 0, column) if left_of_b > 0 else INFINITY_64
        cdef Py_ssize_t index
        for index in range(self.list_gaps(0, column, START, best)):
            best = min(best, self.gaps[index].remaining)
        return best

    cdef int take_absent_kmers(self, kmers) except -1:
        """Keep those of the lower bound, if they can narrow the corridor on the way up."""
        return 0

    cdef int hold_costs_up_to(self, int64_t worst) except -1 nogil:
        """Choose labels whose ceiling is above this."""
        self.ceiling = INT64_MAX
        return 0

    cdef int fill(self) except -1 nogil:
        """Label the corridor, and leave at least rows 0 and 1 readable."""
        return 0

    cdef int64_t least_start_of_all(self) noexcept nogil:
        return self.least_start_in(0, self.a_length + 1)

    cdef int list_starts(self, int64_t worst) except -1 nogil:
        """Fill `start_rows` and `start_costs` for the paths that cost `worst` or less."""
        self.start_count = 0
        if self.starts_in_any_row:
            self.add_starts_in(0, self.a_length + 1, worst)
        return 0

    cdef bint serves_row(self, Py_ssize_t row) noexcept nogil:
        """Say whether the labels that this row's nodes need are readable."""
        return True

    cdef int prepare_row(self, Py_ssize_t row, const Entry *entry, int64_t worst) except -1 nogil:
        """Make them readable, for the paths that cost `worst` or less. Those come in by the entry, or start later.

        Without an entry, they may come in anywhere.
        """
        return 0

    cdef int64_t label(self, Py_ssize_t row, Py_ssize_t column, State state) noexcept nogil:
        """A label is exact for a node on a near-optimal path, and never too low for any other."""
        return 0

    cdef Py_ssize_t list_gaps(self, Py_ssize_t row, Py_ssize_t column, State state, int64_t most) noexcept nogil:
        """Fill `gaps` with a node's gap arcs that have at most so much remaining, in tie order. Return their number."""
        return 0

    cdef Py_ssize_t count_lone_pairs(
        self, Py_ssize_t row, Py_ssize_t column, int64_t spare, Py_ssize_t most
    ) noexcept nogil:
        """Count how many PAIR nodes, from this one down its diagonal, have no arc but a pair with `spare` slack or
        less.
        """
        cdef int64_t most_remaining
        cdef Py_ssize_t count
        for count in range(most):
            if not self.serves_row(row + count):
                return count
            most_remaining = self.label(row + count, column + count, PAIR) + spare
            if self.ends.local and most_remaining >= 0:
                return count
            if self.list_gaps(row + count, column + count, PAIR, most_remaining):
                return count
        return most


# The rows in which an alignment may start, as far as their least starts are noted.
cdef inline Py_ssize_t first_noted_row(Labels labels) noexcept nogil:
    return max(labels.first_start_row, labels.row_of_least_start)


cdef inline Py_ssize_t end_of_noted_rows(Labels labels) noexcept nogil:
    return min(labels.end_of_starts, labels.row_of_least_start + labels.rows_of_least_start)
