"""This module writes packed alignments as SAM records."""

cimport cython
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int64_t

from nearalign.output._rows cimport ratio_text
from nearalign.results._packing cimport (
    Entry, Text, append, append_bytes, append_number, append_rank, as_bytes, free_text, read_entry,
)

import string

from nearalign.core.letters import as_bases, reverse_complement

# Bits of FLAG.
cdef enum:
    REVERSE_STRAND = 16
    SECONDARY = 256

cdef enum:
    IS_SECONDARY = -1  # in place of a mapping quality

cdef str LETTERS = string.ascii_letters + "*"
cdef bytes AS_BASES = bytes.maketrans(LETTERS.encode(), as_bases(LETTERS).encode())
cdef bytes COMPLEMENTS = bytes.maketrans(LETTERS.encode(), as_bases(reverse_complement(LETTERS))[::-1].encode())
cdef bytes UNCHANGED = bytes(range(256))
# samtools takes any other letter for N, which matches nothing.
cdef bytes MATCHES_ITSELF = bytes([chr(byte) in "ACGTMRWSYKVHDB" for byte in range(256)])


@cython.final
@cython.no_gc
cdef class Read:
    cdef str name, letters, qualities
    cdef bint is_reverse_strand


cdef Read read_of(record, str name, bint is_reverse_strand):
    cdef Read read = Read.__new__(Read)
    read.name = name
    read.letters = record.letters
    read.qualities = record.qualities
    read.is_reverse_strand = is_reverse_strand
    return read


# A read's place has no deletion at either end: it just starts later, or ends earlier.
cdef struct Trimmed:
    const char *cigar
    Py_ssize_t cigar_length
    Py_ssize_t first_column
    Py_ssize_t end_column


def mapped_records(alignments, str name, str reference, tags_of_score, primary):
    """Write a record for each of some PackedAlignments that pairs any letters. `tags_of_score` gives AS and ZS."""
    pair = alignments.pair
    cdef bytes packed = alignments.packed
    cdef dict places = alignments.places
    cdef Read read = read_of(pair.b, name, pair.strand == "-")
    cdef const char *position = packed
    cdef Entry entry
    cdef int quality
    cdef Text text = Text(start=NULL, length=0, capacity=0)
    try:
        for index in alignments.indexes:
            position = read_entry(position, &entry)
            if entry.head.matches + entry.head.mismatches > 0:
                quality = primary.quality if primary is not None and primary.rank == index + 1 else IS_SECONDARY
                tags = ratio_text(places[entry.head.excess].score, tags_of_score)
                append_record(&text, &entry, read, reference, quality, tags, index)
        return as_bytes(&text)
    finally:
        free_text(&text)


cdef int append_record(
    Text *text, const Entry *entry, Read read, str reference, int quality, str tags, index
) except -1:
    cdef Trimmed trimmed = without_end_deletions(entry)
    cdef int flag = REVERSE_STRAND if read.is_reverse_strand else 0
    if quality == IS_SECONDARY:
        flag |= SECONDARY
        quality = 0
    append_field(text, read.name)
    append_number_field(text, flag)
    append_field(text, reference)
    append_number_field(text, entry.head.start_a + trimmed.first_column)
    append_number_field(text, quality)
    append_cigar(text, entry, &trimmed, read)
    append_field(text, "\t*\t0\t0")  # there is no mate
    append_in_direction(text, read.letters, COMPLEMENTS if read.is_reverse_strand else AS_BASES, read)
    append_in_direction(text, read.qualities or "*", UNCHANGED, read)
    append_bytes(text, b"NM:i:")
    append_number_field(text, edit_distance(entry, &trimmed))
    append_field(text, tags)
    if intron_letters(entry):  # the strand of the transcript, which assemblers such as StringTie need
        append_field(text, "XS:A:-" if read.is_reverse_strand else "XS:A:+")
    append_bytes(text, b"ZR:Z:")
    append_rank(text, index)
    return append_bytes(text, b"\n")


cdef inline int append_field(Text *text, str field) except -1:
    cdef Py_ssize_t length
    cdef const char *start = PyUnicode_AsUTF8AndSize(field, &length)
    append(text, start, length)
    return append_bytes(text, b"\t")


cdef inline int append_in_direction(Text *text, str field, const unsigned char *table, Read read) except -1:
    """SAM has a read's letters and qualities in the direction of the reference."""
    cdef Py_ssize_t length = len(field)
    append_field(text, field)
    cdef unsigned char *written = <unsigned char *>text.start + text.length - 1 - length
    cdef const unsigned char *given = <const unsigned char *>PyUnicode_AsUTF8AndSize(field, NULL)
    cdef Py_ssize_t index
    for index in range(length):
        written[index] = table[given[length - 1 - index if read.is_reverse_strand else index]]
    return 0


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
    cdef Py_ssize_t after = len(read.letters) - entry.head.end_b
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
    """NM follows from the letters alone, whatever the scheme takes for a match. Introns do not count."""
    cdef const unsigned char *base_of = AS_BASES
    cdef const unsigned char *matches_itself = MATCHES_ITSELF
    cdef unsigned char base_a, base_b
    cdef Py_ssize_t differences = 0
    cdef Py_ssize_t column
    for column in range(trimmed.first_column, trimmed.end_column):
        base_a = base_of[<unsigned char>entry.row_a[column]]
        base_b = base_of[<unsigned char>entry.row_b[column]]
        differences += base_a != base_b or not matches_itself[base_a]
    return differences - intron_letters(entry)


cdef inline Py_ssize_t intron_letters(const Entry *entry) noexcept:
    return entry.head.columns - entry.head.matches - entry.head.mismatches - entry.head.gap_letters
