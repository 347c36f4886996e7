"""This module labels the matrix for any gap weights w(k), by the recurrence of Waterman, Smith and Beyer (1976).

An arc is a whole gap. No gap may follow one of its own kind, so each alignment is one path:

    pair      = cost(a[i], b[j]) + after_pair[i + 1][j + 1]
    deletion  = min over k of (w(k) + after_deletion[i + k][j])
    insertion = min over k of (w(k) + after_insertion[i][j + k])

    after_deletion[i][j]  = min(pair, insertion)
    after_insertion[i][j] = min(pair, deletion)
    after_pair[i][j]      = min(pair, deletion, insertion)     and 0 in Smith-Waterman

That takes cubic time. But if w grows evenly from some length L on, the longer gaps share one running minimum, as in
Gotoh's algorithm, and the time is O(nmL).
"""

cimport cython
from cpython cimport array
from libc.stdint cimport int64_t

from nearalign.engine.fill._label_kernels cimport LabelKernels, label_kernels
from nearalign.engine.lattice._ends cimport is_global_end
from nearalign.engine.lattice._labels cimport (
    INFINITY_64, Gap, Labels, first_column_of, last_column_of, may_end_after_any_pair, may_open_deletion,
    may_open_insertion, starting_with_pair,
)
from nearalign.engine.lattice._nodes cimport DELETION, INSERTION, State
from nearalign.engine.runtime._budget cimport LABELLING, report_work


