cimport cython
from libc.float cimport DBL_MIN
from libc.math cimport exp, log
from libc.stdint cimport int64_t

cdef enum:
    ASCII = 128

cdef enum ColumnKind:
    A_PAIR
    A_DELETION
    AN_INSERTION


# How far the search along an alignment has come.
cdef struct Runs:
    int64_t best
    int64_t best_to_here
    ColumnKind last_kind


@cython.final
cdef class RunScorer:
    cdef signed char pair_scores[ASCII][ASCII]
    cdef int gap_open
    cdef int gap_extend


cdef inline Runs no_runs() noexcept:
    return Runs(best=0, best_to_here=0, last_kind=A_PAIR)


cdef inline void add_pair(RunScorer scorer, Runs *runs, unsigned char letter_a, unsigned char letter_b) noexcept:
    runs.best_to_here = max(0, runs.best_to_here + scorer.pair_scores[letter_a % ASCII][letter_b % ASCII])
    runs.best = max(runs.best, runs.best_to_here)
    runs.last_kind = A_PAIR


cdef inline void add_gap_letters(RunScorer scorer, Runs *runs, ColumnKind kind, Py_ssize_t letters) noexcept:
    cdef int64_t cost = scorer.gap_extend * letters
    if kind != runs.last_kind:
        cost += scorer.gap_open
    runs.best_to_here = max(0, runs.best_to_here - cost)
    runs.last_kind = kind


cdef inline double karlin_altschul(
    double lambda_, double k, int64_t score, Py_ssize_t length_a, Py_ssize_t length_b
) noexcept:
    cdef double evalue = exp(log(k * length_a * length_b) - lambda_ * score)
    # Below this a float loses its digits, and some versions of awk take it for text.
    return evalue if evalue >= DBL_MIN else 0
