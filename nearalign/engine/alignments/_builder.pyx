"""This module writes paths as alignments: two gapped rows, a CIGAR, and the numbers of matches and gaps.

Paths in rank order mostly start alike, as they come from a depth-first search. So the builder keeps its state at every
step of the last path, and goes on from the last step that the next one shares:

    last path   ACGT-ACGTTACG
    next path   ACGT-ACG-TACG
                ^^^^^^^^        these columns are not written again
"""

cimport cython
from cpython.pyport cimport PY_SSIZE_T_MAX
from cpython.unicode cimport PyUnicode_AsUTF8
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from nearalign.engine.lattice._nodes cimport (
    END, LETTER_CODES, OUTSIDE, PAIR, START, State, column_of, is_gap, row_of, state_of,
)
from nearalign.engine.network._paths cimport PathIterator
from nearalign.engine.runtime._budget cimport MemoryBudget
from nearalign.results._packing cimport Head, Text, append, as_bytes, free_text, write_number
from nearalign.scoring._gene_scorer cimport CODON, GeneScorer, is_a_match, is_an_intron

from nearalign.core.alignment import BareAlignment
from nearalign.core.cigar import MATCH, MISMATCH, cigar_of


# The alignment up to one step of its path.
cdef struct Prefix:
    int columns
    int matches
    int mismatches
    int gaps  # an intron is none
    int intron_letters
    int before_a  # the letters before the first column
    int before_b
    int used_a  # the letters up to and including the last column
    int used_b
    int cigar_length  # without the last run of equal operations, which may yet grow
    int run_length
    char run_operation


@cython.final
cdef class Package:
    """It holds some alignments, packed as results/_packing.pxd says."""

    cdef readonly bytes packed
    cdef readonly Py_ssize_t count
    cdef readonly list excesses  # those that occur


