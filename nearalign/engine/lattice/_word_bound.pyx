"""A lower bound on the cost of aligning two nucleotide sequences, from the words of b that a lacks.

No letter of b costs less than the best pair. A word that occurs nowhere in a must hold a mismatch or a gap, which costs
more. This is the q-gram lemma (Ukkonen, 1992), for words that do not overlap:

    cost  >=  letters of b * the best pair  +  words that a lacks * the least loss in a word

It takes a small part of the time of an alignment, and mostly proves that a read's other strand is no rival.
"""

cimport cython
from libc.stdint cimport INT64_MIN

from nearalign.engine.lattice._bases cimport Word, add_letter, new_word, word_length_for
from nearalign.engine.lattice._nodes cimport LETTER_CODES

from nearalign.core.letters import LETTERS

cdef enum:
    ABSENT = 0
    REPEATED = -1
    LONGEST_WORD = 9

BASE_CODES = [LETTERS.index(base) for base in "ACGT"]


@cython.no_gc_clear
cdef class WordBound:
    """It is made for one a, and serves for any b. The gap weights must be affine or two-piece."""

    def __init__(self, MemoryBudget budget not None, bytes a not None, costs, ends):
        self.budget = budget
        self.word_length = <int>word_length_for(len(a), LONGEST_WORD)
        self.least_pair = min(0, costs.least_pair)
        self.loss_of_a_word = min(
            least_mismatch(a, costs) - self.least_pair, least_loss_in_a_gap(costs, self.word_length, self.least_pair)
        )
        # Letters that are left out only lose the best pair, and at each end a word can be left out in part.
        self.words_at_free_ends = 2 if ends.local else ends.free_b_start + ends.free_b_end
        if self.words_at_free_ends:
            self.loss_of_a_word = min(self.loss_of_a_word, -self.least_pair * self.word_length)

        self.ends_in_a = <int32_t *>budget.allocate_zeros(sizeof(int32_t) << 2 * self.word_length)
        cdef const unsigned char *codes = a
        cdef Word word = new_word(self.word_length)
        cdef Py_ssize_t end
        for end in range(1, len(a) + 1):
            if add_letter(&word, codes[end - 1]):
                self.ends_in_a[word.bases] = <int32_t>end if self.ends_in_a[word.bases] == ABSENT else REPEATED

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.ends_in_a)

    cpdef int64_t least_cost(self, bytes b, PairSet forbidden=None):
        """`forbidden` are the pairs of one alignment. A word that would have to use one of them is lacking too."""
        if self.loss_of_a_word <= 0:
            return INT64_MIN
        cdef const unsigned char *codes = b
        cdef Word word = new_word(self.word_length)
        cdef Py_ssize_t lacking = 0
        cdef Py_ssize_t next_pair = 0
        cdef Py_ssize_t end, end_in_a
        for end in range(1, len(b) + 1):
            if not add_letter(&word, codes[end - 1]):
                continue
            end_in_a = self.ends_in_a[word.bases]
            if end_in_a == ABSENT or (forbidden is not None and is_forbidden(forbidden, &next_pair, end_in_a, end)):
                lacking += 1
                word.missing = word.length  # the next must not overlap it
        return len(b) * self.least_pair + max(0, lacking - self.words_at_free_ends) * self.loss_of_a_word


cdef inline bint is_forbidden(PairSet pairs, Py_ssize_t *next_pair, Py_ssize_t row, Py_ssize_t column) noexcept:
    """The columns that are asked about must ascend."""
    while next_pair[0] < pairs.count and pairs.cells[next_pair[0]].column < column:
        next_pair[0] += 1
    if next_pair[0] == pairs.count:
        return False
    return pairs.cells[next_pair[0]].column == column and pairs.cells[next_pair[0]].row == row


cdef int64_t least_mismatch(bytes a, costs):
    """Of a letter that a has, against another base."""
    return min([costs.pairs[code * LETTER_CODES + base] for code in set(a) for base in BASE_CODES if base != code])


cdef int64_t least_loss_in_a_gap(costs, int word_length, int64_t least_pair):
    """For each word that the gap breaks."""
    losses = []
    for piece in costs.pieces:
        inserted_letter = piece.extend - least_pair
        losses.append(piece.open + piece.extend)  # a deletion breaks one word
        losses.append((piece.open + 2 * inserted_letter) // 2)  # an insertion of two letters can break two
        losses.append(word_length * inserted_letter)  # and each further word takes all its letters
    return min(losses)
