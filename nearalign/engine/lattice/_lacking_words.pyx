"""The words of a that occur nowhere in b. They narrow the corridor, like the seed heuristic of A*PA (Groot Koerkamp
and Ivanov, 2024).

A path from end to end has a mismatch or a gap in each such word, and so loses something there. One long deletion can
break many words of k letters, so each gap letter gives up a k-th of that loss from its own least cost:

    cost  >=  pairs * best pair  +  gap letters * (cheapest gap letter - loss / k)  +  lacking words * loss

Between similar sequences nearly every difference makes such a word, so little is left to spend on straying.
"""

cimport cython
from libc.stdint cimport uint8_t

from nearalign.engine.lattice._bases cimport Word, add_letter, new_word, word_length_for
from nearalign.engine.lattice._nodes cimport LETTER_CODES
from nearalign.engine.lattice._profile cimport find_letters

from nearalign.core.letters import LETTERS

cdef enum:
    LONGEST_WORD = 14


@cython.no_gc_clear
cdef class LackingWords:
    """For nucleotides, with affine or two-piece gap weights."""

    def __init__(self, MemoryBudget budget not None, bytes a not None, bytes b not None, costs):
        self.budget = budget
        self.word_length = word_length_for(len(b), LONGEST_WORD)
        cheapest_letter = costs.cheapest_gap_letter(len(a))
        opening = min([piece.open + piece.extend for piece in costs.pieces]) - cheapest_letter
        self.loss = min(least_mismatch(b, costs) - costs.least_pair, opening)
        # A short deletion can break two words that lie side by side. If its opening cannot pay for both, they are
        # spaced so that it takes k letters.
        cdef Py_ssize_t spacing = 0 if opening >= 2 * self.loss else self.word_length - 2
        self.ends = <int32_t *>budget.allocate(len(a) // self.word_length * sizeof(int32_t))

        cdef uint8_t *is_in_b = <uint8_t *>budget.allocate_zeros((<size_t>1 << 2 * self.word_length) // 8)  # bits
        cdef const unsigned char *codes = b
        cdef Word word = new_word(self.word_length)
        cdef Py_ssize_t index
        for index in range(len(b)):
            if add_letter(&word, codes[index]):
                is_in_b[word.bases // 8] |= 1 << word.bases % 8

        codes = a
        word = new_word(self.word_length)
        for index in range(len(a)):
            if add_letter(&word, codes[index]) and not is_in_b[word.bases // 8] >> word.bases % 8 & 1:
                self.ends[self.count] = <int32_t>index + 1
                self.count += 1
                word.missing = spacing + word.length
        budget.release(is_in_b)

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.ends)

    cdef Py_ssize_t count_above(self, Py_ssize_t row) noexcept nogil:
        """Those that lie wholly among the first so many letters of a."""
        cdef Py_ssize_t low = 0
        cdef Py_ssize_t high = self.count
        cdef Py_ssize_t middle
        while low < high:
            middle = (low + high) // 2
            if self.ends[middle] <= row:
                low = middle + 1
            else:
                high = middle
        return low


cdef int64_t least_mismatch(bytes b, costs):
    """Of a base, against another letter that b has."""
    cdef char occurs[LETTER_CODES]
    find_letters(occurs, b, len(b))
    bases = [LETTERS.index(base) for base in "ACGT"]
    codes = [code for code in range(LETTER_CODES) if occurs[code]]
    return min([costs.pairs[base * LETTER_CODES + code] for base in bases for code in codes if code != base])
