# These are the declarations of label_types.h, which explains them.

from libc.stdint cimport int16_t, int64_t


cdef extern from "label_types.h" nogil:
    enum:
        LABEL_GROUP
        COST_TABLE_SIZE
    enum:
        AFTER_PAIR
        IN_DELETION
        IN_INSERTION
        AFFINE_LINES
    enum:
        IN_SHORT_DELETION
        IN_LONG_DELETION
        IN_LONG_INSERTION
        AFTER_DELETION
        AFTER_INSERTION
        TWO_PIECE_LINES
    enum:
        DELETING_0
        DELETING_1
        DELETING_2
        IN_INTRON
        INTRON_AHEAD
        INSERTING
        DELETED
        INSERTED
        GENE_LINES

    ctypedef struct GapPiece:
        int64_t open, extend
        const void *ramp

    ctypedef struct GeneRow:
        const void *residue_costs[3]
        int residue_lines
        const void *at_start
        const void *at_end
        int64_t frameshift
        bint has_introns
        int64_t intron_start, intron_end

    ctypedef struct LabelRow:
        const char *below
        char *labels
        Py_ssize_t line_bytes
        Py_ssize_t columns
        const void *pair_costs
        const GapPiece *pieces
        const GeneRow *genes
        bint local
        int64_t local_end
        bint wants_every_line

    ctypedef int64_t (*RowKernel)(const LabelRow *) noexcept nogil

    ctypedef struct RowKernels:
        RowKernel for_16_bits
        RowKernel for_32_bits
        RowKernel for_64_bits

    ctypedef struct LabelColumn:
        char *labels
        Py_ssize_t line_bytes
        Py_ssize_t rows
        const void *pair_costs
        const GapPiece *pieces
        int piece_count
        bint local
        int64_t below_to_the_right
        int64_t in_deletion[2]

    ctypedef struct ColumnKernel:
        int64_t (*label)(LabelColumn *) noexcept nogil
        void (*stripe)(unsigned char *, const unsigned char *, Py_ssize_t) noexcept nogil

    ctypedef struct LabelKernels:
        RowKernels affine_row
        RowKernels two_piece_row
        RowKernels gene_row
        ColumnKernel column_for_16_bits, column_for_32_bits, column_for_64_bits
        void (*look_up)(int16_t *, const int16_t *, const unsigned char *, Py_ssize_t) noexcept nogil
        void (*relax)(int64_t *, const int64_t *, int64_t, Py_ssize_t) noexcept nogil


cdef const LabelKernels *label_kernels() except NULL
