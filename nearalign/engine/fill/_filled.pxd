from libc.stdint cimport int64_t

from nearalign.engine.lattice._labels cimport Labels
from nearalign.engine.network._network cimport Network
from nearalign.engine.runtime._budget cimport MemoryBudget


cdef class FilledLattice:
    cdef readonly object problem
    cdef readonly int64_t best_cost
    cdef readonly int64_t exact_up_to  # the labels are exact for the paths that cost this or less
    cdef readonly int64_t largest_excess  # past this lie only the labels that stand for "no path"
    cdef readonly bint has_paths

    cdef MemoryBudget budget
    cdef int64_t cost_bound
    cdef Labels labels
    cdef list spare_labels
    cdef object kept_corridors
    cdef object strips, guide_cost  # each may be None

    cdef object its_corridors(self)
    cdef bint fill_a_strip(self, likely_excess, worst) except -1
    cdef int fill_a_corridor(self, likely_excess, worst) except -1
    cdef bint label_along_a_guide(self, max_excess) except -1
    cdef int make_exact_up_to(self, int64_t worst) except -1
    cpdef Network trace(self, max_excess)


cpdef object least_cost_up_to(worst, problem, MemoryBudget budget, list spare_labels=*)
