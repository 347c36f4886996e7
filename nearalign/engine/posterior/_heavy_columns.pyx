"""This module finds the columns of each row outside which the alignments weigh next to nothing.

The backward pass gives the weight of all ways on from a cell, and the forward pass that of all ways to it. An alignment
that leaves the chosen columns passes through some cell outside them. So all such alignments together weigh no more than
the products at those cells do. Only upper bounds are needed, so each weight is kept as the next power of two.
"""

cimport cython
from libc.math cimport M_LN2, floor, ldexp, log
from libc.stdint cimport INT16_MIN, int16_t, int64_t, uint64_t
from libc.string cimport memcpy

import numpy as np

from nearalign.engine.lattice._edges cimport column_at
from nearalign.engine.posterior._backward cimport BITS_OF_A_STEP, BackwardPass
from nearalign.engine.posterior._weights cimport Weight
from nearalign.engine.runtime._budget cimport MemoryBudget

cdef enum:
    UNSEEN_BITS = 64  # a weight that is lighter by so many counts as that light

cdef int64_t POWER_OF_ZERO = -(<int64_t>1 << 60)


@cython.final
@cython.no_gc_clear
cdef class HeavyColumns:
    cdef MemoryBudget budget
    cdef readonly double log_weight  # of all the alignments in the region
    cdef int64_t *most_bits  # by row: the power of its heaviest cell
    cdef int16_t *bits  # by cell, from the last row up: its power, less that one
    cdef Py_ssize_t cells

    def __init__(self, BackwardPass backward not None, Py_ssize_t cells):
        """The pass must be fresh, must not be plain, and must have a region of so many cells."""
        self.budget = backward.budget
        self.cells = cells
        self.most_bits = <int64_t *>self.budget.allocate((backward.a_length + 1) * sizeof(int64_t))
        self.bits = <int16_t *>self.budget.allocate(cells * sizeof(int16_t))
        cdef int16_t *unused = self.bits
        cdef Py_ssize_t row
        with nogil:
            for row in range(backward.a_length, -1, -1):
                backward.add_row(row, pairs=NULL, counts_starts=True)
                unused = self.keep_row(backward, row, unused)
        cdef Weight total = backward.total()
        self.log_weight = total.exponent * BITS_OF_A_STEP * M_LN2 + log(total.mantissa)

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.most_bits)
            self.budget.release(self.bits)

    cdef int16_t *keep_row(self, BackwardPass backward, Py_ssize_t row, int16_t *bits) noexcept nogil:
        cdef Py_ssize_t first = column_at(&backward.first, row)
        cdef Py_ssize_t width = column_at(&backward.last, row) + 1 - first
        cdef const Weight *weights = <const Weight *>backward.place_in(0, first)
        cdef int64_t most = POWER_OF_ZERO
        cdef Py_ssize_t index
        for index in range(width):
            most = max(most, power_above(weights[index]))
        for index in range(width):
            bits[index] = <int16_t>max(power_above(weights[index]) - most, INT16_MIN)
        self.most_bits[row] = most
        return bits + width

    def beyond(self, BackwardPass forward not None, double log_left_out):
        """Return each row's first and last column, such that the products outside them add up to this at most.

        `forward` is the pass on the reversed problem. A row without columns has them as `_crossings` gives them.
        """
        cdef Py_ssize_t a_length = forward.a_length
        cdef Py_ssize_t b_length = forward.b_length
        firsts = np.full(a_length + 1, b_length + 1, np.int64)
        lasts = np.full(a_length + 1, -1, np.int64)
        cdef int64_t[:] first_columns = firsts
        cdef int64_t[:] last_columns = lasts

        cdef double bits_of_a_side = (log_left_out - log(2.0 * (a_length + 1))) / M_LN2
        cdef const int16_t *bits = self.bits + self.cells
        cdef const Weight *weights
        cdef Py_ssize_t row, first, last, width, from_the_left, from_the_right
        cdef int64_t offset
        for row in range(a_length + 1):
            forward.add_row(a_length - row, pairs=NULL, counts_starts=False)
            first = b_length - column_at(&forward.last, a_length - row)
            last = b_length - column_at(&forward.first, a_length - row)
            width = last + 1 - first
            if width == 0:
                continue
            bits -= width
            weights = <const Weight *>forward.place_in(0, b_length - first)  # they run the other way
            offset = self.most_bits[row] - <int64_t>floor(bits_of_a_side)
            from_the_left = light_cells(bits, weights, offset, width, step=1)
            from_the_right = light_cells(bits + width - 1, weights - width + 1, offset, width - from_the_left, step=-1)
            if from_the_left + from_the_right < width:
                first_columns[row] = first + from_the_left
                last_columns[row] = last - from_the_right
        return firsts, lasts


cdef inline Py_ssize_t light_cells(
    const int16_t *bits, const Weight *weights, int64_t offset, Py_ssize_t most, Py_ssize_t step
) noexcept nogil:
    """Count the cells from one side of a row whose products, times 2^offset, add up to 1 at most."""
    cdef double total = most * ldexp(1, -UNSEEN_BITS)
    cdef int64_t power
    cdef Py_ssize_t count
    for count in range(most):
        power = bits[count * step] + power_above(weights[-count * step]) + offset
        if power > 0:
            return count
        if power > -UNSEEN_BITS:
            total += ldexp(1, <int>power)
            if total > 1:
                return count
    return most


cdef inline int64_t power_above(Weight weight) noexcept nogil:
    """Return the least power of two that is more than a normalised weight, read from the bits of its double."""
    cdef uint64_t pattern
    memcpy(&pattern, &weight.mantissa, sizeof(double))
    if pattern == 0:
        return POWER_OF_ZERO
    return <int64_t>(pattern >> 52) - 1022 + weight.exponent * BITS_OF_A_STEP
