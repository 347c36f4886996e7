"""The backward algorithm gives each node the total weight of all paths from it to the end (Miyazawa, 1995).

It is the recurrence of _general.pyx, with sums in place of minima, and products of weights in place of sums of costs:

    pair      = weight(a[i], b[j]) * after_pair[i + 1][j + 1]
    deletion  = sum over k of (weight of w(k)) * after_deletion[i + k][j]
    insertion = sum over k of (weight of w(k)) * after_insertion[i][j + k]

    after_deletion[i][j]  = pair + insertion
    after_insertion[i][j] = pair + deletion
    after_pair[i][j]      = pair + insertion + deletion     plus 1 in Smith-Waterman, for ending here

Gaps of L letters or more share one running sum, and L is 1 for affine gaps. The pass goes up the rows of a region whose
edges never turn back. On the reversed sequences it is the forward algorithm. `_gene_sums` has the rows for genes.
"""

cimport cython
from libc.math cimport M_LN2, log

from nearalign.engine.lattice._edges cimport column_at, read_edge
from nearalign.engine.lattice._ends cimport is_global_end, leaves_no_column, read_ends
from nearalign.engine.lattice._nodes cimport LETTER_CODES, column_of
from nearalign.engine.posterior._gene_sums cimport sum_gene_row
from nearalign.engine.posterior._weights cimport Number, as_number, as_weight, normalised, plus, times, zero
from nearalign.engine.runtime._budget cimport SUMMING, report_work
from nearalign.scoring._gene_scorer cimport CODON

cdef double LARGEST_PLAIN = 2.0 ** 890  # its product with any one weight is still a double


@cython.final
cdef class PartitionFunction:
    """It is the total weight of all alignments in a region."""

    cdef Weight weight

    def log(self):
        return self.weight.exponent * BITS_OF_A_STEP * M_LN2 + log(self.weight.mantissa)

    def log_ratio(self, PartitionFunction other not None):
        """This is more exact than the difference of two logarithms, which may be huge."""
        cdef int64_t steps = self.weight.exponent - other.weight.exponent
        return steps * BITS_OF_A_STEP * M_LN2 + log(self.weight.mantissa) - log(other.weight.mantissa)


