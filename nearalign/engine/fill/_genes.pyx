r"""This module labels the matrix for a scheme with codons or introns, in O(nm) time.

gene_row.h has the recurrence, and `_blocks` keeps the rows. A network must hold each alignment once, with the shorter
of two tied gaps first. So a gap takes its whole codons first, and any odd letters last:

    x --- 1 or 2 letters -------------------------------> DELETION
     \                                                   ^
      `-- 3 letters --> LONG_DELETION -- 0, 1 or 2 more -'
                          `--- 3 letters --> LONG_DELETION --- ...

Insertions are always so, and deletions are unless the scheme has introns. Then let L be the length from which an intron
is never the dearer. A shorter deletion is one arc, at the lesser of its two prices. A longer one starts with an arc of
L letters to LONG_DELETION, and grows by one letter at a time. Its first arc pays for one signal, and its last for the
other.
"""

cimport cython
from libc.stdint cimport int64_t

from nearalign.engine.fill._blocks cimport BlockLabels, is_end_in_last_row, read_from, write_to
from nearalign.engine.fill._codon_profile cimport CodonProfile, build_codon_profile, choose_lines
from nearalign.engine.fill._label_kernels cimport (
    AFTER_PAIR, DELETED, DELETING_0, DELETING_1, DELETING_2, GENE_LINES, IN_INTRON, INSERTED, INSERTING, INTRON_AHEAD,
    GeneRow, LabelRow,
)
from nearalign.engine.lattice._labels cimport Gap, Labels, may_open_deletion, may_open_insertion
from nearalign.engine.lattice._nodes cimport DELETION, INSERTION, LONG_DELETION, LONG_INSERTION, PAIR, State
from nearalign.scoring._gene_scorer cimport (
    CODON, FORBIDDEN, cost_at_end, cost_at_start, cost_of_length, deletion_cost, insertion_cost, intron_end_cost,
    intron_start_cost,
)