@cython.final
@cython.no_gc_clear
cdef class GeneralLabels(Labels):
    cdef const LabelKernels *kernels
    cdef array.array weight_list
    cdef const long long *weights  # w(k) at index k
    cdef Py_ssize_t even_from  # L: from this length on, each further letter adds `tail_extend`
    cdef int64_t tail_extend

    # The cells of the corridor, row after row. A label after a pair is the lesser of the two, and is not stored.
    cdef int64_t *after_deletion
    cdef int64_t *after_insertion
    cdef Py_ssize_t row_width
    cdef int64_t *long_deletion  # by column: the least cost of going on by a deletion of L letters or more

    def __init__(self, budget, problem):
        Labels.__init__(self, budget, problem)
        costs = problem.costs
        self.kernels = label_kernels()
        self.expect_gap_arcs(most=self.a_length + self.b_length, most_rows=self.a_length)
        self.expect_starts(rows=self.a_length + 1)
        cdef Py_ssize_t longest = max(self.a_length, self.b_length)
        self.weight_list = costs.gap_costs(longest)
        self.weights = self.weight_list.data.as_longlongs
        self.tail_extend = max(0, self.cost_of_letter(longest))
        self.even_from = longest
        while self.even_from > 1 and self.cost_of_letter(self.even_from) == self.tail_extend:
            self.even_from -= 1
        self.long_deletion = <int64_t *>self.budget.allocate((self.b_length + 1) * sizeof(int64_t))

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.after_deletion)
            self.budget.release(self.long_deletion)

    cdef inline int64_t cost_of_letter(self, Py_ssize_t length) noexcept nogil:
        """Return what the last letter adds to a gap of this length."""
        return self.weights[length] - self.weights[length - 1]

    cdef inline Py_ssize_t cell(self, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
        return row * self.row_width + column - first_column_of(self, row)

    cdef int fill(self) except -1 nogil:
        cdef Py_ssize_t diagonals = self.corridor.highest_diagonal - self.corridor.lowest_diagonal + 1
        self.row_width = min(self.b_length + 1, diagonals)
        cdef Py_ssize_t cells = (self.a_length + 1) * self.row_width
        self.after_deletion = <int64_t *>self.budget.resize(self.after_deletion, 2 * cells * sizeof(int64_t))
        self.after_insertion = self.after_deletion + cells

        cdef Py_ssize_t row, column
        cdef int64_t least_pair
        for column in range(self.b_length + 1):
            self.long_deletion[column] = INFINITY_64
        for row in range(self.a_length, -1, -1):
            least_pair = self.offer_pairs(row)
            self.offer_deletions(row)
            self.offer_insertions(row)
            if self.ends.local:
                self.least_start[row] = least_pair
            elif self.ends.free_a_start:
                self.least_start[row] = self.label(row, 0, DELETION)
            report_work(self.budget, 4 * self.row_width, LABELLING, self.a_length - row, self.a_length)
        return 0

    cdef int64_t offer_pairs(self, Py_ssize_t row) noexcept nogil:
        """Start a row's labels from the cost of going on by a pair, or of ending. Return the least of them."""
        cdef Py_ssize_t left_of_a = self.a_length - row
        cdef Py_ssize_t column, left_of_b
        cdef int64_t pair
        cdef int64_t least_pair = INFINITY_64
        for column in range(first_column_of(self, row), last_column_of(self, row) + 1):
            left_of_b = self.b_length - column
            if left_of_a > 0 and left_of_b > 0:
                pair = starting_with_pair(self, row, column)
            elif not self.ends.ends_are_pairs and is_global_end(&self.ends, left_of_a, left_of_b):
                pair = 0
            else:
                pair = INFINITY_64
            self.after_deletion[self.cell(row, column)] = pair
            self.after_insertion[self.cell(row, column)] = pair
            least_pair = min(least_pair, pair)
        return least_pair

    cdef int offer_deletions(self, Py_ssize_t row) except -1 nogil:
        """Lower a row's `after_insertion` where a deletion goes on more cheaply, for one length at a time."""
        cdef Py_ssize_t first = first_column_of(self, row)
        cdef Py_ssize_t last = last_column_of(self, row)
        cdef int64_t *after_insertion = self.after_insertion + self.cell(row, 0)
        cdef int64_t *lowered
        cdef const int64_t *below
        cdef Py_ssize_t column, length, start

        for column in range(first, last + 1):
            self.long_deletion[column] += self.tail_extend
        for length in range(1, min(self.even_from, self.a_length - row) + 1):
            start = first_column_of(self, row + length)
            if start > last:
                break
            lowered = self.long_deletion if length == self.even_from else after_insertion
            below = self.after_deletion + self.cell(row + length, start)
            self.kernels.relax(lowered + start, below, self.weights[length], last + 1 - start)
            report_work(self.budget, (last - start) // 4 + 4, LABELLING, self.a_length - row, self.a_length)
        self.kernels.relax(after_insertion + first, self.long_deletion + first, 0, last + 1 - first)
        return 0

    cdef int offer_insertions(self, Py_ssize_t row) except -1 nogil:
        """Lower a row's `after_deletion` where an insertion goes on more cheaply."""
        cdef Py_ssize_t columns = last_column_of(self, row) + 1 - first_column_of(self, row)
        cdef int64_t *after_deletion = self.after_deletion + row * self.row_width
        cdef const int64_t *after_insertion = self.after_insertion + row * self.row_width
        cdef Py_ssize_t even_from = self.even_from
        cdef Py_ssize_t length, index
        for length in range(1, min(even_from, columns)):
            self.kernels.relax(after_deletion, after_insertion + length, self.weights[length], columns - length)
            report_work(self.budget, columns // 4 + 4, LABELLING, self.a_length - row, self.a_length)

        cdef int64_t opening = self.weights[even_from]
        cdef int64_t extend = self.tail_extend
        cdef int64_t long_insertion = INFINITY_64
        for index in range(columns - 1 - even_from, -1, -1):
            long_insertion = min(long_insertion + extend, opening + after_insertion[index + even_from])
            after_deletion[index] = min(after_deletion[index], long_insertion)
        return 0

    cdef int64_t label(self, Py_ssize_t row, Py_ssize_t column, State state) noexcept nogil:
        if not first_column_of(self, row) <= column <= last_column_of(self, row):
            return INFINITY_64
        cdef Py_ssize_t cell = self.cell(row, column)
        if state == DELETION:
            return self.after_deletion[cell]
        if state == INSERTION:
            return self.after_insertion[cell]
        if self.forbidden is not None and self.forbidden.has(row, column):
            return INFINITY_64

        cdef int64_t going_on = min(self.after_deletion[cell], self.after_insertion[cell])
        cdef bint may_end = may_end_after_any_pair(self, row) or (row == self.a_length and column == self.b_length)
        return min(going_on, 0) if may_end else going_on

    cdef Py_ssize_t list_gaps(self, Py_ssize_t row, Py_ssize_t column, State state, int64_t most) noexcept nogil:
        cdef Gap *gaps = self.gaps
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t end
        cdef int64_t remaining
        # The label after one kind of gap is at most the cost of the other kind, so it can save the whole search.
        if state != DELETION and may_open_deletion(self, row, column) and self.label(row, column, INSERTION) <= most:
            for end in range(row + 1, self.a_length + 1):
                if column < first_column_of(self, end):
                    break
                remaining = self.weights[end - row] + self.after_deletion[self.cell(end, column)]
                if remaining <= most:
                    gaps[count] = Gap(state=DELETION, row=end, column=column, remaining=remaining)
                    count += 1
        if state != INSERTION and may_open_insertion(self, row, column) and self.label(row, column, DELETION) <= most:
            for end in range(column + 1, last_column_of(self, row) + 1):
                remaining = self.weights[end - column] + self.after_insertion[self.cell(row, end)]
                if remaining <= most:
                    gaps[count] = Gap(state=INSERTION, row=row, column=end, remaining=remaining)
                    count += 1
        return count
