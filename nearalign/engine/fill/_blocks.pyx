"""This module keeps the labels of a recurrence that makes each row from the row below, in memory for about sqrt(n)
rows.

The whole matrix would be too large, so its n rows are cut into blocks, and only one block is in memory:

    block 0   |..*.......           |      Filling goes up, within the corridor (.), and keeps the top row of
              | ...*........        |      each block as a checkpoint (=).
    block 1   |  ==[=*====]====     |
              |    [..**..].....    |      The traceback goes down. It labels each block again from the
    block 2   |      ===[=*====]=== |      checkpoint below, but only in the window [ ] that a near-optimal
              |        .[...**.]....|      path (*) can reach.

A node needs the labels of its arcs' targets. If an arc can go down several rows, a block cannot serve the nodes just
above its lower checkpoint. So the next block is labelled that much further up, and the two overlap.

An intron has a least length, so its row needs one line from that many rows below. Those lines wait in a ring, which is
a part of each checkpoint.
"""

cimport cython
from libc.stdint cimport INT64_MIN
from libc.string cimport memcpy

from nearalign.engine.fill._block_plan cimport plan_blocks
from nearalign.engine.fill._block_windows cimport corridor_window, has_starts, last_reachable, window_above
from nearalign.engine.fill._columns cimport label_by_columns
from nearalign.engine.fill._constraints cimport close_cells_outside, close_last_row, close_ways_down, forbid_pairs
from nearalign.engine.fill._label_format cimport fill_line, long_format, short_format, store
from nearalign.engine.fill._label_kernels cimport AFTER_PAIR, LABEL_GROUP, LabelRow, RowKernel, label_kernels
from nearalign.engine.fill._profile cimport build_profile, line_for_row
from nearalign.engine.fill._windows cimport common_part, spanning, width_of, window_around
from nearalign.engine.lattice._labels cimport INFINITY_64, Entry, last_column_in
from nearalign.engine.runtime._budget cimport CACHE_LINE, LABELLING, TRACING, Stage, on_cache_line, report_work

cdef enum:
    LARGEST_SHORT_COLUMN = 256  # columns that cost more would use up the range of 16-bit labels
    LARGEST_SHORT_OPEN = 1 << 14


