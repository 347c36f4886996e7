from libc.stdint cimport uint32_t

from nearalign.network._network cimport Network
from nearalign.network._table cimport Table
from nearalign.runtime._meter cimport Meter
from nearalign.runtime._vector cimport Kernels


cdef class Counts:
    cdef readonly Network network
    cdef Meter meter
    cdef const Kernels *kernels
    cdef bint dense
    cdef Table **tables  # by node; NULL when not in memory
    cdef uint32_t *first_user  # by node: its lowest-numbered predecessor, the last to need its table
    cdef Py_ssize_t most_limbs

    cdef int compute(self, Py_ssize_t node) except -1 nogil
    cdef void forget(self, Py_ssize_t node) noexcept nogil
    cdef int compute_and_forget(self, Py_ssize_t node) except -1 nogil
    cdef list counts_from(self, Py_ssize_t node)


cdef class StoredCounts(Counts):
    cdef uint32_t *segment_ends  # descending: segment s holds nodes segment_ends[s + 1] up to segment_ends[s]
    cdef readonly Py_ssize_t segment_count
    cdef Py_ssize_t loaded

    cdef int add_segment_end(self, Py_ssize_t end) except -1 nogil
    cdef void unload(self) noexcept nogil
    cdef int load(self, Py_ssize_t segment) except -1 nogil
