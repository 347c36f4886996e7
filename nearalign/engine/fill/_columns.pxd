# Labels a block of a tall matrix column by column, so that the vectors run along a.
#
# A primer in a genome has millions of rows, each too short to fill a vector. striped_column.h has the kernel.
#
#             0       m
#       top   o-------o     <- the row that is wanted
#             | | | | |
#             | | | | |     one call for each column, from right to left
#     bottom  o-------o     <- the row that is known

from libc.stdint cimport int64_t
from libc.string cimport memset

from nearalign.engine.fill._blocks cimport BlockLabels, line_in
from nearalign.engine.fill._label_format cimport fill_line, least_in_line, load, store
from nearalign.engine.fill._label_kernels cimport AFTER_PAIR, ColumnKernel, LabelColumn
from nearalign.engine.fill._profile cimport look_up_costs
from nearalign.engine.lattice._labels cimport INFINITY_64
from nearalign.engine.lattice._letters cimport find_letters
from nearalign.engine.lattice._nodes cimport LETTER_CODES
from nearalign.engine.runtime._budget cimport CACHE_LINE, on_cache_line

cdef enum:
    ROWS_AT_ONCE = 4096  # a column and its costs then stay in the processor's fastest cache
    PAST_THE_END = LETTER_CODES  # in place of a letter of b


# The memory for one column, and for the profile of some rows of a against each letter of b.
cdef struct Lines:
    char *labels
    char *costs[LETTER_CODES + 1]
    char occurs[LETTER_CODES]
    Py_ssize_t line_bytes


cdef inline int64_t label_by_columns(BlockLabels matrix, Py_ssize_t top, Py_ssize_t bottom) except? -1 nogil:
    """Turn the row in the first slot from `bottom` into `top`, and return the least start in the rows between.

    They are a whole number of vectors, and the window is all of b.
    """
    cdef Lines lines
    lay_out(&lines, matrix)
    cdef int64_t least_start = INFINITY_64
    cdef Py_ssize_t rows
    while bottom > top:
        rows = min(bottom - top, ROWS_AT_ONCE)
        bottom -= rows
        look_up_rows(&lines, matrix, bottom, rows)
        least_start = min(least_start, label_rows(&lines, matrix, rows))
    return least_start


cdef inline const ColumnKernel *kernel_of(BlockLabels matrix) noexcept nogil:
    if matrix.format.size == 2:
        return &matrix.kernels.column_for_16_bits
    if matrix.format.size == 4:
        return &matrix.kernels.column_for_32_bits
    return &matrix.kernels.column_for_64_bits


cdef inline int lay_out(Lines *lines, BlockLabels matrix) except -1 nogil:
    cdef Py_ssize_t letters = find_letters(lines.occurs, matrix.b, matrix.b_length)
    cdef Py_ssize_t line_count = matrix.recurrence.carried_lines + letters + 1
    lines.line_bytes = min(matrix.block_rows, ROWS_AT_ONCE) * matrix.format.size + CACHE_LINE
    matrix.column_memory = matrix.budget.resize(matrix.column_memory, line_count * lines.line_bytes + CACHE_LINE)

    lines.labels = on_cache_line(matrix.column_memory)
    cdef char *unused = lines.labels + matrix.recurrence.carried_lines * lines.line_bytes
    cdef Py_ssize_t code
    for code in range(LETTER_CODES):
        if lines.occurs[code]:
            lines.costs[code] = unused
            unused += lines.line_bytes
    lines.costs[PAST_THE_END] = <char *>memset(unused, 0, lines.line_bytes)
    return 0


cdef inline void look_up_rows(Lines *lines, BlockLabels matrix, Py_ssize_t top, Py_ssize_t rows) noexcept nogil:
    cdef long long costs[LETTER_CODES]
    cdef unsigned char codes[ROWS_AT_ONCE]
    cdef Py_ssize_t code_a, code_b
    kernel_of(matrix).stripe(codes, matrix.a + top, rows)
    for code_b in range(LETTER_CODES):
        if lines.occurs[code_b]:
            for code_a in range(LETTER_CODES):
                costs[code_a] = matrix.pair_costs[code_a * LETTER_CODES + code_b]
            look_up_costs(matrix.kernels, lines.costs[code_b], matrix.format.size, costs, codes, rows)


cdef inline int64_t label_rows(Lines *lines, BlockLabels matrix, Py_ssize_t rows) noexcept nogil:
    """Labels here are as they are stored."""
    cdef Py_ssize_t size = matrix.format.size
    cdef Py_ssize_t piece_count = matrix.recurrence.piece_count
    cdef int64_t infinity = matrix.format.infinity + matrix.format.zero
    cdef LabelColumn job
    job.labels = lines.labels
    job.line_bytes = lines.line_bytes
    job.rows = rows
    job.pieces = matrix.recurrence.pieces
    job.piece_count = <int>piece_count
    job.local = matrix.ends.local

    # Past the last column no path goes on, unless a has a free end.
    cdef int64_t past_the_end = matrix.format.zero if matrix.ends.free_a_end else infinity
    cdef Py_ssize_t line
    for line in range(matrix.recurrence.carried_lines):
        fill_line(lines.labels + line * lines.line_bytes, size, rows, past_the_end if line == AFTER_PAIR else infinity)

    cdef char *after_pair = line_in(matrix, 0, AFTER_PAIR)
    job.below_to_the_right = past_the_end
    cdef int64_t below
    cdef int64_t least_pair = INFINITY_64
    cdef Py_ssize_t column, piece
    for column in range(matrix.b_length, -1, -1):
        below = load(after_pair, size, column)
        for piece in range(piece_count):
            job.in_deletion[piece] = load(line_in(matrix, 0, 1 + piece), size, column)
            if column == 0 and matrix.ends.free_a_start:
                job.in_deletion[piece] = infinity  # it would be an overhang
        job.pair_costs = lines.costs[PAST_THE_END if column == matrix.b_length else matrix.b[column]]

        least_pair = min(least_pair, kernel_of(matrix).label(&job))
        job.below_to_the_right = below
        store(after_pair, size, column, load(lines.labels, size, 0))
        for piece in range(piece_count):
            store(line_in(matrix, 0, 1 + piece), size, column, min(job.in_deletion[piece], infinity))

    if matrix.ends.local:
        return least_pair
    # A start that goes on by a deletion costs no less than the start in which that ends, so it does no harm here.
    return least_in_line(lines.labels, size, rows) - matrix.format.zero
