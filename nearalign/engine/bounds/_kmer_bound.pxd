from libc.stdint cimport INT64_MIN, int64_t

from nearalign.engine.bounds._kmer_index cimport NOWHERE, KmerIndex, position_after_a_cut
from nearalign.engine.lattice._nodes cimport LETTER_CODES
from nearalign.engine.lattice._pair_set cimport PairSet


# What a k-mer and a letter of b are worth.
cdef struct Losses:
    int64_t least_of_a_letter[LETTER_CODES]  # no letter of b costs less, whether it is paired or not
    int64_t of_a_kmer  # an absent one costs this much more than the least of its letters
    # A k-mer can hang over a free end in part, and then loses less.
    int64_t spared_at_the_start
    int64_t spared_at_the_end


cdef class KmerBound:
    cdef readonly KmerIndex index
    cdef Losses losses

    cpdef int64_t least_cost(self, bytes b, PairSet forbidden=*, Py_ssize_t cut=*)


cdef inline bint ends_only_at(KmerIndex index, Py_ssize_t last_end, Py_ssize_t position, Py_ssize_t cut) noexcept nogil:
    """Say whether a k-mer of the index ends only at this position of a, as that is opened and perhaps goes on."""
    if position > index.length:
        position -= index.length
    return position_after_a_cut(index, last_end, cut) == position and index.earlier_end[last_end] == NOWHERE


cdef inline int64_t least_cost_with(const Losses *losses, int64_t least_of_the_letters, Py_ssize_t absent) noexcept:
    """Return the bound for a b that has so many absent k-mers."""
    if losses.of_a_kmer <= 0:
        return INT64_MIN
    cdef int64_t spared = losses.spared_at_the_start + losses.spared_at_the_end
    return least_of_the_letters + max(0, absent * losses.of_a_kmer - spared)
