"""This module finds the posterior probability of every pair of letters, by the forward-backward algorithm (Durbin et
al., 1998).

    P(a[i] is paired with b[j]) = forward[i][j] * weight(a[i], b[j]) * backward[i + 1][j + 1] / Z

The forward weight is that of all paths to a cell, the backward weight that of all paths on from it, and the partition
function Z that of all alignments. The two passes run in opposite directions, and neither matrix is kept whole. Going
up, the backward pass leaves a checkpoint for each block of rows. Going down, each block's backward weights are summed
again from its checkpoint, and the forward pass meets them row by row.
"""

cimport cython
from libc.math cimport ldexp, sqrt
from libc.string cimport memcpy

from nearalign.engine.lattice._edges cimport column_at
from nearalign.engine.posterior._weights cimport Number, share_of, times

# A less likely pair is not listed, though it counts towards its letters' probability of being paired.
cdef double LEAST_KEPT = 1e-9
cdef size_t SINGLE_BLOCK_BYTES = 32 << 20

cdef enum:
    GAP = 45  # the character -


@cython.final
@cython.no_gc_clear
cdef class Posteriors:
    def __init__(self, *, BackwardPass forward not None, BackwardPass backward not None):
        """`forward` is a pass over the reversed sequences and region."""
        self.budget = backward.budget
        self.forward = forward
        self.backward = backward

        cdef Py_ssize_t rows = backward.a_length + 1
        cdef Py_ssize_t row
        for row in range(rows):
            self.widest = max(self.widest, column_at(&backward.last, row) + 2 - column_at(&backward.first, row))
        cdef size_t row_bytes = self.widest * backward.number_bytes
        if rows * row_bytes <= min(SINGLE_BLOCK_BYTES, self.budget.limit // 4):
            self.block_rows = rows
        else:
            # With this many, the checkpoints take as much memory as a block does.
            self.block_rows = min(rows, <Py_ssize_t>sqrt(rows * backward.carried_lines) + 1)
        self.block_count = (rows + self.block_rows - 1) // self.block_rows

        cdef size_t checkpoint_bytes = backward.carried_lines * row_bytes
        cdef Py_ssize_t letters = backward.a_length + backward.b_length
        with self.budget.lock, nogil:
            self.checkpoints = <char *>self.budget.allocate((self.block_count - 1) * checkpoint_bytes)
            self.block_weights = <char *>self.budget.allocate(self.block_rows * row_bytes)
            self.of_a = <double *>self.budget.allocate_zeros(letters * sizeof(double))
            self.of_b = self.of_a + backward.a_length
            self.go_up()
            self.go_down()
            with gil:
                self.keep_the_chances_of_being_paired()
            # Where the reversed sequences start, the alignment ends.
            self.turn_to_gaps(self.of_a, backward.a_length, backward.starts_by_row, forward.starts_by_row)
            self.turn_to_gaps(self.of_b, backward.b_length, backward.starts_by_column, forward.starts_by_column)

    @property
    def has_range_enough(self):
        """A double that underflows loses 2^-1074 at most. No weight in the other pass may make that matter."""
        cdef double largest = max(self.forward.largest, self.backward.largest)
        return not self.backward.is_plain or largest < as_double(self.partition_function) * 2.0 ** 900

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.checkpoints)
            self.budget.release(self.block_weights)
            self.budget.release(self.pairs)
            self.budget.release(self.of_a)

    def count_pairs(self, double least):
        """Count the pairs with this probability or more."""
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t index
        for index in range(self.pair_count):
            count += self.pairs[index].probability >= least
        return count

    def pair_bytes(self, double least):
        """Return the same pairs in ascending order, each as two native 32-bit positions and a double."""
        cdef bytearray packed = bytearray(self.count_pairs(least) * sizeof(LikelyPair))
        cdef char *unused = packed
        cdef Py_ssize_t index
        for index in range(self.pair_count):
            if self.pairs[index].probability >= least:
                memcpy(unused, self.pairs + index, sizeof(LikelyPair))
                unused += sizeof(LikelyPair)
        return packed

    def column_probabilities(self, alignment):
        """Return the probability of each column of a BareAlignment. A pair that is too unlikely to be listed gets 0."""
        cdef bytes row_a = alignment.row_a.encode()
        cdef bytes row_b = alignment.row_b.encode()
        cdef Py_ssize_t used_a = alignment.before_a
        cdef Py_ssize_t used_b = alignment.before_b
        cdef const LikelyPair *pair = self.pairs
        cdef const LikelyPair *end = self.pairs + self.pair_count
        cdef Py_ssize_t column
        cdef list probabilities = []
        for column in range(len(row_a)):
            used_a += row_a[column] != GAP
            used_b += row_b[column] != GAP
            if row_b[column] == GAP:
                probabilities.append(self.of_a[used_a - 1])
            elif row_a[column] == GAP:
                probabilities.append(self.of_b[used_b - 1])
            else:
                while pair < end and comes_before(pair, used_a, used_b):
                    pair += 1
                is_listed = pair < end and pair.pos_a == used_a and pair.pos_b == used_b
                probabilities.append(pair.probability if is_listed else 0.0)
        return probabilities

    cdef int keep_the_chances_of_being_paired(self) except -1:
        """Most of a long a can be far from every likely alignment, so only the rest is kept."""
        cdef Py_ssize_t start = 0
        cdef Py_ssize_t end = self.backward.a_length
        while start < end and self.of_a[start] < LEAST_KEPT:
            start += 1
        while end > start and self.of_a[end - 1] < LEAST_KEPT:
            end -= 1
        self.before_the_paired = start
        self.paired_bytes = (<char *>(self.of_a + start))[:(end - start) * sizeof(double)]
        return 0

    cdef void turn_to_gaps(
        self, double *letters, Py_ssize_t length, const Weight *starts, const Weight *ends
    ) noexcept nogil:
        """A letter is against a gap if it is inside the alignment, and not paired. `ends` runs from last to first."""
        cdef bint is_always_inside = self.backward.ends.shows_overhangs
        cdef double inside = 1 if is_always_inside else 0
        cdef double starts_here, ends_here
        cdef Py_ssize_t letter
        for letter in range(length):
            if not is_always_inside:
                starts_here = share_of(starts[letter], self.partition_function)
                ends_here = share_of(ends[length - letter], self.partition_function)
                inside += starts_here - ends_here
            letters[letter] = min(max(inside - letters[letter], 0), 1)

    cdef int go_up(self) except -1 nogil:
        cdef Py_ssize_t row
        cdef char *kept
        for row in range(self.backward.a_length, -1, -1):
            # The top block is the first to be needed, so its weights are kept now.
            kept = self.weights_of(row) if row < self.block_rows else NULL
            self.backward.add_row(row, pairs=kept, counts_starts=True)
            if row > 0 and row % self.block_rows == 0:
                self.save_checkpoint(row // self.block_rows - 1)
        self.partition_function = self.backward.total()
        return 0

    cdef int go_down(self) except -1 nogil:
        cdef Py_ssize_t a_length = self.backward.a_length
        cdef Py_ssize_t block, top, end, row
        for block in range(self.block_count):
            top = block * self.block_rows
            end = min(top + self.block_rows, a_length + 1)
            if block > 0:
                self.restore_checkpoint(block)
                for row in range(end - 1, top - 1, -1):
                    self.backward.add_row(row, pairs=self.weights_of(row), counts_starts=False)
            for row in range(top, end):
                self.forward.add_row(a_length - row, pairs=NULL, counts_starts=True)
                if row < a_length:
                    self.add_pairs(row, self.weights_of(row))
        return 0

    cdef inline char *weights_of(self, Py_ssize_t row) noexcept nogil:
        return self.block_weights + row % self.block_rows * self.widest * self.backward.number_bytes

    cdef inline char *checkpoint_line(self, Py_ssize_t block, Py_ssize_t line) noexcept nogil:
        cdef Py_ssize_t lines_before = block * self.backward.carried_lines + line
        return self.checkpoints + lines_before * self.widest * self.backward.number_bytes

    cdef void save_checkpoint(self, Py_ssize_t block) noexcept nogil:
        cdef Py_ssize_t row_below = (block + 1) * self.block_rows
        cdef Py_ssize_t first = column_at(&self.backward.first, row_below)
        cdef Py_ssize_t columns = column_at(&self.backward.last, row_below) + 2 - first
        cdef Py_ssize_t line
        cdef size_t size = columns * self.backward.number_bytes
        for line in range(self.backward.carried_lines):
            memcpy(self.checkpoint_line(block, line), self.backward.place_in(line, first), size)

    cdef void restore_checkpoint(self, Py_ssize_t block) noexcept nogil:
        if block == self.block_count - 1:  # nothing lies below it
            self.backward.clear(self.backward.lines, self.backward.carried_lines * self.backward.line_length)
            return

        cdef Py_ssize_t top = block * self.block_rows
        cdef Py_ssize_t row_below = top + self.block_rows
        cdef Py_ssize_t first = column_at(&self.backward.first, row_below)
        cdef Py_ssize_t columns = column_at(&self.backward.last, row_below) + 2 - first
        cdef Py_ssize_t first_at_the_top = column_at(&self.backward.first, top)
        cdef size_t size = columns * self.backward.number_bytes
        cdef Py_ssize_t line
        for line in range(self.backward.carried_lines):
            memcpy(self.backward.place_in(line, first), self.checkpoint_line(block, line), size)
            self.backward.clear(self.backward.place_in(line, first_at_the_top), first - first_at_the_top)

    cdef int add_pairs(self, Py_ssize_t row, const char *going_on) except -1 nogil:
        """Add the pairs of the letter of a after this row.

        `going_on` has the pair's weight times the backward weight.
        """
        if self.pair_count + self.widest > self.pair_capacity:
            self.pair_capacity = self.pair_count + self.pair_count // 2 + self.widest
            self.pairs = <LikelyPair *>self.budget.resize(self.pairs, self.pair_capacity * sizeof(LikelyPair))

        if self.backward.is_plain:
            join_row(self, row, <double *>self.forward.lines, <double *>going_on)
        else:
            join_row(self, row, <Weight *>self.forward.lines, <Weight *>going_on)
        return 0


cdef void join_row(Posteriors posteriors, Py_ssize_t row, Number *forward, Number *going_on) noexcept nogil:
    """`forward` runs from the last column to the first."""
    cdef Py_ssize_t b_length = posteriors.backward.b_length
    cdef Py_ssize_t first = column_at(&posteriors.backward.first, row)
    cdef Py_ssize_t end = min(column_at(&posteriors.backward.last, row) + 1, b_length)
    cdef Weight whole = posteriors.partition_function
    cdef double plain_whole = as_double(whole)
    cdef double *paired_b = posteriors.of_b
    cdef LikelyPair *unused = posteriors.pairs + posteriors.pair_count
    cdef double paired = 0
    cdef double probability
    cdef Py_ssize_t column
    for column in range(first, end):
        if Number is double:
            probability = forward[b_length - column] * going_on[column - first] / plain_whole
        else:
            probability = share_of(times(forward[b_length - column], going_on[column - first]), whole)
        paired += probability
        paired_b[column] += probability
        if probability >= LEAST_KEPT:
            unused[0] = LikelyPair(pos_a=<int32_t>row + 1, pos_b=<int32_t>column + 1, probability=min(probability, 1))
            unused += 1
    posteriors.pair_count = unused - posteriors.pairs
    posteriors.of_a[row] = paired


cdef inline double as_double(Weight weight) noexcept nogil:
    """It is 0 or infinite if it is out of range."""
    return ldexp(weight.mantissa, 256 * <int>min(max(weight.exponent, -8), 8))


cdef inline bint comes_before(const LikelyPair *pair, Py_ssize_t pos_a, Py_ssize_t pos_b) noexcept:
    return pair.pos_a < pos_a or (pair.pos_a == pos_a and pair.pos_b < pos_b)
