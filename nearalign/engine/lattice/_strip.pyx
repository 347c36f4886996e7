"""A Strip is a part of the matrix that is known to hold every wanted path. Only that part needs labels.

    +-------------+
    |###          |      The rows are taken in tiers, and each tier has one stretch of columns. Unlike a Region,
    |  ###        |      a strip forbids nothing, so a few cells more do no harm, and its edges may turn back.
    |    #######  |
    |###      ####|
    +-------------+
"""

cimport cython
from libc.stdint cimport INT32_MAX

cdef Columns NO_COLUMNS = Columns(first=INT32_MAX, last=-1)


@cython.no_gc_clear
cdef class Strip:
    def __init__(self, MemoryBudget budget not None, Py_ssize_t top_row, Py_ssize_t bottom_row):
        """It starts empty, and will have no cell above or below these rows."""
        self.budget = budget
        self.top_row = top_row
        self.bottom_row = bottom_row
        self.tiers = <Columns *>budget.allocate((tier_of(self, bottom_row) + 1) * sizeof(Columns))
        cdef Py_ssize_t tier
        for tier in range(tier_of(self, bottom_row) + 1):
            self.tiers[tier] = NO_COLUMNS

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.tiers)

    cdef void add(self, Py_ssize_t top, Py_ssize_t bottom, Py_ssize_t first, Py_ssize_t last) noexcept:
        """Add a rectangle of rows and columns, as far as it lies in the strip's rows."""
        if bottom < self.top_row or top > self.bottom_row:
            return
        cdef Py_ssize_t tier
        for tier in range(tier_of(self, top), tier_of(self, bottom) + 1):
            self.tiers[tier] = joined(self.tiers[tier], Columns(<int32_t>first, <int32_t>last))

    cdef Columns columns_in(self, Py_ssize_t top, Py_ssize_t bottom) noexcept nogil:
        """Return the stretch that holds the columns of all these rows."""
        cdef Columns columns = NO_COLUMNS
        if bottom < self.top_row or top > self.bottom_row:
            return columns
        cdef Py_ssize_t tier
        for tier in range(tier_of(self, top), tier_of(self, bottom) + 1):
            columns = joined(columns, self.tiers[tier])
        return columns

    @property
    def cell_count(self):
        return self.cells()

    cdef Py_ssize_t cells(self) noexcept nogil:
        cdef Py_ssize_t columns = 0
        cdef Py_ssize_t tier
        for tier in range(tier_of(self, self.bottom_row) + 1):
            columns += max(0, <Py_ssize_t>self.tiers[tier].last + 1 - self.tiers[tier].first)
        return columns * TIER_ROWS


cdef inline Py_ssize_t tier_of(Strip strip, Py_ssize_t row) noexcept nogil:
    """A row outside the strip's rows counts as the nearest of them."""
    return min(max(row, strip.top_row), strip.bottom_row) // TIER_ROWS - strip.top_row // TIER_ROWS


cdef inline Columns joined(Columns one, Columns other) noexcept nogil:
    return Columns(first=min(one.first, other.first), last=max(one.last, other.last))
