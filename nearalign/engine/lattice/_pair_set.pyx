"""A set of pairs of letters that kernels can read. A pair's positions are the row and column in which it ends."""

import array

cdef enum:
    GAP = 45  # the character -


cdef class PairSet:
    def __init__(self, partners):
        """`partners` has, for positions of a, the positions of b that each is paired with."""
        cdef Py_ssize_t position_a
        self.rows = max(partners, default=-1) + 1
        self.starts = array.array("q", [0]) * (self.rows + 1)
        self.positions_b = array.array("q")
        for position_a in range(self.rows):
            for position_b in partners.get(position_a, ()):
                self.positions_b.append(position_b)
            self.starts.data.as_longlongs[position_a + 1] = len(self.positions_b)

    @staticmethod
    def of_rows(
        bytes row_a not None, bytes row_b not None, Py_ssize_t before_a, Py_ssize_t before_b, Py_ssize_t circle
    ):
        """The pairs of one alignment. If a is a circle of `circle` letters, they are in its second copy too."""
        cdef PairSet pairs = PairSet({})
        cdef Py_ssize_t copies = 2 if circle else 1
        pairs.rows = circle + before_a + len(row_a) + 1
        pairs.starts = array.clone(pairs.starts, pairs.rows + 1, zero=True)
        pairs.positions_b = array.clone(pairs.positions_b, copies * len(row_a), zero=False)

        cdef long long *starts = pairs.starts.data.as_longlongs
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t copy, column, position_a, position_b
        for copy in range(copies):
            position_a = before_a + copy * circle
            position_b = before_b
            for column in range(min(len(row_a), len(row_b))):
                position_a += row_a[column] != GAP
                position_b += row_b[column] != GAP
                if row_a[column] != GAP and row_b[column] != GAP:
                    pairs.positions_b.data.as_longlongs[count] = position_b
                    count += 1
                    starts[position_a + 1] = count
        # A position without a partner ends where the one before it does.
        for position_a in range(pairs.rows):
            starts[position_a + 1] = max(starts[position_a + 1], starts[position_a])
        return pairs

    cdef Partners partners_of(self, Py_ssize_t position_a) noexcept nogil:
        if position_a >= self.rows:
            return Partners(positions=NULL, count=0)
        cdef long long start = self.starts.data.as_longlongs[position_a]
        cdef long long end = self.starts.data.as_longlongs[position_a + 1]
        return Partners(positions=self.positions_b.data.as_longlongs + start, count=end - start)

    cdef bint has(self, Py_ssize_t position_a, Py_ssize_t position_b) noexcept nogil:
        cdef Partners partners = self.partners_of(position_a)
        cdef Py_ssize_t index
        for index in range(partners.count):
            if partners.positions[index] == position_b:
                return True
        return False
