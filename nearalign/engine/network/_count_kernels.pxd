# These are the declarations of count_types.h, which explains them.

from libc.stdint cimport uint64_t


cdef extern from "count_types.h" nogil:
    enum:
        LIMB_BITS
        PLANE_PADDING
    const uint64_t LIMB_MASK

    ctypedef struct Plane:
        uint64_t *words
        Py_ssize_t start

    ctypedef struct CountTerm:
        const Plane *planes
        Py_ssize_t limbs, width, shift

    ctypedef struct CountKernels:
        uint64_t (*sum_counts)(const Plane *, Py_ssize_t, Py_ssize_t, const CountTerm *, int) noexcept nogil
        void (*sum_rounded)(const Plane *, Py_ssize_t, const CountTerm *, const double *, int) noexcept nogil
        void (*find_starts)(Py_ssize_t *, const CountTerm *) noexcept nogil
        uint64_t (*carry_counts)(const Plane *, Py_ssize_t, const CountTerm *) noexcept nogil


cdef const CountKernels *count_kernels() except NULL
