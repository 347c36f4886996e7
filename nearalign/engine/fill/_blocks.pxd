from libc.stdint cimport int64_t

from nearalign.engine.bounds._absent_kmers cimport AbsentKmers
from nearalign.engine.fill._label_format cimport LabelFormat, read_label, write_label
from nearalign.engine.fill._label_kernels cimport LABEL_GROUP, GapPiece, LabelKernels, LabelRow, RowKernels
from nearalign.engine.fill._profile cimport Profile
from nearalign.engine.fill._windows cimport Checkpoint, Window, is_inside
from nearalign.engine.lattice._ends cimport is_global_end
from nearalign.engine.lattice._labels cimport Labels


# What the blocks need to know of a recurrence. A row of the matrix has one line of labels for each state.
cdef struct Recurrence:
    const RowKernels *kernels
    Py_ssize_t lines_of_a_row
    Py_ssize_t carried_lines  # the first so many are all that the row above needs: AFTER_PAIR, and those in a deletion
    # If it is above 0, the last carried line is the one before it, as that was so many rows below the row above.
    Py_ssize_t delay
    Py_ssize_t piece_count
    GapPiece pieces[2]


cdef class BlockLabels(Labels):
    cdef const LabelKernels *kernels
    cdef AbsentKmers absent_kmers  # that narrow the corridor, or None
    cdef Recurrence recurrence
    cdef int64_t least_pair_cost  # or 0, if that is less
    cdef int64_t least_of_all_pairs  # on one path, if the costs give a bound on that; or else INT64_MIN

    cdef LabelFormat format  # the one in use
    cdef LabelFormat short_format
    cdef LabelFormat long_format
    cdef bint may_be_short
    cdef Profile profile
    cdef int64_t ramps[2][LABEL_GROUP]  # by piece

    cdef bint is_tall  # a is far longer than b
    cdef void *column_memory  # for _columns.pxd
    cdef Py_ssize_t block_rows
    cdef readonly Py_ssize_t block_count
    # No wanted path reaches the blocks outside these two, so they are passed over. Block 0 is labelled all the same.
    cdef Py_ssize_t first_block
    cdef Py_ssize_t last_block
    cdef Checkpoint *checkpoints  # by block, and then their labels

    # The block in memory. Its row `top_row + s` is in slot s, and it serves the nodes from there up to `end_row`.
    cdef Window window
    cdef Py_ssize_t top_row
    cdef Py_ssize_t end_row
    cdef char *slots
    cdef char *delayed_lines  # a ring, by row
    cdef Py_ssize_t line_bytes
    cdef Py_ssize_t slot_bytes
    cdef void *slot_memory
    cdef size_t slot_capacity
    cdef Py_ssize_t forbidden_above  # how many forbidden pairs end above the row that was labelled last

    cdef int read_costs(self, costs) except -1
    cdef int choose_formats(self) except -1

    # Each recurrence has its own.
    cdef void write_last_row(self, Py_ssize_t slot) noexcept nogil
    cdef void describe_genes(self, LabelRow *job, Py_ssize_t row) noexcept nogil


cdef inline char *line_in(BlockLabels matrix, Py_ssize_t slot, Py_ssize_t line) noexcept nogil:
    return matrix.slots + slot * matrix.slot_bytes + line * matrix.line_bytes


cdef inline void write_to(
    BlockLabels matrix, Py_ssize_t slot, Py_ssize_t line, Py_ssize_t column, int64_t label
) noexcept nogil:
    write_label(&matrix.format, line_in(matrix, slot, line), column - matrix.window.start, label)


cdef inline int64_t read_from(BlockLabels matrix, Py_ssize_t row, Py_ssize_t line, Py_ssize_t column) noexcept nogil:
    """No wanted path reaches a column outside the window."""
    if not is_inside(matrix.window, column):
        return matrix.format.infinity
    return read_label(&matrix.format, line_in(matrix, row - matrix.top_row, line), column - matrix.window.start)


cdef inline bint is_end_in_last_row(BlockLabels matrix, Py_ssize_t left_of_b) noexcept nogil:
    """The window may reach past b, where the profile lets a free end of a go on for nothing."""
    if left_of_b < 0:
        return matrix.ends.free_a_end
    return is_global_end(&matrix.ends, 0, left_of_b)


cdef inline Py_ssize_t overlap_of(BlockLabels matrix) noexcept nogil:
    """Return how many rows a block keeps above its own checkpoint."""
    return matrix.rows_of_an_arc - 1


cdef inline Py_ssize_t top_kept_row(BlockLabels matrix, Py_ssize_t block) noexcept nogil:
    return max(0, block * matrix.block_rows - overlap_of(matrix))


cdef inline Py_ssize_t bottom_row(BlockLabels matrix, Py_ssize_t block) noexcept nogil:
    return min((block + 1) * matrix.block_rows, matrix.a_length)


cdef inline Py_ssize_t end_of_own_rows(BlockLabels matrix, Py_ssize_t block) noexcept nogil:
    """A block's bottom row belongs to the next, if there is one."""
    return bottom_row(matrix, block) + (block == matrix.block_count - 1)


cdef inline Py_ssize_t lines_of_a_checkpoint(BlockLabels matrix) noexcept nogil:
    return matrix.recurrence.carried_lines + matrix.recurrence.delay
