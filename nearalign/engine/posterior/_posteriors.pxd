from libc.stdint cimport int32_t

from nearalign.engine.posterior._backward cimport BackwardPass
from nearalign.engine.posterior._weights cimport Weight
from nearalign.engine.runtime._budget cimport MemoryBudget


cdef struct LikelyPair:
    int32_t pos_a
    int32_t pos_b
    double probability


cdef class Posteriors:
    cdef MemoryBudget budget
    cdef BackwardPass forward
    cdef BackwardPass backward
    cdef Weight partition_function

    cdef Py_ssize_t block_rows
    cdef readonly Py_ssize_t block_count
    cdef Py_ssize_t widest  # room for any row of the region
    cdef char *checkpoints  # by block: the backward pass's lines just below it
    cdef char *block_weights  # for the cells of one block: the weight of going on by a pair

    cdef LikelyPair *pairs  # in ascending order
    cdef Py_ssize_t pair_count
    cdef Py_ssize_t pair_capacity
    # By letter: while the passes run, the probability that it is paired, and afterwards that it is against a gap
    cdef double *of_a
    cdef double *of_b
    # As doubles, the chance that a letter of a is paired. It is next to nothing for the letters before and after these.
    cdef readonly bytes paired_bytes
    cdef readonly Py_ssize_t before_the_paired

    cdef int go_up(self) except -1 nogil
    cdef int go_down(self) except -1 nogil
    cdef char *weights_of(self, Py_ssize_t row) noexcept nogil
    cdef char *checkpoint_line(self, Py_ssize_t block, Py_ssize_t line) noexcept nogil
    cdef void save_checkpoint(self, Py_ssize_t block) noexcept nogil
    cdef void restore_checkpoint(self, Py_ssize_t block) noexcept nogil
    cdef int add_pairs(self, Py_ssize_t row, const char *going_on) except -1 nogil
    cdef int keep_the_chances_of_being_paired(self) except -1
    cdef void turn_to_gaps(
        self, double *letters, Py_ssize_t length, const Weight *starts, const Weight *ends
    ) noexcept nogil
