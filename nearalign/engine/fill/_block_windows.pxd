# Chooses the window of each block, on the way up and on the way down. _blocks.pyx has a drawing.

from libc.stdint cimport int64_t

from nearalign.engine.fill._blocks cimport BlockLabels, Recurrence, bottom_row, overlap_of, top_kept_row
from nearalign.engine.fill._label_kernels cimport LABEL_GROUP, GapPiece
from nearalign.engine.fill._windows cimport (
    Checkpoint, Window, common_part, least_cost_to, least_label, least_label_of_all, width_of, window_around,
)
from nearalign.engine.lattice._labels cimport Entry, first_column_in, last_column_in
from nearalign.engine.runtime._sorted cimport count_below


# ---- The windows on the way up

cdef inline Window corridor_window(BlockLabels matrix, Py_ssize_t block) noexcept nogil:
    cdef Py_ssize_t top = block * matrix.block_rows
    cdef Py_ssize_t first = min(first_column_in(matrix, top, top + matrix.block_rows), matrix.b_length)
    cdef Py_ssize_t last = last_column_in(matrix, top, top + matrix.block_rows)
    if block == 0:
        first = 0  # the starts in row 0 are always read
    return window_around(first, max(first, last), matrix.b_length)  # even a block with no allowed cell has a window


cdef inline Window window_above(BlockLabels matrix, Py_ssize_t block) noexcept nogil:
    """Return where a wanted path can be in the block above one whose top row is labelled.

    What a path must spend below that row, it cannot spend on straying above it. So the corridor narrows.
    """
    cdef Window whole = corridor_window(matrix, block - 1)
    if not matrix.corridor.may_narrow:
        return whole
    cdef Window narrowed = whole
    if matrix.starts_in_any_row or matrix.ends.free_b_start or matrix.ends.free_a_end or matrix.ends.free_b_end:
        if not matrix.is_tall:  # or else whole columns are quicker
            narrowed = common_part(whole, window_with_free_ends(matrix, block))
    elif matrix.corridor.cost_of_straying > 0:
        narrowed = common_part(whole, window_from_the_first_corner(matrix, block))
    if width_of(narrowed) <= 0:  # there is no wanted path, so the narrowest window will do
        return Window(start=whole.start, end=whole.start + LABEL_GROUP)
    return narrowed


cdef inline Window window_with_free_ends(BlockLabels matrix, Py_ssize_t block) noexcept nogil:
    """Wherever a path starts, it reaches a cell with no more pairs than the cell has rows above, or columns before."""
    cdef const Checkpoint *checkpoint = matrix.checkpoints + block
    cdef Py_ssize_t row = block * matrix.block_rows
    cdef int64_t worst = matrix.corridor.worst
    cdef int64_t least_pair = matrix.least_pair_cost
    cdef int64_t least_onward = least_label_of_all(checkpoint, &matrix.format)
    cdef Py_ssize_t last_column = -1
    cdef Py_ssize_t column
    for column in range(min(checkpoint.window.end - 1, matrix.b_length), checkpoint.window.start - 1, -1):
        if least_pair * min(row, column) + least_label(checkpoint, &matrix.format, column) <= worst:
            last_column = column
            break
    if (matrix.ends.local or matrix.ends.free_a_end) and least_pair * min(row, matrix.b_length) <= worst:
        least_onward = min(least_onward, 0)  # a path may end above this row
        last_column = matrix.b_length
    if last_column < 0:
        return Window(start=0, end=0)

    # A path needs so many pairs above the row, and can make only one in each row of the block.
    cdef Py_ssize_t pairs = (least_onward - worst) // -least_pair if least_pair < 0 else 0
    return window_around(pairs - matrix.block_rows, last_column, matrix.b_length)


cdef inline Window window_from_the_first_corner(BlockLabels matrix, Py_ssize_t block) noexcept nogil:
    cdef const Checkpoint *checkpoint = matrix.checkpoints + block
    cdef Py_ssize_t row = block * matrix.block_rows
    cdef Py_ssize_t lowest_diagonal = 0
    cdef Py_ssize_t highest_diagonal = 0
    cdef Py_ssize_t last_column = -1
    cdef Py_ssize_t column, reach
    cdef int64_t onward, spare
    cdef int64_t worst = matrix.corridor.worst
    cdef int64_t scale = matrix.corridor.scale
    if matrix.absent_kmers is not None:
        worst -= scale * matrix.absent_kmers.loss * matrix.absent_kmers.count_above(row)
    for column in range(checkpoint.window.start, min(checkpoint.window.end, matrix.b_length + 1)):
        onward = least_label(checkpoint, &matrix.format, column)
        if scale > 1:
            onward = scale * min(onward, <int64_t>1 << 56)  # a larger label means "no path"
        spare = worst - least_cost_to(&matrix.corridor, row, column) - onward
        if spare >= 0:
            reach = <Py_ssize_t>min(spare // matrix.corridor.cost_of_straying, matrix.a_length + matrix.b_length)
            lowest_diagonal = min(lowest_diagonal, min(column - row, 0) - reach)
            highest_diagonal = max(highest_diagonal, max(column - row, 0) + reach)
            last_column = column

    if last_column < 0:
        return Window(start=0, end=0)
    cdef Py_ssize_t first_column = row - matrix.block_rows + lowest_diagonal
    return window_around(first_column, min(last_column, row + highest_diagonal), matrix.b_length)


# ---- The windows on the way down, for the traceback

cdef inline bint has_starts(BlockLabels matrix, Py_ssize_t block) noexcept nogil:
    """Say whether a wanted path can start in a block, rather than enter it from above."""
    if block == 0:
        return True
    cdef int64_t top = top_kept_row(matrix, block)
    cdef Py_ssize_t starts_above = count_below(matrix.start_rows, matrix.start_count, top)
    return starts_above < matrix.start_count and matrix.start_rows[starts_above] <= bottom_row(matrix, block)


cdef inline Py_ssize_t last_reachable(
    BlockLabels matrix, Py_ssize_t block, const Entry *entry, int64_t worst
) noexcept nogil:
    """Return how far right a path that costs `worst` or less can leave a block."""
    cdef Py_ssize_t rows = matrix.block_rows + overlap_of(matrix)
    cdef int64_t spare = worst - entry.least_cost - rows * matrix.least_pair_cost

    # Pairs alone take a path as far as this. Each column further is a gap letter.
    cdef Py_ssize_t last_by_pairs = entry.last_column + rows
    cdef int64_t gap_letter = least_gap_letter(&matrix.recurrence)
    if matrix.ends.free_a_end and gap_letter * max(0, matrix.b_length - last_by_pairs) <= spare:
        return matrix.b_length  # the path may end inside the block
    if matrix.ends.local and spare >= 0:
        return matrix.b_length  # and so may this one

    cdef const Checkpoint *below = matrix.checkpoints + block + 1
    cdef Py_ssize_t rightmost = min(below.window.end - 1, matrix.b_length)
    cdef Py_ssize_t column
    for column in range(rightmost, max(entry.last_column, below.window.start - 1), -1):
        if gap_letter * max(0, column - last_by_pairs) + least_label(below, &matrix.format, column) <= spare:
            return column
    return entry.last_column


cdef inline int64_t least_gap_letter(const Recurrence *recurrence) noexcept nogil:
    """No letter adds less to a gap. A negative open is counted against the first."""
    cdef GapPiece first = recurrence.pieces[0]
    cdef GapPiece last = recurrence.pieces[recurrence.piece_count - 1]
    return min(first.extend + min(0, first.open), last.extend + min(0, last.open))
