"""Finds ungapped matches from shared words. It costs a small part of an alignment, and no result depends on it."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport log2
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcmp, memset

cdef enum:
    UNSEEN = 0
    MOST_SLOT_BITS = 22
    BITS_OF_A_CODE = 5
    LONGEST_WORD = 12
    DROP = 12  # an extension stops this far below its best
    SURPRISE = 10  # a match must be this many bits less likely than one in all the cells


cdef struct Match:
    Py_ssize_t start_a, start_b, length, score


# Matches that follow one another in both sequences.
cdef struct Chain:
    Match first, last
    Py_ssize_t evidence


cdef inline bint add_to(Chain *chain, Match match, Py_ssize_t evidence) noexcept:
    if chain.evidence and match.start_a <= chain.last.start_a:
        return False
    if not chain.evidence:
        chain.first = match
    chain.last = match
    chain.evidence += evidence
    return True


@cython.final
cdef class Seeds:
    """The words of a. Scores are about in bits."""

    cdef bytes a
    cdef int32_t *ends  # by hash: where the word ends, negative if it is repeated
    cdef int slot_bits, word, match, mismatch

    def __init__(self, bytes a not None, bint nucleotides):
        cdef const unsigned char *codes = a
        cdef Py_ssize_t end, length = len(a)
        cdef uint64_t letters = 0
        cdef int32_t *slot
        self.a = a
        self.slot_bits = min(MOST_SLOT_BITS, <int>log2(length + 1) + 4)
        self.word = min(LONGEST_WORD, max(8, self.slot_bits // 2 + 1)) if nucleotides else 4
        self.match, self.mismatch = (2, -3) if nucleotides else (3, -1)
        self.ends = <int32_t *>PyMem_Malloc(sizeof(int32_t) << self.slot_bits)
        if self.ends == NULL:
            raise MemoryError
        memset(self.ends, UNSEEN, sizeof(int32_t) << self.slot_bits)
        for end in range(1, length + 1):
            letters = letters << BITS_OF_A_CODE | codes[end - 1]
            if end >= self.word:
                slot = self.slot_of(letters)
                slot[0] = <int32_t>(-end if self.has_word(abs(slot[0]), codes + end) else end)

    def __dealloc__(self):
        PyMem_Free(self.ends)

    cdef inline int32_t *slot_of(self, uint64_t letters) noexcept:
        letters &= (<uint64_t>1 << (BITS_OF_A_CODE * self.word)) - 1
        return self.ends + (letters * <uint64_t>0x9E3779B97F4A7C15ULL >> (64 - self.slot_bits))

    cdef inline bint has_word(self, Py_ssize_t end, const unsigned char *word_end) noexcept:
        return end > 0 and memcmp(<const char *>self.a + end - self.word, word_end - self.word, self.word) == 0

    cdef inline Py_ssize_t extend(
        self, const unsigned char *a, const unsigned char *b, Py_ssize_t step, Py_ssize_t most, Py_ssize_t *score
    ) noexcept:
        """The length of the best extension in one direction. Its score is added."""
        cdef Py_ssize_t done = 0, length = 0, running = 0, best = 0
        while done < most and running > best - DROP:
            running += self.match if a[done * step] == b[done * step] else self.mismatch
            done += 1
            if running > best:
                best, length = running, done
        score[0] += best
        return length

    cdef Match match_at(self, bytes b, Py_ssize_t in_a, Py_ssize_t in_b) noexcept:
        cdef const unsigned char *from_a = <const unsigned char *>self.a + in_a
        cdef const unsigned char *from_b = <const unsigned char *>b + in_b
        cdef Py_ssize_t score = 0
        cdef Py_ssize_t back = self.extend(from_a - 1, from_b - 1, -1, min(in_a, in_b), &score)
        cdef Py_ssize_t on = self.extend(from_a, from_b, 1, min(len(self.a) - in_a, len(b) - in_b), &score)
        return Match(in_a - back, in_b - back, back + on, score)

    def compare(self, bytes b not None):
        """None, or the bits of evidence that b is like a, and the letters of each before and after all the matches."""
        cdef const unsigned char *codes = b
        cdef Py_ssize_t end, a_length = len(self.a), b_length = len(b), covered = 0
        cdef Py_ssize_t least = <Py_ssize_t>log2(<double>a_length * b_length + 1) + SURPRISE
        cdef uint64_t letters = 0
        cdef int32_t end_in_a
        cdef Match found
        cdef Chain best, other
        best.evidence = other.evidence = 0
        for end in range(1, b_length + 1):
            letters = letters << BITS_OF_A_CODE | codes[end - 1]
            end_in_a = self.slot_of(letters)[0]
            if end_in_a <= 0 or end < covered + self.word or not self.has_word(end_in_a, codes + end):
                continue
            found = self.match_at(b, end_in_a, end)
            if found.score > least:
                covered = found.start_b + found.length
                if not add_to(&best, found, found.score - least) and not add_to(&other, found, found.score - least):
                    other = Chain(found, found, found.score - least)
                if other.evidence > best.evidence:
                    best, other = other, best
        # Repeats have no words, so the two corners are tried directly.
        found = self.match_at(b, 0, 0)
        if found.score > least:
            best = Chain(found, best.last if best.evidence else found, max(best.evidence, found.score - least))
        found = self.match_at(b, a_length, b_length)
        if found.score > least:
            best = Chain(best.first if best.evidence else found, found, max(best.evidence, found.score - least))
        if not best.evidence:
            return None
        return (
            best.evidence, best.first.start_a, best.first.start_b, a_length - best.last.start_a - best.last.length,
            b_length - best.last.start_b - best.last.length,
        )
