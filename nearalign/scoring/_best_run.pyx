"""Finds the best-scoring run of an alignment's columns, by Kadane's algorithm.

    column scores       +2  -3  +2  +2  -3  +2  +2  +2  -7  -2  +2
    best run to here     2   0   2   4   1   3   5   7   0   0   2         so the best run scores 7

A gap's first column pays its open. No best run starts inside a gap, since it could only gain by starting after it.
"""

cimport cython
from libc.stdint cimport int64_t

cdef enum:
    ASCII = 128
    GAP = 45  # the character -


@cython.final
cdef class RunScorer:
    cdef signed char pair_scores[ASCII][ASCII]
    cdef int gap_open
    cdef int gap_extend

    def __init__(self, pair_scores, int gap_open, int gap_extend):
        """`pair_scores` has a score for each two upper-case letters. Lower case is scored the same."""
        for (letter_a, letter_b), score in pair_scores.items():
            for written_a in (letter_a, letter_a.lower()):
                for written_b in (letter_b, letter_b.lower()):
                    self.pair_scores[ord(written_a)][ord(written_b)] = score
        self.gap_open = gap_open
        self.gap_extend = gap_extend

    def best_run(self, bytes row_a not None, bytes row_b not None):
        """Its score, which is 0 if no column scores more."""
        cdef const unsigned char *letters_a = row_a
        cdef const unsigned char *letters_b = row_b
        cdef int64_t best = 0
        cdef int64_t best_to_here = 0
        cdef Py_ssize_t column
        for column in range(min(len(row_a), len(row_b))):
            if letters_a[column] == GAP:
                best_to_here -= self.cost_of_gap_column(letters_a, column)
            elif letters_b[column] == GAP:
                best_to_here -= self.cost_of_gap_column(letters_b, column)
            else:
                best_to_here += self.pair_scores[letters_a[column] % ASCII][letters_b[column] % ASCII]
            best_to_here = max(best_to_here, 0)
            best = max(best, best_to_here)
        return best

    cdef inline int cost_of_gap_column(self, const unsigned char *row, Py_ssize_t column) noexcept:
        if column > 0 and row[column - 1] == GAP:
            return self.gap_extend
        return self.gap_open + self.gap_extend