@cython.final
@cython.no_gc_clear
cdef class GeneLabels(BlockLabels):
    cdef CodonProfile codon_profile
    cdef GeneRow gene_row
    cdef Py_ssize_t long_from  # L, or else the letters of one codon

    # While a node's gap arcs are listed
    cdef Py_ssize_t gap_count
    cdef int64_t most_remaining

    def __init__(self, budget, problem):
        Labels.__init__(self, budget, problem)
        self.long_from = self.genes.always_intron_from if self.genes.has_introns else CODON
        self.expect_gap_arcs(most=self.long_from + CODON + 1, most_rows=min(self.long_from, self.a_length))

        self.recurrence.kernels = &self.kernels.gene_row
        self.recurrence.lines_of_a_row = GENE_LINES
        self.recurrence.carried_lines = INTRON_AHEAD + 1 if self.genes.has_introns else IN_INTRON
        self.recurrence.delay = self.genes.shortest_intron
        self.recurrence.piece_count = 1
        self.recurrence.pieces[0].open = self.genes.open
        self.recurrence.pieces[0].extend = self.genes.extend
        self.read_costs(problem.costs)
        if self.genes.frameshift == FORBIDDEN or self.genes.split_codon == FORBIDDEN:
            self.may_be_short = False  # in 16 bits, no sum leads from every label to "no path"

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.codon_profile.memory)

    # ---- Filling

    cdef int hold_costs_up_to(self, int64_t worst) except -1 nogil:
        BlockLabels.hold_costs_up_to(self, worst)
        if self.codon_profile.label_size != self.format.size:
            build_codon_profile(&self.codon_profile, self.genes, &self.format, self.kernels, self.budget)
        self.gene_row.frameshift = min(self.genes.frameshift, self.format.infinity)
        self.gene_row.has_introns = self.genes.has_introns
        return 0

    cdef void describe_genes(self, LabelRow *job, Py_ssize_t row) noexcept nogil:
        job.genes = &self.gene_row
        choose_lines(&self.gene_row, &self.codon_profile, self.genes, row, self.window.start)
        if self.genes.has_introns:
            self.gene_row.intron_start = intron_start_cost(self.genes, row)
            self.gene_row.intron_end = intron_end_cost(self.genes, row)

    cdef void write_last_row(self, Py_ssize_t slot) noexcept nogil:
        cdef Py_ssize_t row = self.a_length
        cdef int64_t infinity = self.format.infinity
        cdef int64_t intron_end = intron_end_cost(self.genes, row) if self.genes.has_introns else FORBIDDEN
        cdef Py_ssize_t column, left_of_b
        cdef int64_t after_pair, deleted, inserted
        for column in range(self.window.start, self.window.end):
            left_of_b = self.b_length - column
            after_pair = deleted = inserted = infinity
            if self.ends.ends_are_pairs:
                if self.ends.local or left_of_b == 0:
                    after_pair = 0
            elif is_end_in_last_row(self, left_of_b):
                after_pair = deleted = inserted = 0
            elif left_of_b > 0:
                after_pair = deleted = insertion_cost(self.genes, row, column, left_of_b)
            write_to(self, slot, AFTER_PAIR, column, after_pair)
            write_to(self, slot, DELETED, column, deleted)
            write_to(self, slot, INSERTED, column, inserted)
            write_to(self, slot, DELETING_0, column, cost_at_end(self.genes, row, column) + deleted)
            write_to(self, slot, DELETING_1, column, infinity)
            write_to(self, slot, DELETING_2, column, infinity)
            write_to(self, slot, IN_INTRON, column, intron_end + deleted)
            write_to(self, slot, INSERTING, column, self.inserting_in_last_row(left_of_b))

    cdef inline int64_t inserting_in_last_row(self, Py_ssize_t left_of_b) noexcept nogil:
        """An insertion there can only go on to the last corner."""
        if self.ends.ends_are_pairs or left_of_b < 0 or left_of_b % CODON:
            return FORBIDDEN
        return self.genes.extend * left_of_b + cost_at_end(self.genes, self.a_length, self.b_length)

    # ---- Reading

    cdef int64_t label(self, Py_ssize_t row, Py_ssize_t column, State state) noexcept nogil:
        if state == PAIR:
            return read_from(self, row, AFTER_PAIR, column)
        if state == DELETION:
            return read_from(self, row, DELETED, column)
        if state == INSERTION:
            return read_from(self, row, INSERTED, column)
        if state == LONG_DELETION and self.genes.has_introns:
            return read_from(self, row, IN_INTRON, column)

        cdef int64_t least = self.format.infinity
        cdef int64_t by_codons
        cdef Py_ssize_t odd_letters
        for odd_letters in range(CODON):
            if state == LONG_DELETION:
                by_codons = read_from(self, row, DELETING_0 + odd_letters, column)
            else:
                by_codons = read_from(self, row, INSERTING, column + odd_letters)
            least = min(least, self.cost_of_odd_letters(odd_letters) + by_codons)
        return least

    cdef inline int64_t cost_of_odd_letters(self, Py_ssize_t letters) noexcept nogil:
        return cost_of_length(self.genes, letters) - self.genes.open

    cdef Py_ssize_t list_gaps(self, Py_ssize_t row, Py_ssize_t column, State state, int64_t most) noexcept nogil:
        self.gap_count = 0
        self.most_remaining = min(most, self.format.infinity - 1)
        if state == LONG_DELETION and self.genes.has_introns:
            self.offer(row, column, DELETION, intron_end_cost(self.genes, row))
            self.offer(row + 1, column, LONG_DELETION, cost=0)
        elif state == LONG_DELETION:
            self.go_on_by_codons(row, column, down=1, right=0)
        elif state == LONG_INSERTION:
            self.go_on_by_codons(row, column, down=0, right=1)
        else:
            if state != DELETION and may_open_deletion(self, row, column):
                self.open_deletions(row, column)
            if state != INSERTION and may_open_insertion(self, row, column):
                self.open_insertions(row, column)
        return self.gap_count

    cdef inline void open_deletions(self, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
        cdef Py_ssize_t length
        for length in range(1, min(self.long_from, self.a_length - row + 1)):
            if self.least_by_a_deletion_from(length, row, column) > self.most_remaining:
                return
            self.offer(row + length, column, DELETION, deletion_cost(self.genes, row, column, length))
        if self.genes.has_introns:
            self.offer(row + self.long_from, column, LONG_DELETION, intron_start_cost(self.genes, row))
        else:
            self.offer(row + CODON, column, LONG_DELETION, self.cost_of_a_first_codon(row, column))

    cdef inline int64_t least_by_a_deletion_from(
        self, Py_ssize_t length, Py_ssize_t row, Py_ssize_t column
    ) noexcept nogil:
        """Return a lower bound on the cost of going on from a cell by a deletion of this length or more."""
        cdef int64_t deleting = self.format.infinity
        cdef Py_ssize_t line
        for line in range(DELETING_0, DELETING_2 + 1):
            deleting = min(deleting, read_from(self, row + length, line, column))
        cdef int64_t least = self.genes.open + self.genes.extend * length + deleting
        if self.genes.has_introns:
            least = min(least, intron_start_cost(self.genes, row) + read_from(self, row + length, IN_INTRON, column))
        return least

    cdef inline void open_insertions(self, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
        cdef Py_ssize_t length
        for length in range(1, CODON):
            self.offer(row, column + length, INSERTION, insertion_cost(self.genes, row, column, length))
        self.offer(row, column + CODON, LONG_INSERTION, self.cost_of_a_first_codon(row, column))

    cdef inline int64_t cost_of_a_first_codon(self, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
        return cost_of_length(self.genes, CODON) + cost_at_start(self.genes, row, column)

    cdef inline void go_on_by_codons(
        self, Py_ssize_t row, Py_ssize_t column, Py_ssize_t down, Py_ssize_t right
    ) noexcept nogil:
        """Each letter of the gap goes so many rows down, and so many columns to the right."""
        cdef Py_ssize_t odd_letters, end_row, end_column
        cdef int64_t cost
        for odd_letters in range(CODON):
            end_row = row + down * odd_letters
            end_column = column + right * odd_letters
            cost = self.cost_of_odd_letters(odd_letters) + cost_at_end(self.genes, end_row, end_column)
            self.offer(end_row, end_column, DELETION if down else INSERTION, cost)
        cdef State long_gap = LONG_DELETION if down else LONG_INSERTION
        self.offer(row + down * CODON, column + right * CODON, long_gap, self.genes.extend * CODON)

    cdef inline void offer(self, Py_ssize_t row, Py_ssize_t column, State state, int64_t cost) noexcept nogil:
        """List the arc to this node, unless it leaves the matrix, or too much would remain."""
        if row > self.a_length or column > self.b_length:
            return
        cdef int64_t remaining = cost + self.label(row, column, state)
        if remaining <= self.most_remaining:
            self.gaps[self.gap_count] = Gap(state=state, row=row, column=column, remaining=remaining)
            self.gap_count += 1
