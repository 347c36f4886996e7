"""This module scores the letters beside a difference, by the yardstick for E-values, whatever the user's scheme."""

from libc.string cimport memset

from nearalign.engine.bounds._kmers cimport Kmer, add_letter, new_kmer

from nearalign.core.letters import CODE_OF_N
from nearalign.scoring import evalues

cdef unsigned char N = CODE_OF_N
cdef Py_ssize_t MATCH = evalues.MATCH_OF_BASES
cdef Py_ssize_t MISMATCH = evalues.MISMATCH_OF_BASES
cdef Py_ssize_t GAP_OPEN = evalues.GAP_OPEN_OF_BASES
cdef Py_ssize_t GAP_EXTEND = evalues.GAP_EXTEND_OF_BASES

cdef enum:
    K = 4
    KMERS = 256


def score_of_a_flank(bytes a not None, bytes b not None, flank, differences):
    """Return the score of its best run of columns. Letters of low complexity count only for what they say."""
    cdef Py_ssize_t best = 0
    cdef Py_ssize_t score = 0
    cdef Py_ssize_t done = flank.start_b
    for difference in differences:
        score += MATCH * known_letters(b, done, difference.start_b)
        best = max(best, score)
        score = max(0, score - penalty_of(difference))
        done = difference.end_b
    score += MATCH * known_letters(b, done, flank.end_b)
    best = max(best, score)

    cdef Py_ssize_t in_a = informative_letters(a, flank.start_a, flank.end_a)
    cdef Py_ssize_t in_b = informative_letters(b, flank.start_b, flank.end_b)
    return min(best, MATCH * min(in_a, in_b))


cdef Py_ssize_t penalty_of(difference) except -1:
    cdef Py_ssize_t length_a = difference.end_a - difference.start_a
    cdef Py_ssize_t length_b = difference.end_b - difference.start_b
    if length_a == length_b == 1:
        return -MISMATCH
    return GAP_OPEN + GAP_EXTEND * abs(length_b - length_a)


cdef Py_ssize_t known_letters(bytes codes, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef const unsigned char *letters = codes
    cdef Py_ssize_t known = 0
    cdef Py_ssize_t index
    for index in range(max(0, start), min(end, len(codes))):
        known += letters[index] != N
    return known


cdef Py_ssize_t informative_letters(bytes codes, Py_ssize_t start, Py_ssize_t end) noexcept:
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
