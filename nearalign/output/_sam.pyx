"""Packed alignments as SAM records."""

cimport cython
from libc.stdint cimport int64_t

from nearalign.results._packing cimport (
    Entry, Text, append, append_bytes, append_number, as_bytes, free_text, read_entry,
)

import string

from nearalign.core.numbers import integer_text

# Bits of FLAG.
cdef enum:
    REVERSE_STRAND = 16
    SECONDARY = 256

cdef bytes AS_BASES = bytes.maketrans(
    (string.ascii_lowercase + "uU*").encode(), (string.ascii_uppercase + "TTN").encode()
)
# samtools takes any other letter for N, which matches nothing.
cdef bytes MATCHES_ITSELF = bytes([chr(byte) in "ACGTMRWSYKVHDB" for byte in range(256)])


def as_bases(str letters not None):
    return letters.encode().translate(AS_BASES)


@cython.final
@cython.no_gc
cdef class Read:
    """Its letters and qualities are in the direction of the reference."""

    cdef bytes name, bases, qualities
    cdef bint is_reverse_strand

    def __init__(self, str name not None, str letters not None, str qualities not None, bint is_reverse_strand):
        self.name = name.encode()
        self.bases = as_bases(letters)
        self.qualities = qualities.encode() or b"*"
        self.is_reverse_strand = is_reverse_strand


# A read's place has no deletion at either end: it just starts later, or ends earlier.
cdef struct Trimmed:
    const char *cigar
    Py_ssize_t cigar_length
    Py_ssize_t first_column
    Py_ssize_t end_column


def mapped_records(Read read not None, str reference not None, bytes packed not None, indexes, dict tags, primary):
    """One for each alignment that pairs some letters. `indexes` are the ranks less 1, and `tags` are by excess."""
    cdef bytes reference_name = reference.encode()
    cdef const char *position = packed
    cdef Entry entry
    cdef Trimmed trimmed
    cdef bint is_primary
    cdef Text text = Text(start=NULL, length=0, capacity=0)
    try:
        for index in indexes:
            position = read_entry(position, &entry)
            if entry.head.matches + entry.head.mismatches == 0:
                continue
            trimmed = without_end_deletions(&entry)
            is_primary = primary is not None and primary.rank == index + 1

            append_field(&text, read.name)
            append_number_field(&text, (0 if is_primary else SECONDARY) + read.is_reverse_strand * REVERSE_STRAND)
            append_field(&text, reference_name)
            append_number_field(&text, entry.head.start_a + trimmed.first_column)
            append_number_field(&text, primary.quality if is_primary else 0)
            append_cigar(&text, &entry, &trimmed, read)
            append_field(&text, b"\t*\t0\t0")  # there is no mate
            append_field(&text, read.bases)
            append_field(&text, read.qualities)
            append_bytes(&text, b"NM:i:")
            append_number_field(&text, edit_distance(&entry, &trimmed))
            append_field(&text, tags[entry.head.excess].encode())
            append_bytes(&text, b"ZR:Z:")
            append_bytes(&text, b"1" if index == 0 else integer_text(index + 1).encode())
            append_bytes(&text, b"\n")
        return as_bytes(&text)
    finally:
        free_text(&text)


cdef inline int append_field(Text *text, bytes field) except -1:
    append_bytes(text, field)
    return append_bytes(text, b"\t")


cdef inline int append_number_field(Text *text, int64_t number) except -1:
    append_number(text, number)
    return append_bytes(text, b"\t")


cdef Trimmed without_end_deletions(const Entry *entry) noexcept:
    """The alignment has a pair."""
    cdef Trimmed trimmed = Trimmed(entry.cigar, entry.head.cigar_length, 0, entry.head.columns)
    while entry.row_b[trimmed.first_column] == b"-":
        trimmed.first_column += 1
    while entry.row_b[trimmed.end_column - 1] == b"-":
        trimmed.end_column -= 1

    cdef const char *end = entry.cigar + entry.head.cigar_length
    if trimmed.first_column > 0:
        while trimmed.cigar[0] != b"D":
            trimmed.cigar += 1
        trimmed.cigar += 1
    if trimmed.end_column < entry.head.columns:
        end -= 1
        while b"0" <= end[-1] <= b"9":
            end -= 1
    trimmed.cigar_length = end - trimmed.cigar
    return trimmed


cdef int append_cigar(Text *text, const Entry *entry, const Trimmed *trimmed, Read read) except -1:
    """Soft clips are the letters of the read that are left out."""
    cdef Py_ssize_t before = entry.head.start_b - 1
    cdef Py_ssize_t after = len(read.bases) - entry.head.end_b
    if read.is_reverse_strand:  # the positions count along the read as it was given
        before, after = after, before
    if before:
        append_number(text, before)
        append_bytes(text, b"S")
    append(text, trimmed.cigar, trimmed.cigar_length)
    if after:
        append_number(text, after)
        append_bytes(text, b"S")
    return 0


cdef Py_ssize_t edit_distance(const Entry *entry, const Trimmed *trimmed) noexcept:
    """NM follows from the letters alone, whatever the scheme takes for a match."""
    cdef const unsigned char *base_of = AS_BASES
    cdef const unsigned char *matches_itself = MATCHES_ITSELF
    cdef unsigned char base_a, base_b
    cdef Py_ssize_t differences = 0
    cdef Py_ssize_t column
    for column in range(trimmed.first_column, trimmed.end_column):
        base_a = base_of[<unsigned char>entry.row_a[column]]
        base_b = base_of[<unsigned char>entry.row_b[column]]
        differences += base_a != base_b or not matches_itself[base_a]
    return differences