@cython.final
@cython.no_gc_clear
cdef class BackwardPass:
    def __init__(self, MemoryBudget budget not None, problem, weights, region, bint is_plain=False):
        """If it `is_plain`, it sums doubles, and raises an OverflowError should they grow too large."""
        cdef bytes a = problem.a
        cdef bytes pair_weights = weights.pairs
        cdef bytes pair_indexes = weights.pair_indexes
        cdef bytes gap_weights = weights.gaps
        cdef bytes gene_weights = weights.genes
        cdef bytes first_columns = read_edge(&self.first, region.first)
        cdef bytes last_columns = read_edge(&self.last, region.last)
        self.owners = (a, pair_weights, pair_indexes, gap_weights, gene_weights, first_columns, last_columns)
        self.budget = budget
        self.ends = read_ends(problem.ends.flags)
        self.a = a
        self.a_length = len(a)
        self.b_length = len(problem.b)
        self.pair_weights = <const Weight *><const char *>pair_weights
        self.pair_indexes = <const int32_t *><const char *>pair_indexes
        self.is_by_position = problem.costs.by_position is not None
        self.gap_weights = <const Weight *><const char *>gap_weights
        self.even_from = len(gap_weights) // sizeof(Weight) - 1
        self.forbidden = problem.forbidden
        self.end_of_starts = self.a_length + 1 if problem.last_start is None else problem.last_start
        self.first_end_row = problem.first_end or 0
        self.genes = problem.costs.genes
        if self.genes is not None:
            self.gene_weights = <const GeneWeights *><const char *>gene_weights
            self.even_from = self.genes.always_intron_from if self.genes.has_introns else CODON

        self.line_length = self.b_length + 2
        self.carried_lines = 2 + self.even_from
        self.is_plain = is_plain
        self.number_bytes = sizeof(double) if is_plain else sizeof(Weight)
        self.lines = <char *>budget.allocate((self.carried_lines + 1) * self.line_length * self.number_bytes)
        self.clear(self.lines, (self.carried_lines + 1) * self.line_length)
        self.starts_by_row = zeros(budget, (self.a_length + 1) + (self.b_length + 1))
        self.starts_by_column = self.starts_by_row + self.a_length + 1

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.lines)
            self.budget.release(self.starts_by_row)

    def partition_function(self):
        cdef Py_ssize_t row
        with self.budget.lock, nogil:
            for row in range(self.a_length, -1, -1):
                self.add_row(row, pairs=NULL, counts_starts=True)
        cdef PartitionFunction result = PartitionFunction()
        result.weight = self.total()
        return result

    cdef inline char *place_in(self, Py_ssize_t line, Py_ssize_t column) noexcept nogil:
        return self.lines + (line * self.line_length + column) * self.number_bytes

    cdef void clear(self, char *numbers, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t index
        for index in range(count):
            if self.is_plain:
                (<double *>numbers)[index] = 0
            else:
                (<Weight *>numbers)[index] = no_weight()

    cdef int add_row(self, Py_ssize_t row, char *pairs, bint counts_starts) except -1 nogil:
        """`pairs`, if given, gets the weight of going on by a pair from each cell of the row's region."""
        counts_starts = counts_starts and row < self.end_of_starts
        if self.forbidden is not None:
            self.forbid_pairs_into(row + 1)
        if self.is_plain:
            sum_any_row(self, row, <double *>self.lines, <double *>pairs, counts_starts)
            if not self.largest < LARGEST_PLAIN:
                refuse_range()
        else:
            sum_any_row(self, row, <Weight *>self.lines, <Weight *>pairs, counts_starts)
        cdef size_t cells = column_at(&self.last, row) + 1 - column_at(&self.first, row)
        return report_work(self.budget, 4 * self.even_from * cells, SUMMING, self.a_length - row, self.a_length)

    cdef void forbid_pairs_into(self, Py_ssize_t row) noexcept nogil:
        """This row was the last to be added. Only a pair reads its after_pair, so a weight of 0 there forbids one."""
        cdef Py_ssize_t index
        for index in range(self.forbidden.count_above(row), self.forbidden.count_above(row + 1)):
            self.clear(self.place_in(0, column_of(self.forbidden.tags[index])), 1)

    cdef inline void add_starts(self, Py_ssize_t row, Py_ssize_t column, Weight weight) noexcept nogil:
        if self.ends.local or not leaves_no_column(&self.ends, self.a_length - row, self.b_length - column):
            self.starts_by_row[row] = normalised(plus(self.starts_by_row[row], weight))
            self.starts_by_column[column] = normalised(plus(self.starts_by_column[column], weight))

    cdef Weight total(self) noexcept nogil:
        """The partition function, once every row has been added."""
        cdef Weight total = no_weight()
        cdef Py_ssize_t row
        for row in range(self.a_length + 1):
            total = normalised(plus(total, self.starts_by_row[row]))
        return total


cdef inline void sum_any_row(
    BackwardPass sums, Py_ssize_t row, Number *after_pair, Number *pairs, bint counts_starts
) noexcept nogil:
    if sums.genes is None:
        sum_row(sums, row, after_pair, pairs, counts_starts)
    else:
        sum_gene_row(sums, sums.genes, row, after_pair, pairs, counts_starts)


cdef void sum_row(
    BackwardPass sums, Py_ssize_t row, Number *after_pair, Number *pairs, bint counts_starts
) noexcept nogil:
    """`after_pair` is the first of the lines."""
    cdef Py_ssize_t first = column_at(&sums.first, row)
    cdef Py_ssize_t last = column_at(&sums.last, row)
    cdef Py_ssize_t left_of_a = sums.a_length - row
    # Copies, which the compiler can keep in registers.
    cdef Ends ends = sums.ends
    cdef Py_ssize_t b_length = sums.b_length
    cdef Py_ssize_t even_from = sums.even_from
    cdef const Weight *pair_weights = sums.pair_weights
    cdef const int32_t *indexes = sums.pair_indexes
    if sums.is_by_position:
        indexes += row * b_length
    elif left_of_a:
        pair_weights += sums.a[row] * LETTER_CODES
    cdef Number nothing = zero(after_pair[0])
    cdef Number one = as_number(Weight(1, 0), nothing)
    cdef Number extend = as_number(sums.gap_weights[0], nothing)
    cdef Number long_gap = as_number(sums.gap_weights[even_from], nothing)
    cdef Py_ssize_t line_length = sums.line_length
    cdef Number *long_deletion = after_pair + line_length  # of going on by a deletion of L letters or more
    cdef Number *ring = after_pair + 2 * line_length  # a new row takes the place of the one L below it
    cdef Number *after_deletion = ring + row % even_from * line_length
    cdef Number *after_insertion = ring + even_from * line_length
    cdef double largest = sums.largest

    cdef Py_ssize_t column, length
    cdef Number pair, deletion, insertion, gap, opened, going_on, to_the_right
    cdef Number long_insertion = nothing
    cdef Number diagonal = after_pair[last + 1]  # this line still holds the row below, until it is overwritten
    after_pair[last + 1] = nothing
    cdef bint may_end = ends.local and row >= sums.first_end_row
    cdef bint has_inner_cells = even_from == 1 and not ends.local and row > 0 and left_of_a > 0
    column = last
    while column >= first:
        # Most cells are far from any start or end. With affine gaps, they take only these few steps.
        if has_inner_cells and column < last:
            to_the_right = after_insertion[column + 1]
            while column > first:
                pair = times(as_number(pair_weights[indexes[column]], nothing), diagonal)
                diagonal = after_pair[column]
                if pairs != NULL:
                    pairs[column - first] = normalised(pair)
                opened = times(long_gap, after_deletion[column])
                deletion = normalised(plus(opened, times(extend, long_deletion[column])))
                long_insertion = normalised(plus(times(long_gap, to_the_right), times(extend, long_insertion)))
                going_on = plus(pair, long_insertion)
                to_the_right = normalised(plus(pair, deletion))
                long_deletion[column] = deletion
                after_deletion[column] = normalised(going_on)
                going_on = normalised(plus(going_on, deletion))
                after_pair[column] = going_on
                if Number is double:
                    largest = max(largest, going_on)
                column -= 1
            after_insertion[column + 1] = to_the_right

        pair = nothing
        if left_of_a and column < b_length:
            pair = times(as_number(pair_weights[indexes[column]], nothing), diagonal)
        diagonal = after_pair[column]
        if pairs != NULL:
            pairs[column - first] = normalised(pair)

        opened = times(long_gap, after_deletion[column])
        deletion = normalised(plus(opened, times(extend, long_deletion[column])))
        long_deletion[column] = deletion
        if column + even_from <= last:
            opened = times(long_gap, after_insertion[column + even_from])
            long_insertion = normalised(plus(opened, times(extend, long_insertion)))
        insertion = long_insertion
        if even_from > 1:
            for length in range(1, min(even_from, left_of_a + 1)):
                gap = as_number(sums.gap_weights[length], nothing)
                opened = times(gap, ring[(row + length) % even_from * line_length + column])
                deletion = plus(deletion, opened)
            for length in range(1, min(even_from, last + 1 - column)):
                gap = as_number(sums.gap_weights[length], nothing)
                opened = times(gap, after_insertion[column + length])
                insertion = plus(insertion, opened)

        if (left_of_a == 0 or column == b_length) and is_global_end(&ends, left_of_a, b_length - column):
            # The only path on is to end here. It stands in for the pair, since it too may follow either gap.
            after_pair[column] = one
            pair = nothing if ends.ends_are_pairs else one
            deletion = insertion = nothing
        else:
            going_on = plus(plus(pair, insertion), deletion)
            after_pair[column] = normalised(plus(going_on, one) if may_end else going_on)
        after_deletion[column] = normalised(plus(pair, insertion))
        after_insertion[column] = normalised(plus(pair, deletion))
        if Number is double:
            largest = max(largest, after_pair[column])

        if counts_starts and (row == 0 or column == 0 or ends.local):
            sums.add_starts(row, column, as_weight(weight_of_starts(&ends, row, column, pair, deletion, insertion)))
        column -= 1
    sums.largest = largest


cdef int refuse_range() except -1 with gil:
    raise OverflowError("the weights pass the range of a double")


cdef inline Weight no_weight() noexcept nogil:
    return zero(Weight(0, 0))


cdef Weight *zeros(MemoryBudget budget, Py_ssize_t count) except NULL:
    cdef Weight *weights = <Weight *>budget.allocate(count * sizeof(Weight))
    cdef Py_ssize_t index
    for index in range(count):
        weights[index] = no_weight()
    return weights
