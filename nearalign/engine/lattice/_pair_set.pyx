"""A set of pairs of letters that kernels can read. A pair is known by the cell in which it ends."""

cimport cython

cdef enum:
    GAP = 45  # the character -


@cython.no_gc_clear
cdef class PairSet:
    def __init__(self, MemoryBudget budget not None, Py_ssize_t room=0):
        """An empty set."""
        self.budget = budget
        self.cells = <Cell *>budget.allocate(room * sizeof(Cell))

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.cells)

    @staticmethod
    def of_alignment(MemoryBudget budget not None, alignment, Py_ssize_t shift=0):
        """The pairs of a BareAlignment, if it lay `shift` letters further along a."""
        cdef bytes row_a = alignment.row_a.encode()
        cdef bytes row_b = alignment.row_b.encode()
        cdef Py_ssize_t used_a = alignment.before_a + shift
        cdef Py_ssize_t used_b = alignment.before_b
        cdef PairSet pairs = PairSet(budget, room=len(row_a))
        cdef Py_ssize_t column
        for column in range(len(row_a)):
            used_a += row_a[column] != GAP
            used_b += row_b[column] != GAP
            if row_a[column] != GAP and row_b[column] != GAP:
                pairs.cells[pairs.count] = Cell(<int32_t>used_a, <int32_t>used_b)
                pairs.count += 1
        return pairs

    def union(self, PairSet other not None):
        cdef PairSet both = PairSet(self.budget, room=self.count + other.count)
        cdef Py_ssize_t in_other = 0
        cdef Py_ssize_t index
        cdef Cell own
        for index in range(self.count):
            own = self.cells[index]
            while in_other < other.count and comes_before(other.cells[in_other], own.row, own.column + 1):
                if comes_before(other.cells[in_other], own.row, own.column):
                    add(both, other.cells[in_other])
                in_other += 1
            add(both, own)
        for index in range(in_other, other.count):
            add(both, other.cells[index])
        return both

    cdef Py_ssize_t cells_before(self, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
        """How many of its cells come before this one."""
        cdef Py_ssize_t low = 0
        cdef Py_ssize_t high = self.count
        cdef Py_ssize_t middle
        while low < high:
            middle = (low + high) // 2
            if comes_before(self.cells[middle], row, column):
                low = middle + 1
            else:
                high = middle
        return low

    cdef bint has(self, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
        cdef Py_ssize_t index = self.cells_before(row, column)
        return index < self.count and comes_before(self.cells[index], row, column + 1)


cdef inline void add(PairSet pairs, Cell cell) noexcept:
    pairs.cells[pairs.count] = cell
    pairs.count += 1
