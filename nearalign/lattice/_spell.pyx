"""Spells a walk's paths as alignments, redoing only the part in which each differs from the one before."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize, PyBytes_GET_SIZE
from cpython.mem cimport PyMem_Free, PyMem_Malloc, PyMem_Realloc
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from nearalign.lattice._labels cimport ACROSS, DOWN, PAIR, State, column_of, row_of, state_of
from nearalign.network._walk cimport Walk

from nearalign.basics.exact import integer_text

# The values that vary from row to row, in the order of `Field`.
FIELDS = (
    "matches", "mismatches", "gaps", "gap_letters", "start_a", "end_a", "start_b", "end_b", "cigar", "aligned_a",
    "aligned_b", "rank",
)

cdef enum Field:
    MATCHES
    MISMATCHES
    GAPS
    GAP_LETTERS
    START_A
    END_A
    START_B
    END_B
    CIGAR
    ALIGNED_A
    ALIGNED_B
    RANK

cdef enum:
    NUMBER_FIELDS = 8
    MOST_DIGITS = 20


# What has been spelled up to one node of the path.
cdef struct Prefix:
    int columns, matches, mismatches, gaps
    int cigar_length  # without the run that is still open
    int run_length
    char run_operation


cdef inline Py_ssize_t write_number(char *text, uint64_t number) noexcept:
    cdef Py_ssize_t length = 1, index
    cdef uint64_t rest = number
    while rest >= 10:
        rest //= 10
        length += 1
    for index in range(length - 1, -1, -1):
        text[index] = <char>(48 + number % 10)
        number //= 10
    return length


cdef void *checked(void *block) except NULL:
    if block == NULL:
        raise MemoryError
    return block


@cython.final
cdef class Speller:
    cdef Walk walk
    cdef bytes a, b, a_codes, b_codes
    cdef Prefix *prefixes
    cdef char *row_a
    cdef char *row_b
    cdef char *cigar
    cdef Py_ssize_t columns, cigar_length
    cdef Py_ssize_t numbers[NUMBER_FIELDS]

    cdef char *text
    cdef Py_ssize_t text_length, text_capacity

    def __init__(self, Walk walk not None, bytes a not None, bytes b not None, bytes a_codes, bytes b_codes):
        """`a` and `b` are the letters to print; two letters match if their codes are equal."""
        cdef Py_ssize_t most_columns = len(a) + len(b)
        self.walk = walk
        self.a, self.b, self.a_codes, self.b_codes = a, b, a_codes, b_codes
        self.prefixes = <Prefix *>checked(PyMem_Malloc(walk.network.most_steps * sizeof(Prefix)))
        memset(self.prefixes, 0, sizeof(Prefix))
        self.row_a = <char *>checked(PyMem_Malloc(4 * most_columns))
        self.row_b = self.row_a + most_columns
        self.cigar = self.row_b + most_columns

    def __dealloc__(self):
        PyMem_Free(self.prefixes)
        PyMem_Free(self.row_a)
        PyMem_Free(self.text)

    cdef inline Py_ssize_t close_run(self, const Prefix *prefix) noexcept:
        """Write the open run into the CIGAR, and return the CIGAR's length."""
        cdef Py_ssize_t length = prefix.cigar_length
        if prefix.run_length:
            length += write_number(self.cigar + length, prefix.run_length)
            self.cigar[length] = prefix.run_operation
            length += 1
        return length

    cdef inline void add_columns(self, Prefix *prefix, char operation, Py_ssize_t count) noexcept:
        if operation != prefix.run_operation:
            prefix.cigar_length = <int>self.close_run(prefix)
            prefix.run_operation = operation
            prefix.run_length = 0
            prefix.gaps += operation == b"D" or operation == b"I"
        prefix.run_length += <int>count
        prefix.columns += <int>count

    cdef int spell_next(self) except -1:
        if not self.walk.advance():
            raise IndexError("the walk has no more paths")
        cdef const uint64_t *tags = self.walk.network.tag
        cdef const char *a = self.a
        cdef const char *b = self.b
        cdef const char *a_codes = self.a_codes
        cdef const char *b_codes = self.b_codes
        cdef Py_ssize_t step, row, column, length, first_step = max(self.walk.shared, 1)
        cdef Prefix prefix = self.prefixes[first_step - 1]
        cdef uint64_t tag, previous = tags[self.walk.nodes[first_step - 1]]
        cdef State state
        cdef bint same
        for step in range(first_step, self.walk.length):
            tag = tags[self.walk.nodes[step]]
            row, column, state = row_of(tag), column_of(tag), state_of(tag)
            if state == PAIR:
                self.row_a[prefix.columns] = a[row - 1]
                self.row_b[prefix.columns] = b[column - 1]
                same = a_codes[row - 1] == b_codes[column - 1]
                prefix.matches += same
                prefix.mismatches += not same
                self.add_columns(&prefix, b"=" if same else b"X", 1)
            elif state == DOWN:
                length = row - row_of(previous)
                memcpy(self.row_a + prefix.columns, a + row - length, length)
                memset(self.row_b + prefix.columns, b"-", length)
                self.add_columns(&prefix, b"D", length)
            elif state == ACROSS:
                length = column - column_of(previous)
                memset(self.row_a + prefix.columns, b"-", length)
                memcpy(self.row_b + prefix.columns, b + column - length, length)
                self.add_columns(&prefix, b"I", length)
            self.prefixes[step] = prefix
            previous = tag

        self.columns = prefix.columns
        self.cigar_length = self.close_run(&prefix)
        cdef uint64_t start = tags[self.walk.nodes[1]], end = tags[self.walk.nodes[self.walk.length - 2]]
        self.numbers[<int>MATCHES] = prefix.matches
        self.numbers[<int>MISMATCHES] = prefix.mismatches
        self.numbers[<int>GAPS] = prefix.gaps
        self.numbers[<int>GAP_LETTERS] = prefix.columns - prefix.matches - prefix.mismatches
        self.numbers[<int>START_A], self.numbers[<int>END_A] = row_of(start) + 1, row_of(end)
        self.numbers[<int>START_B], self.numbers[<int>END_B] = column_of(start) + 1, column_of(end)
        return 0

    def next_alignment(self):
        """The next alignment's excess, and its values of FIELDS but the rank."""
        self.spell_next()
        return self.walk.excess, (
            *[self.numbers[field] for field in range(NUMBER_FIELDS)],
            self.cigar[:self.cigar_length].decode("ascii"),
            self.row_a[:self.columns].decode("ascii"),
            self.row_b[:self.columns].decode("ascii"),
        )

    cdef inline int append(self, const char *piece, Py_ssize_t length) except -1:
        if self.text_length + length >= self.text_capacity:
            self.text = <char *>checked(PyMem_Realloc(self.text, 2 * (self.text_length + length) + 1))
            self.text_capacity = 2 * (self.text_length + length) + 1
        memcpy(self.text + self.text_length, piece, length)
        self.text_length += length
        return 0

    def next_rows(self, indexes, template_for, Py_ssize_t about_bytes):
        """Text for the next alignments, one for each 0-based index taken from the iterator; empty when it runs out.

        `template_for(excess)` gives a row as a list of fixed bytes and of indexes into FIELDS.
        """
        cdef char digits[MOST_DIGITS]
        cdef list template = None
        cdef int64_t template_excess = -1
        cdef int field
        self.text_length = 0
        for index in indexes:
            rank = index + 1
            self.spell_next()
            if self.walk.excess != template_excess:
                template_excess = self.walk.excess
                template = template_for(template_excess)
            for piece in template:
                if type(piece) is bytes:
                    self.append(PyBytes_AS_STRING(piece), PyBytes_GET_SIZE(piece))
                    continue
                field = piece
                if field == CIGAR:
                    self.append(self.cigar, self.cigar_length)
                elif field == ALIGNED_A or field == ALIGNED_B:
                    self.append(self.row_a if field == ALIGNED_A else self.row_b, self.columns)
                elif field != RANK:
                    self.append(digits, write_number(digits, self.numbers[field]))
                elif rank.bit_length() < 64:
                    self.append(digits, write_number(digits, rank))
                else:
                    long_rank = integer_text(rank).encode()
                    self.append(long_rank, len(long_rank))
            if self.text_length >= about_bytes:
                break
        return PyBytes_FromStringAndSize(self.text, self.text_length)
