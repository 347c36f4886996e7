from cpython cimport array
from libc.stdint cimport int64_t

from nearalign.engine.lattice._edges cimport Edge, column_at
from nearalign.engine.lattice._ends cimport Ends
from nearalign.engine.lattice._nodes cimport LETTER_CODES, PAIR, State
from nearalign.engine.lattice._pair_set cimport PairSet
from nearalign.engine.lattice._strip cimport Strip
from nearalign.engine.runtime._budget cimport MemoryBudget
from nearalign.scoring._gene_scorer cimport GeneScorer, pair_cost


cdef extern from "no_path.h" nogil:
    const int64_t INFINITY_16
    const int64_t INFINITY_32
    const int64_t INFINITY_64


# The part of the matrix that is labelled, as in banded alignment. A diagonal is column - row.
cdef struct Corridor:
    Py_ssize_t lowest_diagonal
    Py_ssize_t highest_diagonal
    bint may_narrow  # on the way up; only then do the fields below count
    int64_t scale  # the costs here are so many times the true ones, which keeps them whole
    int64_t worst  # the cost of the worst path that is wanted
    int64_t least_pair  # no pair costs less
    int64_t least_gap_letter  # no letter of a gap costs less
    int64_t cost_of_straying  # one diagonal further out


# An arc that is a gap, named by the node that it leads to.
cdef struct Gap:
    State state
    Py_ssize_t row
    Py_ssize_t column
    int64_t remaining  # its own cost plus that node's label


# Where the wanted paths come down into some rows, and the least that any of them has cost by then.
cdef struct Entry:
    Py_ssize_t first_column
    Py_ssize_t last_column
    int64_t least_cost


cdef class Labels:
    cdef MemoryBudget budget
    cdef Ends ends
    cdef PairSet forbidden  # pairs that no path may make, or None
    cdef bint has_region  # whether only the cells between these two edges are allowed
    cdef Edge first_edge
    cdef Edge last_edge

    cdef const unsigned char *a
    cdef const unsigned char *b
    cdef Py_ssize_t a_length
    cdef Py_ssize_t b_length
    cdef const long long *pair_costs
    cdef const int64_t *costs_by_position  # in their place, if the pair has scores by position; or else NULL
    cdef GeneScorer genes  # in their place, if the scheme has codons or introns; or else None
    cdef object problem, owner_of_edges  # they keep alive what the pointers above point into

    cdef int64_t largest_column  # no pair, and no letter of a gap, adds more than this to the size of a cost
    cdef int64_t bound_without_letters
    cdef int64_t cost_bound  # no path's cost is as large as this

    cdef Corridor corridor
    cdef readonly Strip strip  # the wanted paths keep to this too, unless it is None
    cdef int64_t optimum
    cdef readonly int64_t ceiling  # labels are exact for the paths that cost less

    # In local mode, or with a free start of a.
    cdef bint starts_in_any_row
    cdef Py_ssize_t first_start_row
    cdef Py_ssize_t end_of_starts  # alignments start only in the rows above this
    cdef Py_ssize_t first_end_row  # local alignments end only from this row on
    cdef int64_t *least_start  # by row, from `row_of_least_start` on: the least label of a start there
    cdef Py_ssize_t row_of_least_start
    cdef Py_ssize_t rows_of_least_start
    # list_starts finds the rows in which a wanted path can start, from the top down, and the least cost in each.
    cdef int64_t *start_rows
    cdef int64_t *start_costs
    cdef Py_ssize_t start_count
    cdef Py_ssize_t start_capacity

    cdef Gap *gaps  # what list_gaps found
    cdef Py_ssize_t rows_of_an_arc  # at most
    cdef size_t work_of_a_visit  # to one node in the traceback

    cdef int take_problem(self, problem) except -1
    cpdef int64_t label_corridor(self, Py_ssize_t margin, int64_t worst=*, lower_bound=*, Strip strip=*) except? -1
    cpdef dict costs_by_start(self, int64_t worst)
    cdef int expect_gap_arcs(self, Py_ssize_t most, Py_ssize_t most_rows) except -1
    cdef int expect_starts(self, Py_ssize_t rows) except -1 nogil
    cdef int64_t least_start_in(self, Py_ssize_t top, Py_ssize_t end) noexcept nogil
    cdef int add_starts_in(self, Py_ssize_t top, Py_ssize_t end, int64_t worst) except -1 nogil
    cdef int find_optimum(self) except -1 nogil
    cdef int64_t start_label(self, Py_ssize_t column, int64_t most) noexcept nogil

    # Each recurrence has its own.
    cdef int take_absent_kmers(self, kmers) except -1
    cdef int hold_costs_up_to(self, int64_t worst) except -1 nogil
    cdef int fill(self) except -1 nogil
    cdef int64_t least_start_of_all(self) noexcept nogil
    cdef int list_starts(self, int64_t worst) except -1 nogil
    cdef bint serves_row(self, Py_ssize_t row) noexcept nogil
    cdef int prepare_row(self, Py_ssize_t row, const Entry *entry, int64_t worst) except -1 nogil
    cdef int64_t label(self, Py_ssize_t row, Py_ssize_t column, State state) noexcept nogil
    cdef Py_ssize_t list_gaps(self, Py_ssize_t row, Py_ssize_t column, State state, int64_t most) noexcept nogil
    cdef Py_ssize_t count_lone_pairs(
        self, Py_ssize_t row, Py_ssize_t column, int64_t spare, Py_ssize_t most
    ) noexcept nogil


