# Which columns of a block of rows need labels. A cell may be left out if every path through it costs too much.

from libc.stdint cimport int64_t

from nearalign.engine.fill._label_format cimport LabelFormat, least_in_line, read_label
from nearalign.engine.fill._label_kernels cimport LABEL_GROUP
from nearalign.engine.lattice._labels cimport Corridor
from nearalign.engine.runtime._budget cimport round_down, round_up


# The columns from `start` up to `end`. Both are multiples of LABEL_GROUP, so a window is a number of whole vectors.
cdef struct Window:
    Py_ssize_t start
    Py_ssize_t end


# The labels of a block's top row, from which the block above it can be labelled again.
cdef struct Checkpoint:
    Window window  # of the whole block
    char *labels  # a line for each state in which a path can come down into the row
    Py_ssize_t line_count  # of those; the lines of any delay follow them
    Py_ssize_t line_bytes
    int64_t least_start  # in the whole block; it is kept only for a tall matrix


cdef inline Window window_around(Py_ssize_t first, Py_ssize_t last, Py_ssize_t b_length) noexcept nogil:
    return Window(start=round_down(max(first, 0), LABEL_GROUP), end=round_up(min(last, b_length) + 1, LABEL_GROUP))


cdef inline Window spanning(Window one, Window other) noexcept nogil:
    return Window(start=min(one.start, other.start), end=max(one.end, other.end))


cdef inline Window common_part(Window one, Window other) noexcept nogil:
    return Window(start=max(one.start, other.start), end=min(one.end, other.end))


cdef inline Py_ssize_t width_of(Window window) noexcept nogil:
    return window.end - window.start


cdef inline bint is_inside(Window window, Py_ssize_t column) noexcept nogil:
    return window.start <= column < window.end


cdef inline int64_t least_label(const Checkpoint *row, const LabelFormat *format, Py_ssize_t column) noexcept nogil:
    """Return the least label of the nodes by which a path can come into a cell from the row above."""
    cdef Py_ssize_t index = column - row.window.start
    cdef int64_t least = read_label(format, row.labels, index)
    cdef Py_ssize_t line
    for line in range(1, row.line_count):
        least = min(least, read_label(format, row.labels + line * row.line_bytes, index))
    return least


cdef inline int64_t least_label_of_all(const Checkpoint *row, const LabelFormat *format) noexcept nogil:
    """Return the same for all the cells of the row."""
    cdef int64_t least = least_in_line(row.labels, format.size, width_of(row.window))
    cdef Py_ssize_t line
    for line in range(1, row.line_count):
        least = min(least, least_in_line(row.labels + line * row.line_bytes, format.size, width_of(row.window)))
    return least - format.zero


cdef inline int64_t least_cost_to(const Corridor *corridor, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    """No path from the first corner reaches this cell for less."""
    cdef Py_ssize_t pairs = min(row, column)
    cdef Py_ssize_t gap_letters = max(row, column) - pairs
    return pairs * corridor.least_pair + gap_letters * corridor.least_gap_letter