@cython.final
@cython.no_gc_clear
cdef class AlignmentBuilder:
    cdef PathIterator paths
    cdef MemoryBudget budget
    cdef size_t bytes_of_a_column  # that an alignment will take on its way out
    cdef str letters_a, letters_b
    cdef const char *a  # the same letters
    cdef const char *b
    cdef bytes a_codes, b_codes
    cdef bytes matching  # by pair of codes
    cdef GeneScorer genes  # or None
    cdef object costs
    cdef bint shows_overhangs
    cdef bint is_reverse_strand  # then positions in b count from its other end
    cdef Py_ssize_t cut  # the position of a's first letter on its circle, or 0 to count from that letter
    cdef bint a_is_a_protein, b_is_a_protein  # against DNA; then its positions count residues

    cdef Prefix *prefixes  # by step
    cdef Py_ssize_t most_steps
    cdef char *row_a
    cdef char *row_b
    cdef char *cigar
    cdef Py_ssize_t most_columns  # that those three have room for
    cdef Text packed

    def __init__(
        self, PathIterator paths not None, problem, str letters_a not None, str letters_b not None,
        bint is_reverse_strand, Py_ssize_t cut, size_t bytes_of_a_column, str protein_side=None,
    ):
        self.paths = paths
        self.budget = paths.network.budget
        self.bytes_of_a_column = bytes_of_a_column
        self.letters_a = letters_a
        self.letters_b = letters_b
        self.a = PyUnicode_AsUTF8(letters_a)
        self.b = PyUnicode_AsUTF8(letters_b)
        self.a_codes = problem.a
        self.b_codes = problem.b
        self.matching = problem.costs.matching
        self.shows_overhangs = problem.ends.shows_overhangs
        self.genes = problem.costs.genes
        self.costs = problem.costs
        self.is_reverse_strand = is_reverse_strand
        self.cut = cut
        self.a_is_a_protein = protein_side == "a"
        self.b_is_a_protein = protein_side == "b"

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.prefixes)
            self.budget.release(self.row_a)
            self.budget.release(self.row_b)
            self.budget.release(self.cigar)
        free_text(&self.packed)

    def pack(self, Py_ssize_t most, Py_ssize_t about_bytes=PY_SSIZE_T_MAX):
        """Pack the next alignments: up to `most` of them, and no more once they take `about_bytes`."""
        cdef Package package = Package.__new__(Package)
        cdef Prefix whole
        cdef Head head
        cdef const char *cigar
        cdef bytes spliced_cigar
        package.excesses = []
        head.excess = -1
        self.packed.length = 0
        while package.count < most and self.packed.length < about_bytes and self.paths.advance():
            if self.paths.excess != head.excess:
                package.excesses.append(self.paths.excess)
            self.make_room()
            whole = self.follow_path()
            self.budget.require(whole.columns * self.bytes_of_a_column)
            head = self.head_of(&whole)
            cigar = self.cigar
            if whole.intron_letters and self.costs.has_spliced_residues:
                spliced_cigar = self.with_spliced_codons(&head)
                cigar = spliced_cigar
            append(&self.packed, &head, sizeof(Head))
            append(&self.packed, cigar, head.cigar_length)
            append(&self.packed, self.row_a, head.columns)
            append(&self.packed, self.row_b, head.columns)
            package.count += 1
        package.packed = as_bytes(&self.packed)
        return package

    cdef inline int make_room(self) except -1:
        """Make room for the current path."""
        if self.paths.length > self.most_steps:
            self.prefixes = <Prefix *>self.budget.resize(self.prefixes, self.paths.length * sizeof(Prefix))
            self.most_steps = self.paths.length

        cdef Py_ssize_t columns = self.most_columns_of_the_path()
        if columns > self.most_columns:
            self.row_a = <char *>self.budget.resize(self.row_a, columns)
            self.row_b = <char *>self.budget.resize(self.row_b, columns)
            self.cigar = <char *>self.budget.resize(self.cigar, 2 * columns)  # as in 1=1X1=
            self.most_columns = columns
        return 0

    cdef inline Py_ssize_t most_columns_of_the_path(self) noexcept:
        """Return the letters between its first and its last node. Free overhangs count only if they are shown."""
        if self.shows_overhangs:
            return len(self.letters_a) + len(self.letters_b) + 1
        cdef const uint64_t *tags = self.paths.network.tag
        cdef Py_ssize_t first = 0
        cdef Py_ssize_t last = self.paths.length - 1
        while first < last and state_of(tags[self.paths.nodes[first + 1]]) == START:
            first += 1
        if last > first and state_of(tags[self.paths.nodes[last]]) == OUTSIDE:
            last -= 1
        cdef uint64_t start = tags[self.paths.nodes[first]]
        cdef uint64_t end = tags[self.paths.nodes[last]]
        return (row_of(end) - row_of(start)) + (column_of(end) - column_of(start)) + 1

    cdef inline Head head_of(self, Prefix *whole) noexcept:
        cdef Py_ssize_t cigar_length = self.close_run(whole)
        cdef Py_ssize_t before_a = whole.before_a
        cdef Py_ssize_t letters_of_a = whole.used_a - whole.before_a
        if self.cut:
            before_a = (self.cut - 1 + whole.before_a) % len(self.letters_a)
        cdef Py_ssize_t start_b = whole.before_b + 1
        cdef Py_ssize_t end_b = whole.used_b
        if self.is_reverse_strand:
            start_b = len(self.letters_b) - whole.used_b + 1
            end_b = len(self.letters_b) - whole.before_b
        return Head(
            excess=self.paths.excess,
            matches=whole.matches,
            mismatches=whole.mismatches,
            gaps=whole.gaps,
            gap_letters=whole.columns - whole.matches - whole.mismatches - whole.intron_letters,
            start_a=as_given(before_a + 1, self.a_is_a_protein),
            end_a=as_given(before_a + letters_of_a, self.a_is_a_protein),
            start_b=as_given(start_b, self.b_is_a_protein),
            end_b=as_given(end_b, self.b_is_a_protein),
            before_a=whole.before_a,
            before_b=whole.before_b,
            cigar_length=cigar_length,
            columns=whole.columns,
        )

    cdef bytes with_spliced_codons(self, Head *head):
        """Whether a codon that an intron splits matches its residue is known only once both exons are written."""
        rows = self.row_a[:head.columns].decode(), self.row_b[:head.columns].decode()
        cdef str operations = self.costs.operations_of(BareAlignment(*rows, head.before_a, head.before_b))
        cdef bytes cigar = cigar_of(operations).encode()
        head.matches = operations.count(MATCH)
        head.mismatches = operations.count(MISMATCH)
        head.cigar_length = len(cigar)
        return cigar

    cdef Prefix follow_path(self) noexcept:
        """Write the rows and the CIGAR of the current path. Its first node only says where it starts."""
        cdef const uint64_t *tags = self.paths.network.tag
        cdef const char *a = self.a
        cdef const char *b = self.b
        cdef const char *a_codes = self.a_codes
        cdef const char *b_codes = self.b_codes
        cdef const char *matching = self.matching

        cdef uint64_t tag = tags[self.paths.nodes[0]]
        cdef Prefix *empty = <Prefix *>memset(self.prefixes, 0, sizeof(Prefix))
        empty.before_a = empty.used_a = <int>row_of(tag)
        empty.before_b = empty.used_b = <int>column_of(tag)

        cdef Py_ssize_t first_new_step = max(self.paths.shared, 1)
        cdef Prefix prefix = self.prefixes[first_new_step - 1]
        cdef Py_ssize_t step, used_a, used_b
        cdef State state
        cdef bint is_match
        for step in range(first_new_step, self.paths.length):
            tag = tags[self.paths.nodes[step]]
            used_a = row_of(tag)
            used_b = column_of(tag)
            state = state_of(tag)
            if state == PAIR:
                self.row_a[prefix.columns] = a[used_a - 1]
                self.row_b[prefix.columns] = b[used_b - 1]
                if self.genes is None:
                    is_match = matching[a_codes[used_a - 1] * LETTER_CODES + b_codes[used_b - 1]]
                else:
                    is_match = is_a_match(self.genes, used_a - 1, used_b - 1)
                prefix.matches += is_match
                prefix.mismatches += not is_match
                self.add_columns(&prefix, b"=" if is_match else b"X", 1)
            elif is_gap(state):
                self.add_gap(&prefix, used_a, used_b)
            elif self.shows_overhangs:
                if state == END:
                    used_a = len(self.letters_a)
                    used_b = len(self.letters_b)
                self.add_gap(&prefix, used_a, used_b)
            elif state == START:
                prefix.before_a = <int>used_a
                prefix.before_b = <int>used_b
            elif state == OUTSIDE:
                break
            prefix.used_a = <int>used_a
            prefix.used_b = <int>used_b
            self.prefixes[step] = prefix
        return prefix

    cdef inline void add_gap(self, Prefix *prefix, Py_ssize_t used_a, Py_ssize_t used_b) noexcept:
        """Add the deletion or the insertion that leads to this cell, if any."""
        cdef Py_ssize_t deleted = used_a - prefix.used_a
        cdef Py_ssize_t inserted = used_b - prefix.used_b
        if deleted:
            memcpy(self.row_a + prefix.columns, self.a + prefix.used_a, deleted)
            memset(self.row_b + prefix.columns, b"-", deleted)
            self.add_columns(prefix, b"D", deleted)
        elif inserted:
            memset(self.row_a + prefix.columns, b"-", inserted)
            memcpy(self.row_b + prefix.columns, self.b + prefix.used_b, inserted)
            self.add_columns(prefix, b"I", inserted)

    cdef inline void add_columns(self, Prefix *prefix, char operation, Py_ssize_t count) noexcept:
        if operation != prefix.run_operation:
            prefix.cigar_length = <int>self.close_run(prefix)
            prefix.run_operation = operation
            prefix.run_length = 0
            if operation == b"D" or operation == b"I":
                prefix.gaps += 1
        prefix.run_length += <int>count
        prefix.columns += <int>count

    cdef inline Py_ssize_t close_run(self, Prefix *prefix) noexcept:
        """Write the last run into the CIGAR, and return the CIGAR's length."""
        cdef Py_ssize_t length = prefix.cigar_length
        if prefix.run_operation == b"D" and self.genes is not None:
            self.mark_an_intron(prefix)
        if prefix.run_length:
            length += write_number(self.cigar + length, prefix.run_length)
            self.cigar[length] = prefix.run_operation
            length += 1
        return length

    cdef inline void mark_an_intron(self, Prefix *prefix) noexcept:
        """Only once a deletion is over can it be known for one."""
        if is_an_intron(self.genes, prefix.used_a - prefix.run_length, prefix.used_b, prefix.run_length):
            prefix.run_operation = b"N"
            prefix.gaps -= 1
            prefix.intron_letters += prefix.run_length


cdef inline Py_ssize_t as_given(Py_ssize_t position, bint is_in_a_protein) noexcept:
    return (position + CODON - 1) // CODON if is_in_a_protein else position