@cython.no_gc_clear
cdef class BlockLabels(Labels):
    def __cinit__(self):
        self.kernels = self.profile.kernels = label_kernels()

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.profile.memory)
            self.budget.release(self.checkpoints)
            self.budget.release(self.slot_memory)
            self.budget.release(self.column_memory)

    @property
    def used_columns(self):
        """Say whether some block was labelled column by column."""
        return self.column_memory != NULL

    cdef int read_costs(self, costs) except -1:
        """Call this once `recurrence` is filled in."""
        self.least_pair_cost = min(0, <int64_t>costs.least_pair)
        self.least_of_all_pairs = INT64_MIN if costs.least_of_all_pairs is None else costs.least_of_all_pairs
        return self.choose_formats()

    cdef int take_problem(self, problem) except -1:
        Labels.take_problem(self, problem)
        return self.choose_formats()

    cdef int choose_formats(self) except -1:
        self.format.size = 0  # there is no profile yet
        cdef int64_t largest_column = self.largest_column
        cdef int64_t largest_open = self.recurrence.pieces[self.recurrence.piece_count - 1].open
        cdef int64_t lowest_cost = self.least_pair_cost * min(self.a_length, self.b_length)
        lowest_cost = max(lowest_cost, self.least_of_all_pairs)
        self.short_format = short_format(lowest_cost, (LABEL_GROUP + 2) * largest_column, self.ends.local)
        self.long_format = long_format(self.cost_bound)
        self.may_be_short = (
            self.recurrence.kernels.for_16_bits != NULL
            and largest_column <= LARGEST_SHORT_COLUMN
            and largest_open <= LARGEST_SHORT_OPEN
            and self.short_format.ceiling > 0
        )
        return 0

    cdef int take_absent_kmers(self, kmers) except -1:
        self.absent_kmers = kmers
        return 0

    cdef int hold_costs_up_to(self, int64_t worst) except -1 nogil:
        cdef LabelFormat wanted = self.long_format
        if self.may_be_short and worst < self.short_format.ceiling:
            wanted = self.short_format
        if wanted.size == self.format.size:
            return 0

        cdef GapPiece *piece
        cdef Py_ssize_t number, lane
        for number in range(self.recurrence.piece_count):
            piece = self.recurrence.pieces + number
            piece.ramp = self.ramps[number]
            for lane in range(LABEL_GROUP):
                store(<char *>piece.ramp, wanted.size, lane, lane * piece.extend)

        self.format.size = 0  # so that the next call starts afresh, if memory runs out here
        build_profile(&self.profile, self, &wanted)
        self.format = wanted
        self.ceiling = wanted.ceiling
        return 0

    cdef void write_last_row(self, Py_ssize_t slot) noexcept nogil:
        """All of a is used, so a path can only end, or go on by an insertion to the last corner."""

    cdef void describe_genes(self, LabelRow *job, Py_ssize_t row) noexcept nogil:
        """Give the kernel what the codons and the introns add to this row."""

    cdef int fill(self) except -1 nogil:
        plan_blocks(self)
        make_room_for_checkpoints(self)
        pass_over(self, self.first_block - 1)
        pass_over(self, self.last_block + 1)
        if self.first_block > 1:
            pass_over(self, 1)
        cdef char *unused = <char *>(self.checkpoints + self.block_count)
        cdef Window window = corridor_window(self, self.last_block)
        cdef Py_ssize_t block
        for block in range(self.last_block, max(0, self.first_block - 1), -1):
            if suits_columns(self, block, window):
                label_block_by_columns(self, block)
            else:
                label_block(self, block, window, keeps_rows=False, stage=LABELLING)
            unused = save(self, self.checkpoints + block, unused)
            window = window_above(self, block)
        if self.first_block > 1:
            window = corridor_window(self, 0)
        self.checkpoints[0].window = window
        return label_block(self, 0, window, keeps_rows=True, stage=LABELLING)

    # A tall matrix keeps the least start of each block, and labels a block again to find the rows that have one.
    cdef int64_t least_start_of_all(self) noexcept nogil:
        if not self.is_tall:
            return Labels.least_start_of_all(self)
        cdef int64_t least = INFINITY_64
        cdef Py_ssize_t block
        for block in range(self.block_count):
            least = min(least, self.checkpoints[block].least_start)
        return least

    cdef int list_starts(self, int64_t worst) except -1 nogil:
        if not self.is_tall or not self.starts_in_any_row:
            return Labels.list_starts(self, worst)
        cdef Py_ssize_t block
        self.start_count = 0
        for block in range(self.block_count):
            if self.checkpoints[block].least_start <= worst:
                label_block(self, block, self.checkpoints[block].window, keeps_rows=False, stage=LABELLING)
                self.add_starts_in(block * self.block_rows, end_of_own_rows(self, block), worst)
        return 0

    cdef bint serves_row(self, Py_ssize_t row) noexcept nogil:
        return self.top_row <= row < self.end_row

    cdef int prepare_row(self, Py_ssize_t row, const Entry *entry, int64_t worst) except -1 nogil:
        cdef Py_ssize_t last_block = self.block_count - 1
        cdef Py_ssize_t block = min((row + overlap_of(self)) // self.block_rows, last_block)
        cdef Py_ssize_t last_column
        cdef Window window
        if entry == NULL or has_starts(self, block):
            window = self.checkpoints[block].window
            if block > 0 and overlap_of(self) > 0:
                window = spanning(window, self.checkpoints[block - 1].window)
        elif block < last_block:
            window = window_around(entry.first_column, last_reachable(self, block, entry, worst), self.b_length)
        else:
            window = window_around(entry.first_column, self.b_length, self.b_length)
        if self.strip is not None:
            # A path that may end in the block could otherwise go anywhere to the right.
            last_column = last_column_in(self, top_kept_row(self, block), bottom_row(self, block))
            window.end = min(window.end, window_around(window.start, max(window.start, last_column), self.b_length).end)
        return label_block(self, block, window, keeps_rows=True, stage=TRACING)


# ---- Labelling one block

cdef bint suits_columns(BlockLabels matrix, Py_ssize_t block, Window window) noexcept nogil:
    """Say whether it is a plain block of a tall matrix, and the row below it is in the first slot."""
    if not matrix.is_tall or block == matrix.block_count - 1:
        return False
    if window.start > 0 or window.end <= matrix.b_length or width_of(matrix.window) != width_of(window):
        return False
    if matrix.recurrence.pieces[0].open < 0 or matrix.costs_by_position != NULL or matrix.has_region:
        return False
    if matrix.genes is not None or matrix.first_end_row > 0:
        return False
    cdef Py_ssize_t top = block * matrix.block_rows
    cdef Py_ssize_t bottom = bottom_row(matrix, block)
    if top < matrix.end_of_starts < bottom:
        return False
    return matrix.forbidden is None or matrix.forbidden.count_above(top) == matrix.forbidden.count_above(bottom)


cdef int label_block_by_columns(BlockLabels matrix, Py_ssize_t block) except -1 nogil:
    cdef Py_ssize_t top = block * matrix.block_rows
    cdef int64_t least_start = label_by_columns(matrix, top, bottom_row(matrix, block))
    matrix.checkpoints[block].least_start = least_start if top < matrix.end_of_starts else INFINITY_64
    cdef size_t work = matrix.block_rows * (matrix.b_length + 4) // 8
    return report_work(matrix.budget, work, LABELLING, matrix.a_length - top, matrix.a_length)


cdef int label_block(
    BlockLabels matrix, Py_ssize_t block, Window window, bint keeps_rows, Stage stage
) except -1 nogil:
    """Label a block from the row below it. Unless it `keeps_rows`, each row overwrites the one before."""
    cdef Py_ssize_t top = top_kept_row(matrix, block) if keeps_rows else block * matrix.block_rows
    cdef Py_ssize_t bottom = bottom_row(matrix, block)
    cdef Py_ssize_t slot = bottom - top if keeps_rows else 0
    cdef Py_ssize_t row, rows_done, line
    make_slots(matrix, slot + 1, window)
    if matrix.is_tall:
        matrix.row_of_least_start = top
    if matrix.forbidden is not None:
        matrix.forbidden_above = matrix.forbidden.count_above(bottom + 1)
    if bottom == matrix.a_length:
        for line in range(matrix.recurrence.delay):
            close_line(matrix, delayed_line(matrix, line))
        matrix.write_last_row(slot)
        if matrix.has_region:
            close_last_row(matrix, slot)
        finish_row(matrix, bottom, slot, matrix.format.infinity, stage)
    else:
        restore(matrix, matrix.checkpoints + block + 1, slot)

    cdef RowKernel label_row = kernel_of(matrix)
    cdef LabelRow job
    job.line_bytes = matrix.line_bytes
    job.columns = width_of(window)
    job.pieces = matrix.recurrence.pieces
    job.local = matrix.ends.local
    job.wants_every_line = keeps_rows
    job.labels = line_in(matrix, slot, AFTER_PAIR)

    # Copies stay in registers, which matters if the rows are short.
    cdef LabelFormat format = matrix.format
    cdef Py_ssize_t carried_lines = matrix.recurrence.carried_lines
    cdef bint a_may_start_here = matrix.ends.free_a_start and window.start == 0
    cdef bint a_may_end_here = matrix.ends.free_a_end and window.end > matrix.b_length
    cdef int64_t past_the_window = 0 if a_may_end_here else format.infinity
    cdef int64_t least_pair
    write_label(&format, job.labels, job.columns, past_the_window)
    for row in range(bottom - 1, top - 1, -1):
        job.below = job.labels
        if a_may_start_here:
            # A deletion in the first column would be an overhang.
            for line in range(AFTER_PAIR + 1, carried_lines):
                write_label(&format, job.labels + line * job.line_bytes, 0, format.infinity)
        if keeps_rows:
            slot -= 1
            job.labels -= matrix.slot_bytes
            # The row above will read this. If it were written just before that, the processor would stall.
            write_label(&format, job.labels, job.columns, past_the_window)
        if matrix.has_region:
            if keeps_rows:  # the row below must stay as it is, so a copy is closed
                job.below = <char *>memcpy(job.labels, job.below, carried_lines * job.line_bytes)
            close_ways_down(matrix, row, slot)
        job.local_end = 0 if row >= matrix.first_end_row else format.infinity
        job.pair_costs = line_for_row(&matrix.profile, matrix, row) + window.start * format.size
        if matrix.genes is not None:
            matrix.describe_genes(&job, row)

        least_pair = label_row(&job)
        finish_row(matrix, row, slot, least_pair, stage)
        rows_done = matrix.a_length - row if stage == LABELLING else top
        report_work(matrix.budget, 4 + job.columns // 8, stage, rows_done, matrix.a_length)

    if matrix.is_tall and matrix.starts_in_any_row and stage == LABELLING:
        matrix.checkpoints[block].least_start = matrix.least_start_in(top, end_of_own_rows(matrix, block))
    if keeps_rows:
        matrix.top_row = top
        matrix.end_row = bottom + 1 if bottom == matrix.a_length else bottom - overlap_of(matrix)
    return 0


cdef inline RowKernel kernel_of(BlockLabels matrix) noexcept nogil:
    if matrix.format.size == 2:
        return matrix.recurrence.kernels.for_16_bits
    if matrix.format.size == 4:
        return matrix.recurrence.kernels.for_32_bits
    return matrix.recurrence.kernels.for_64_bits


cdef int make_slots(BlockLabels matrix, Py_ssize_t count, Window window) except -1 nogil:
    cdef Py_ssize_t line_bytes = (width_of(window) + LABEL_GROUP) * matrix.format.size
    cdef Py_ssize_t slot_bytes = matrix.recurrence.lines_of_a_row * line_bytes
    cdef size_t needed = count * slot_bytes + matrix.recurrence.delay * line_bytes + CACHE_LINE
    matrix.top_row = matrix.end_row = 0  # no row is served until the block is labelled
    if needed > matrix.slot_capacity:
        matrix.budget.release(matrix.slot_memory)
        matrix.slot_memory = NULL
        matrix.slot_capacity = 0
        matrix.slot_memory = matrix.budget.allocate(needed)
        matrix.slot_capacity = needed
    matrix.slots = on_cache_line(matrix.slot_memory)
    matrix.delayed_lines = matrix.slots + count * slot_bytes
    matrix.line_bytes = line_bytes
    matrix.slot_bytes = slot_bytes
    matrix.window = window
    return 0


cdef inline void finish_row(
    BlockLabels matrix, Py_ssize_t row, Py_ssize_t slot, int64_t least_pair, Stage stage
) noexcept nogil:
    """Note the best start in a row that has just been labelled, and take out what the problem does not allow."""
    if matrix.has_region:
        close_cells_outside(matrix, row, slot)
    cdef int64_t least_start = least_pair if matrix.ends.local else matrix.format.infinity
    if stage == LABELLING and matrix.starts_in_any_row and row >= matrix.row_of_least_start:
        if not matrix.ends.local and matrix.window.start == 0:
            least_start = read_label(&matrix.format, line_in(matrix, slot, AFTER_PAIR), 0)
        matrix.least_start[row - matrix.row_of_least_start] = least_start
    if matrix.forbidden is not None:
        forbid_pairs(matrix, row, slot)
    if matrix.recurrence.delay:
        turn_the_ring(matrix, row, slot)


cdef inline char *delayed_line(BlockLabels matrix, Py_ssize_t row) noexcept nogil:
    return matrix.delayed_lines + row % matrix.recurrence.delay * matrix.line_bytes


cdef void turn_the_ring(BlockLabels matrix, Py_ssize_t row, Py_ssize_t slot) noexcept nogil:
    """Put this row's line in, and take out the oldest, for the row above."""
    cdef Py_ssize_t last_carried = matrix.recurrence.carried_lines - 1
    cdef size_t size = width_of(matrix.window) * matrix.format.size
    memcpy(delayed_line(matrix, row), line_in(matrix, slot, last_carried - 1), size)
    memcpy(line_in(matrix, slot, last_carried), delayed_line(matrix, row - 1 + matrix.recurrence.delay), size)


cdef inline void close_line(BlockLabels matrix, char *labels) noexcept nogil:
    fill_line(labels, matrix.format.size, width_of(matrix.window), matrix.format.infinity + matrix.format.zero)


# ---- Checkpoints

cdef inline char *line_to_keep(BlockLabels matrix, Py_ssize_t slot, Py_ssize_t line) noexcept nogil:
    """A checkpoint has the carried lines of a slot, and then the ring."""
    if line < matrix.recurrence.carried_lines:
        return line_in(matrix, slot, line)
    return delayed_line(matrix, line - matrix.recurrence.carried_lines)


cdef int make_room_for_checkpoints(BlockLabels matrix) except -1 nogil:
    cdef size_t needed = matrix.block_count * sizeof(Checkpoint)
    cdef Py_ssize_t block
    for block in range(max(1, matrix.first_block), matrix.last_block + 1):
        needed += lines_of_a_checkpoint(matrix) * width_of(corridor_window(matrix, block)) * matrix.format.size
    matrix.checkpoints = <Checkpoint *>matrix.budget.resize(matrix.checkpoints, needed)

    # The top block will keep its rows, so refuse now if they will not fit.
    cdef size_t lines = (bottom_row(matrix, 0) + 1) * matrix.recurrence.lines_of_a_row
    needed = lines * width_of(corridor_window(matrix, 0)) * matrix.format.size
    return matrix.budget.require(needed - min(needed, matrix.slot_capacity))


cdef void pass_over(BlockLabels matrix, Py_ssize_t block) noexcept nogil:
    """Give a block that is not labelled a checkpoint without columns, if there is such a block."""
    cdef Py_ssize_t column = corridor_window(matrix, min(max(block, matrix.first_block), matrix.last_block)).start
    if 0 <= block < matrix.block_count:
        matrix.checkpoints[block].window = Window(start=column, end=column)


cdef char *save(BlockLabels matrix, Checkpoint *checkpoint, char *unused) noexcept nogil:
    """Copy the row in the first slot to unused memory, and return the start of what is then unused."""
    checkpoint.window = matrix.window
    checkpoint.labels = unused
    checkpoint.line_count = matrix.recurrence.carried_lines
    checkpoint.line_bytes = width_of(matrix.window) * matrix.format.size
    cdef Py_ssize_t line
    for line in range(lines_of_a_checkpoint(matrix)):
        memcpy(unused, line_to_keep(matrix, 0, line), checkpoint.line_bytes)
        unused += checkpoint.line_bytes
    return unused


cdef void restore(BlockLabels matrix, const Checkpoint *checkpoint, Py_ssize_t slot) noexcept nogil:
    """Copy it into a slot. No wanted path crosses its row outside its own window."""
    cdef LabelFormat format = matrix.format
    cdef Window window = matrix.window
    cdef Window shared = common_part(window, checkpoint.window)
    cdef Py_ssize_t line, column
    cdef const char *saved
    cdef char *labels
    for line in range(lines_of_a_checkpoint(matrix)):
        labels = line_to_keep(matrix, slot, line)
        close_line(matrix, labels)
        if matrix.strip is not None and matrix.ends.free_a_end:
            # An overhang of a goes on down from the last column, even where the strip does not.
            for column in range(matrix.b_length, window.end):
                write_label(&format, labels, column - window.start, 0)
        if width_of(shared) > 0:
            saved = checkpoint.labels + line * checkpoint.line_bytes
            saved += (shared.start - checkpoint.window.start) * format.size
            memcpy(labels + (shared.start - window.start) * format.size, saved, width_of(shared) * format.size)
