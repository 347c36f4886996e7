from libc.stdint cimport int64_t, uint64_t


cdef extern from "vector_types.h" nogil:
    enum:
        LABEL_GROUP
        LIMB_BITS
        MOST_TERMS
        PLANE_PADDING
    const int64_t NARROW_INFINITY
    const int64_t WIDE_INFINITY
    const uint64_t LIMB_MASK

    ctypedef struct LabelRow:
        const void *below_after_pair
        const void *below_after_down
        const void *pair_costs
        void *after_pair
        void *after_down
        void *after_across
        Py_ssize_t columns
        int64_t gap_open, gap_extend
        bint local

    ctypedef struct CountTerm:
        const uint64_t *planes
        Py_ssize_t stride, limbs, width, shift

    ctypedef struct Kernels:
        int64_t (*label_row)(const LabelRow *) noexcept nogil
        int64_t (*label_row_wide)(const LabelRow *) noexcept nogil
        void (*relax)(int64_t *, const int64_t *, int64_t, Py_ssize_t) noexcept nogil
        uint64_t (*sum_counts)(uint64_t *, Py_ssize_t, Py_ssize_t, Py_ssize_t, const CountTerm *, int) noexcept nogil


cdef const Kernels *chosen_kernels() except NULL
