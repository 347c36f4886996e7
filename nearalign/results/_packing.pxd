# Many alignments in one string of bytes, which is how they pass from the builder to the writers:
#
#     | Head | CIGAR | row of a | row of b | Head | CIGAR | ...

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_GET_SIZE, PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

cdef enum:
    MOST_DIGITS = 20


cdef struct Head:
    int64_t excess  # in the engine's units
    int64_t matches
    int64_t mismatches
    int64_t gaps
    int64_t gap_letters
    int64_t start_a
    int64_t end_a
    int64_t start_b
    int64_t end_b
    int64_t before_a  # the letters before the rows, as they are aligned
    int64_t before_b
    int64_t cigar_length
    int64_t columns


# One alignment, where it lies in the packed bytes.
cdef struct Entry:
    Head head
    const char *cigar
    const char *row_a
    const char *row_b


cdef inline const char *read_entry(const char *start, Entry *entry) noexcept:
    """Read one entry, and return the start of the next."""
    memcpy(&entry.head, start, sizeof(Head))
    entry.cigar = start + sizeof(Head)
    entry.row_a = entry.cigar + entry.head.cigar_length
    entry.row_b = entry.row_a + entry.head.columns
    return entry.row_b + entry.head.columns


cdef enum:
    LEAST_CAPACITY = 1000  # it holds most rows and SAM records, so they need not move as they grow


# A string of bytes that grows.
cdef struct Text:
    char *start
    Py_ssize_t length
    Py_ssize_t capacity


cdef inline void *checked(void *block) except NULL:
    if block == NULL:
        raise MemoryError
    return block


cdef inline int append(Text *text, const void *piece, Py_ssize_t length) except -1:
    cdef Py_ssize_t needed = text.length + length
    cdef Py_ssize_t capacity
    if needed >= text.capacity:
        capacity = max(2 * needed, LEAST_CAPACITY)
        text.start = <char *>checked(PyMem_Realloc(text.start, capacity))
        text.capacity = capacity
    memcpy(text.start + text.length, piece, length)
    text.length = needed
    return 0


cdef inline bytes as_bytes(const Text *text):
    return PyBytes_FromStringAndSize(text.start, text.length)


cdef inline void free_text(Text *text) noexcept:
    PyMem_Free(text.start)


cdef inline Py_ssize_t write_number(char *text, uint64_t number) noexcept:
    """Write the digits, and return how many there are."""
    cdef Py_ssize_t digits = 1
    cdef uint64_t rest = number
    while rest >= 10:
        rest //= 10
        digits += 1
    cdef Py_ssize_t index
    for index in range(digits - 1, -1, -1):
        text[index] = <char>(ord("0") + number % 10)
        number //= 10
    return digits


cdef inline int append_number(Text *text, int64_t number) except -1:
    cdef char digits[MOST_DIGITS]
    return append(text, digits, write_number(digits, number))


cdef inline int append_bytes(Text *text, bytes piece) except -1:
    return append(text, PyBytes_AS_STRING(piece), PyBytes_GET_SIZE(piece))


cdef inline int append_rank(Text *text, index) except -1:
    """A rank is its index plus 1, and can have any number of digits."""
    if index.bit_length() < 63:
        return append_number(text, <int64_t>index + 1)
    from nearalign.core.numbers import integer_text

    return append_bytes(text, integer_text(index + 1).encode())