cdef inline Py_ssize_t first_allowed(Labels labels, Py_ssize_t row) noexcept nogil:
    return column_at(&labels.first_edge, row) if labels.has_region else 0


cdef inline Py_ssize_t last_allowed(Labels labels, Py_ssize_t row) noexcept nogil:
    return column_at(&labels.last_edge, row) if labels.has_region else labels.b_length


cdef inline bint is_allowed(Labels labels, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    return first_allowed(labels, row) <= column <= last_allowed(labels, row)


cdef inline bint may_end_after_any_pair(Labels labels, Py_ssize_t row) noexcept nogil:
    return labels.ends.local and row >= labels.first_end_row


# A wanted path keeps to the allowed cells of the corridor, and to any strip.
cdef inline Py_ssize_t first_column_of(Labels labels, Py_ssize_t row) noexcept nogil:
    return first_column_in(labels, row, row)


cdef inline Py_ssize_t last_column_of(Labels labels, Py_ssize_t row) noexcept nogil:
    return last_column_in(labels, row, row)


cdef inline Py_ssize_t first_column_in(Labels labels, Py_ssize_t top, Py_ssize_t bottom) noexcept nogil:
    cdef Py_ssize_t first = max(first_allowed(labels, top), top + labels.corridor.lowest_diagonal)
    return first if labels.strip is None else max(first, labels.strip.columns_in(top, bottom).first)


cdef inline Py_ssize_t last_column_in(Labels labels, Py_ssize_t top, Py_ssize_t bottom) noexcept nogil:
    cdef Py_ssize_t last = min(last_allowed(labels, bottom), bottom + labels.corridor.highest_diagonal)
    return last if labels.strip is None else min(last, labels.strip.columns_in(top, bottom).last)


cdef inline int64_t starting_with_pair(Labels labels, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    """Return the least cost of going on from a cell if the next column is a pair."""
    cdef int64_t pair
    if labels.genes is not None:
        pair = pair_cost(labels.genes, row, column)
    elif labels.costs_by_position == NULL:
        pair = labels.pair_costs[labels.a[row] * LETTER_CODES + labels.b[column]]
    else:
        pair = labels.costs_by_position[row * labels.b_length + column]
    return pair + labels.label(row + 1, column + 1, PAIR)


# A free overhang is an arc to a start, so it cannot also be a gap.
cdef inline bint may_open_deletion(Labels labels, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    return row < labels.a_length and (column > 0 or not labels.ends.free_a_start)


cdef inline bint may_open_insertion(Labels labels, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    return column < labels.b_length and (row > 0 or not labels.ends.free_b_start)
