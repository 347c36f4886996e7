"""This module measures how much some nucleotides say, by their distinct k-mers. Low complexity has few of them."""

from libc.string cimport memset

from nearalign.engine.bounds._kmers cimport Kmer, add_letter, new_kmer

cdef enum:
    K = 4
    KMERS = 256


def informative_letters(bytes codes not None, Py_ssize_t start, Py_ssize_t end):
    """Return the fewest letters that could have as many distinct k-mers as this slice. Poly-A of any length gives 4."""
    cdef const unsigned char *letters = codes
    cdef char is_seen[KMERS]
    memset(is_seen, 0, KMERS)
    cdef Kmer kmer = new_kmer(K)
    cdef Py_ssize_t distinct = 0
    cdef Py_ssize_t index
    for index in range(max(0, start), min(end, len(codes))):
        if add_letter(&kmer, letters[index]) and not is_seen[kmer.bases]:
            is_seen[kmer.bases] = True
            distinct += 1
    return distinct + K - 1
