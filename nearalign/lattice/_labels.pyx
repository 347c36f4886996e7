"""What the affine and the general lattice have in common: every node's label, its best remaining cost."""

cimport cython

from nearalign.runtime._vector cimport chosen_kernels


@cython.no_gc_clear
cdef class Labels:
    def __init__(self, Meter meter not None, bytes a not None, bytes b not None, array.array pair_costs, Ends ends):
        self.meter = meter
        self.kernels = chosen_kernels()
        self.a_codes, self.b_codes, self.cost_table = a, b, pair_costs
        self.a, self.b, self.pair_costs = a, b, pair_costs.data.as_longlongs
        self.a_length, self.b_length = len(a), len(b)
        self.ends = ends
        if ends == LOCAL:
            self.least_start = <int64_t *>meter.allocate(self.a_length * sizeof(int64_t))

    def __dealloc__(self):
        if self.meter is not None:
            self.meter.release(self.least_start)

    def label_corridor(self, Py_ssize_t margin):
        """Label the cells within `margin` diagonals of those between the two corners, and return the best cost there."""
        cdef Py_ssize_t row
        self.lowest_diagonal = min(0, self.b_length - self.a_length) - margin
        self.highest_diagonal = max(0, self.b_length - self.a_length) + margin
        with self.meter.lock, nogil:
            self.fill()
            if self.ends == LOCAL:
                self.optimum = self.least_start[0]
                for row in range(1, self.a_length):
                    self.optimum = min(self.optimum, self.least_start[row])
            else:
                self.optimum = starting_with_pair(self, 0, 0) if self.ends == FORBID else self.label(0, 0, PAIR)
        return self.optimum

    cdef int fill(self) except -1 nogil:
        """Label the corridor, and leave at least rows 0 and 1 readable."""
        return 0

    cdef int prepare_row(self, Py_ssize_t row, Py_ssize_t first, Py_ssize_t last, int64_t worst) except -1 nogil:
        """Make readable the labels that this row's nodes need. Rows come in order.

        Paths that cost `worst` or less enter the row between columns `first` and `last`, or start in it.
        """
        return 0

    cdef int64_t label(self, Py_ssize_t row, Py_ssize_t column, State state) noexcept nogil:
        """Exact for a node on a near-optimal path, and never too low for any other."""
        return 0

    cdef Py_ssize_t list_gaps(
        self, Py_ssize_t row, Py_ssize_t column, State state, int64_t most_remaining, Gap *gaps
    ) noexcept nogil:
        """Write the gaps that may follow a node within `most_remaining`, in tie order, and return their number."""
        return 0
