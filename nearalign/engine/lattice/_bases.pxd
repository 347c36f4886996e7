# Words of plain bases, two bits to a base, as they go by in a sequence of letter codes.

from libc.stdint cimport uint32_t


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
    WORDS_FOR_EACH_INDEXED = 16  # so that few words of an unrelated sequence are found by chance


cdef struct Word:
    uint32_t bases  # the last few
    uint32_t mask
    Py_ssize_t length
    Py_ssize_t missing  # how many more bases make a whole word


cdef inline Word new_word(Py_ssize_t length) noexcept nogil:
    return Word(bases=0, mask=(<uint32_t>1 << 2 * length) - 1, length=length, missing=length)


cdef inline bint add_letter(Word *word, unsigned char code) noexcept nogil:
    """Returns whether the word is whole."""
    cdef unsigned char base = BASE_OF_CODE[code]
    word.bases = (word.bases << 2 | base & 3) & word.mask
    word.missing = max(word.missing - 1, word.length) if base == NOT_A_BASE else word.missing - 1
    return word.missing <= 0


cdef inline Py_ssize_t word_length_for(Py_ssize_t indexed_letters, Py_ssize_t longest) noexcept nogil:
    cdef Py_ssize_t length = 3
    while length < longest and <Py_ssize_t>1 << 2 * length < WORDS_FOR_EACH_INDEXED * indexed_letters:
        length += 1
    return length
