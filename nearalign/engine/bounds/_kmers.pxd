# A k-mer is k letters in a row. These functions follow the k-mers of a sequence, with two bits for each plain base.

from libc.stdint cimport INT64_MAX, int64_t, uint32_t

from nearalign.engine.lattice._letters cimport find_letters
from nearalign.engine.lattice._nodes cimport LETTER_CODES


cdef extern from *:
    """
    /* By code, from A to Z and then the stop. */
    static const unsigned char BASE_OF_CODE[27] = {
        0, 4, 1, 4, 4, 4, 2, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 3, 4, 4, 4, 4, 4, 4, 4
    };
    """
    const unsigned char BASE_OF_CODE[27]

cdef enum:
    NOT_A_BASE = 4

cdef enum Side:
    SIDE_A
    SIDE_B


cdef struct Kmer:
    uint32_t bases  # the last k
    uint32_t mask
    Py_ssize_t k
    Py_ssize_t missing  # how many more bases make a whole k-mer


cdef inline Kmer new_kmer(Py_ssize_t k) noexcept nogil:
    return Kmer(bases=0, mask=(<uint32_t>1 << 2 * k) - 1, k=k, missing=k)


cdef inline bint add_letter(Kmer *kmer, unsigned char code) noexcept nogil:
    """Move on by one letter, and return whether the last k are all plain bases."""
    cdef unsigned char base = BASE_OF_CODE[code]
    kmer.bases = (kmer.bases << 2 | base & 3) & kmer.mask
    kmer.missing = max(kmer.missing - 1, kmer.k) if base == NOT_A_BASE else kmer.missing - 1
    return kmer.missing <= 0


cdef inline Py_ssize_t k_for(Py_ssize_t wanted_kmers, Py_ssize_t largest_k) noexcept nogil:
    """Return the least k for which so many different k-mers exist."""
    cdef Py_ssize_t k = 3
    while k < largest_k and <Py_ssize_t>1 << 2 * k < wanted_kmers:
        k += 1
    return k


cdef inline int64_t least_mismatch(costs, bytes indexed, Side side) except? -1:
    """Return the least cost of a letter that the `indexed` sequence has, against a plain base that differs from it."""
    pair_costs = costs.pairs
    cdef char occurs[LETTER_CODES]
    find_letters(occurs, indexed, len(indexed))
    cdef int64_t least = INT64_MAX
    cdef Py_ssize_t code, base, pair
    for code in range(LETTER_CODES):
        for base in range(LETTER_CODES):
            if occurs[code] and base != code and BASE_OF_CODE[base] != NOT_A_BASE:
                pair = code * LETTER_CODES + base if side == SIDE_A else base * LETTER_CODES + code
                least = min(least, <int64_t>pair_costs[pair])
    return least
