from libc.stdint cimport int32_t

from nearalign.engine.runtime._budget cimport MemoryBudget


cdef struct Cell:
    int32_t row
    int32_t column


cdef class PairSet:
    cdef MemoryBudget budget
    cdef Cell *cells  # in ascending order
    cdef readonly Py_ssize_t count

    cdef Py_ssize_t cells_before(self, Py_ssize_t row, Py_ssize_t column) noexcept nogil
    cdef bint has(self, Py_ssize_t row, Py_ssize_t column) noexcept nogil


cdef inline bint comes_before(Cell cell, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    return cell.row < row or (cell.row == row and cell.column < column)
