from libc.stdint cimport int32_t, int64_t

from nearalign.engine.bounds._kmer_bound cimport KmerBound
from nearalign.engine.runtime._budget cimport MemoryBudget


cdef class Panel:
    cdef MemoryBudget budget
    cdef KmerBound kmers  # of all the references, joined
    cdef int32_t *ends  # by reference: the position of its last letter there
    cdef Py_ssize_t count

    cpdef PanelBounds bounds_of(self, bytes b)


cdef class PanelBounds:
    cdef Py_ssize_t count  # of the references
    cdef dict by_reference  # for those that have some of b's k-mers
    cdef object of_the_others

    cpdef object lowest(self)
    cpdef list references_between(self, above, up_to)
