from libc.stdint cimport int32_t

from nearalign.engine.runtime._budget cimport MemoryBudget

cdef enum:
    TIER_ROWS = 32


# The columns from the first to the last. There are none if the first is the greater.
cdef struct Columns:
    int32_t first
    int32_t last


cdef class Strip:
    cdef MemoryBudget budget
    cdef readonly Py_ssize_t top_row
    cdef readonly Py_ssize_t bottom_row
    cdef Columns *tiers  # from that of the top row on

    cdef void add(self, Py_ssize_t top, Py_ssize_t bottom, Py_ssize_t first, Py_ssize_t last) noexcept
    cdef Columns columns_in(self, Py_ssize_t top, Py_ssize_t bottom) noexcept nogil
    cdef Py_ssize_t cells(self) noexcept nogil
