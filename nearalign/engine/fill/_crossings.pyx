"""This module finds where the near-optimal paths cross some rows, without tracing any.

The labels of a problem give the least cost from a cell to the end. Those of the reversed problem give the least cost
from the start to that cell. As in Hirschberg's method (1975), their sum is the least cost of a path through it.
"""

from libc.stdint cimport int64_t

import numpy as np

from nearalign.engine.fill._filled cimport FilledLattice
from nearalign.engine.lattice._labels cimport Labels, first_column_of, last_column_of
from nearalign.engine.lattice._nodes cimport PAIR


def wanted_columns(FilledLattice onward not None, FilledLattice backward not None, list rows, list worsts):
    """For each worst cost and each of the ascending rows, return the first and the last column of a path that costs
    no more. Where there is none, the first is past the end of b, and the last is -1.

    The gap weights must be affine or two-piece, and no pair may be forbidden.
    """
    onward.make_exact_up_to(max(worsts))
    backward.make_exact_up_to(max(worsts))
    cdef Labels to_the_end = onward.labels
    cdef Labels to_the_start = backward.labels
    cdef Py_ssize_t b_length = to_the_end.b_length
    # A gap that goes on through the cell is opened in both halves.
    cdef int64_t second_open = max(0, onward.problem.costs.pieces[-1].open)

    firsts = np.full((len(worsts), len(rows)), b_length + 1, np.int64)
    lasts = np.full((len(worsts), len(rows)), -1, np.int64)
    cdef int64_t[:, :] first_columns = firsts
    cdef int64_t[:, :] last_columns = lasts
    cdef int64_t[:] worst_costs = np.array(worsts, np.int64)
    cdef int64_t worst_of_all = max(worsts)
    cdef Py_ssize_t number, row, row_from_the_end, column, band
    cdef int64_t cost
    for number, row in enumerate(rows):
        row_from_the_end = to_the_end.a_length - row
        serve(to_the_end, row)
        serve(to_the_start, row_from_the_end)
        for column in range(first_column_of(to_the_end, row), last_column_of(to_the_end, row) + 1):
            cost = to_the_end.label(row, column, PAIR) - second_open
            cost += to_the_start.label(row_from_the_end, b_length - column, PAIR)
            if cost > worst_of_all:
                continue
            for band in range(worst_costs.shape[0]):
                if cost <= worst_costs[band]:
                    first_columns[band, number] = min(first_columns[band, number], column)
                    last_columns[band, number] = column
    return firsts, lasts


def rows_with_starts(FilledLattice lattice not None, int64_t worst):
    """Return those below row 0 in which a path of this cost or less starts. In local mode, row 0 may be among them."""
    lattice.make_exact_up_to(worst)
    lattice.labels.list_starts(worst)
    return [lattice.labels.start_rows[number] for number in range(lattice.labels.start_count)]


cdef int serve(Labels labels, Py_ssize_t row) except -1:
    if not labels.serves_row(row):
        labels.prepare_row(row, NULL, 0)
    return 0
