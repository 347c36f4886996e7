# Chooses how many rows a block has, and which blocks are labelled. _blocks.pyx has a drawing.

from libc.math cimport sqrt

from nearalign.engine.fill._blocks cimport BlockLabels, bottom_row, lines_of_a_checkpoint, overlap_of
from nearalign.engine.fill._label_kernels cimport LABEL_GROUP
from nearalign.engine.lattice._strip cimport TIER_ROWS
from nearalign.engine.runtime._budget cimport round_up

cdef enum:
    SINGLE_BLOCK_CELLS = 1 << 18  # a matrix this small is one block, and is labelled once
    # A tall matrix has this many rows for each column, and its blocks this many rows at least.
    TALL_SHAPE = 16
    ROWS_OF_A_TALL_BLOCK = 512
    # A block is a rectangle around its part of the corridor. So in a narrow corridor, lower blocks waste less.
    DIAGONALS_FOR_EACH_ROW = 6
    LEAST_BLOCK_ROWS = 64
    MOST_BYTES_FOR_LOWER_BLOCKS = 128 << 20


cdef inline int plan_blocks(BlockLabels matrix) except -1 nogil:
    if matrix.strip is not None:
        return plan_along_the_strip(matrix)

    cdef Py_ssize_t rows = matrix.a_length
    cdef Py_ssize_t diagonals = matrix.corridor.highest_diagonal - matrix.corridor.lowest_diagonal
    matrix.is_tall = False
    if rows * matrix.b_length > min(SINGLE_BLOCK_CELLS, <Py_ssize_t>(matrix.budget.limit // 64)):
        matrix.is_tall = rows >= TALL_SHAPE * matrix.b_length
        rows = rows_of_a_tall_block(matrix) if matrix.is_tall else rows_of_a_block(matrix, rows, diagonals)
    cut_into_blocks(matrix, rows)
    matrix.first_block = 0
    matrix.last_block = matrix.block_count - 1
    matrix.row_of_least_start = 0
    return matrix.expect_starts(rows=(matrix.block_rows if matrix.is_tall else matrix.a_length) + 1)


cdef inline int plan_along_the_strip(BlockLabels matrix) except -1 nogil:
    cdef Py_ssize_t height = matrix.strip.bottom_row + 1 - matrix.strip.top_row
    matrix.is_tall = False
    cut_into_blocks(matrix, round_up(rows_of_a_block(matrix, height, matrix.strip.cells() // height), TIER_ROWS))
    # The last few rows of a block are served by the next.
    cdef Py_ssize_t last_block = (matrix.strip.bottom_row + overlap_of(matrix)) // matrix.block_rows
    matrix.last_block = min(last_block, matrix.block_count - 1)
    matrix.first_block = min(matrix.strip.top_row // matrix.block_rows, matrix.last_block)
    matrix.row_of_least_start = matrix.first_block * matrix.block_rows
    cdef bint has_the_last_row = matrix.last_block == matrix.block_count - 1
    return matrix.expect_starts(bottom_row(matrix, matrix.last_block) + has_the_last_row - matrix.row_of_least_start)


cdef inline void cut_into_blocks(BlockLabels matrix, Py_ssize_t rows) noexcept nogil:
    matrix.block_rows = rows
    matrix.block_count = (matrix.a_length + rows - 1) // rows


cdef inline Py_ssize_t rows_of_a_tall_block(BlockLabels matrix) noexcept nogil:
    cdef Py_ssize_t rows = max(2 * matrix.rows_of_an_arc, <Py_ssize_t>sqrt(matrix.a_length), ROWS_OF_A_TALL_BLOCK)
    return round_up(rows, LABEL_GROUP)


cdef inline Py_ssize_t rows_of_a_block(BlockLabels matrix, Py_ssize_t height, Py_ssize_t diagonals) noexcept nogil:
    """Lower blocks need more checkpoints, so they are for where memory is plentiful."""
    cdef Py_ssize_t width = diagonals + 2 * LABEL_GROUP
    cdef Py_ssize_t rows = <Py_ssize_t>sqrt(height)
    cdef Py_ssize_t fewer_rows = min(rows, max(width // DIAGONALS_FOR_EACH_ROW, LEAST_BLOCK_ROWS))
    cdef size_t checkpoint_bytes = lines_of_a_checkpoint(matrix) * (width + fewer_rows) * matrix.format.size
    if height // fewer_rows * checkpoint_bytes <= min(<size_t>MOST_BYTES_FOR_LOWER_BLOCKS, matrix.budget.limit // 16):
        rows = fewer_rows
    return max(2 * matrix.rows_of_an_arc, rows)
