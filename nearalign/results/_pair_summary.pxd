cimport cython
from libc.stdint cimport int64_t


# What rank 1 has.
cdef struct Measures:
    int64_t best_run  # under the yardstick of the E-value
    Py_ssize_t matches
    Py_ssize_t pairs
    Py_ssize_t columns


@cython.final
cdef class Summary:
    cdef readonly bint is_reverse_strand
    cdef readonly int64_t best_cost
    cdef readonly int64_t cost_of_other_strand  # exact only within the band, or within the clear lead
    cdef readonly int64_t lead  # over any other place or strand, as far as the clear lead; 0 if it is at chance
    cdef readonly bint is_plain  # it passes the filters, and calls for no note of its own
    cdef readonly bint deserves_a_warning  # as for its Evidence

    cdef Measures measures
    cdef double evalue
    cdef Py_ssize_t length_a, length_b

    # None unless they were asked for
    cdef readonly dict counts  # by excess
    cdef readonly bytes rank_1  # packed
    cdef readonly object sites
