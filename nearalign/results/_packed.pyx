"""This module reads packed alignments: as Python values, or straight into rows of text, which is the writers' fast
path.
"""

cimport cython
from libc.stdint cimport int64_t

from nearalign.results._packing cimport (
    Entry, Text, append, append_bytes, append_number, append_rank, as_bytes, free_text, read_entry,
)

# The values that vary from row to row, in the order of `Field`.
FIELDS = (
    "matches", "mismatches", "gaps", "gap_letters", "start_a", "end_a", "start_b", "end_b",
    "cigar", "aligned_a", "aligned_b", "rank", "identity", "coverage_a", "coverage_b", "evalue",
)

# A row of text with holes in it: a list of fixed bytes, and of indexes into FIELDS.
Template = list[bytes | int]

cdef enum Field:
    CIGAR = 8  # before it come the numbers, in the order in which a Head has them
    ALIGNED_A
    ALIGNED_B
    RANK
    IDENTITY
    COVERAGE_A
    COVERAGE_B
    EVALUE


@cython.final
@cython.no_gc
cdef class UnpackedAlignment:
    """Its `excess` is in the engine's units, and `before_a` and `before_b` are as in a BareAlignment.

    The other fields are those of an Alignment.
    """

    cdef readonly int64_t excess, matches, mismatches, gaps, gap_letters, start_a, end_a, start_b, end_b
    cdef readonly int64_t before_a, before_b
    cdef readonly str cigar, aligned_a, aligned_b


def unpack(bytes packed not None):
    cdef const char *position = packed
    cdef const char *end = position + len(packed)
    cdef Entry entry
    cdef UnpackedAlignment alignment
    cdef list alignments = []
    while position < end:
        position = read_entry(position, &entry)
        alignment = UnpackedAlignment.__new__(UnpackedAlignment)
        alignment.excess = entry.head.excess
        alignment.matches = entry.head.matches
        alignment.mismatches = entry.head.mismatches
        alignment.gaps = entry.head.gaps
        alignment.gap_letters = entry.head.gap_letters
        alignment.start_a = entry.head.start_a
        alignment.end_a = entry.head.end_a
        alignment.start_b = entry.head.start_b
        alignment.end_b = entry.head.end_b
        alignment.before_a = entry.head.before_a
        alignment.before_b = entry.head.before_b
        alignment.cigar = entry.cigar[:entry.head.cigar_length].decode("ascii")
        alignment.aligned_a = entry.row_a[:entry.head.columns].decode("ascii")
        alignment.aligned_b = entry.row_b[:entry.head.columns].decode("ascii")
        alignments.append(alignment)
    return alignments


def fill_rows(bytes packed not None, indexes, dict templates not None, rounded):
    """Return a row of text for each alignment, from the template for its excess.

    `indexes` are the ranks less 1, and `rounded` has a method to write each field that is not exact.
    """
    cdef const char *position = packed
    cdef Entry entry
    cdef Text text = Text(start=NULL, length=0, capacity=0)
    try:
        for index in indexes:
            position = read_entry(position, &entry)
            for piece in <list>templates[entry.head.excess]:
                if type(piece) is bytes:
                    append_bytes(&text, piece)
                else:
                    append_field(&text, &entry, piece, index, rounded)
        return as_bytes(&text)
    finally:
        free_text(&text)


cdef inline int append_field(Text *text, const Entry *entry, int field, index, rounded) except -1:
    cdef const int64_t *numbers = <const int64_t *>&entry.head + 1  # those after the excess
    cdef int64_t pairs = entry.head.matches + entry.head.mismatches
    if field < CIGAR:
        return append_number(text, numbers[field])
    if field == CIGAR:
        return append(text, entry.cigar, entry.head.cigar_length)
    if field == ALIGNED_A:
        return append(text, entry.row_a, entry.head.columns)
    if field == ALIGNED_B:
        return append(text, entry.row_b, entry.head.columns)
    if field == IDENTITY:
        cigar = entry.cigar[:entry.head.cigar_length].decode("ascii")
        identity = rounded.identity(entry.head.matches, entry.head.mismatches, entry.head.gap_letters, cigar)
        return append_bytes(text, identity)
    if field == COVERAGE_A:
        return append_bytes(text, rounded.coverage_a(pairs))
    if field == COVERAGE_B:
        return append_bytes(text, rounded.coverage_b(pairs))
    if field == EVALUE:
        row_a = entry.row_a[:entry.head.columns].decode("ascii")
        row_b = entry.row_b[:entry.head.columns].decode("ascii")
        return append_bytes(text, rounded.evalue(row_a, row_b, entry.head.before_a, entry.head.before_b))
    return append_rank(text, index)
