/* These are the arguments of the vector kernels that label the matrix. */
#ifndef NEARALIGN_LABEL_TYPES_H
#define NEARALIGN_LABEL_TYPES_H

#include <stddef.h>
#include <stdint.h>

#include "no_path.h"

/* Label rows are padded to this many columns, a whole number of vectors in every instruction set. */
#define LABEL_GROUP 32

/* A row of the matrix has a line of labels for each state. Those that the row above needs come first. */
enum { AFTER_PAIR, IN_DELETION, IN_INSERTION, AFFINE_LINES };
enum { IN_SHORT_DELETION = 1, IN_LONG_DELETION, IN_LONG_INSERTION, AFTER_DELETION, AFTER_INSERTION, TWO_PIECE_LINES };
/* gene_row.h explains these. Without introns, only the lines before IN_INTRON are carried up. */
enum { DELETING_0 = 1, DELETING_1, DELETING_2, IN_INTRON, INTRON_AHEAD, INSERTING, DELETED, INSERTED, GENE_LINES };

/* A gap of k letters costs open + extend * k. */
typedef struct {
    int64_t open, extend;
    const void *ramp; /* extend times 0, 1, 2, ..., for LABEL_GROUP columns */
} GapPiece;

/* What codons and introns add to a row. Each pointer is to a line of costs, by column. */
typedef struct {
    const void *residue_costs[3]; /* each is added to the costs of the pairs */
    int residue_lines;
    const void *at_start, *at_end; /* of a gap that starts or ends in each cell */
    int64_t frameshift;
    int has_introns;
    int64_t intron_start, intron_end; /* the costs of one that starts or ends in this row */
} GeneRow;

/* One row of the matrix, to be made from the row below it, which it may overwrite. */
typedef struct {
    const char *below;
    char *labels;
    ptrdiff_t line_bytes;
    ptrdiff_t columns;
    const void *pair_costs; /* of this row's letter of a against each letter of b */
    const GapPiece *pieces;
    const GeneRow *genes; /* only for gene_row.h */
    int local;
    int64_t local_end;    /* the cost of ending after a pair of this row: 0, or infinite before a forced pair */
    int wants_every_line; /* if not, only those for the row above need be written */
} LabelRow;

/* In local mode, the result is the least cost of starting with a pair in this row. */
typedef int64_t (*RowKernel)(const LabelRow *row);

/* One recurrence, for each size of label. */
typedef struct {
    RowKernel for_16_bits; /* NULL where it would be no quicker */
    RowKernel for_32_bits;
    RowKernel for_64_bits;
} RowKernels;

/* Some rows of one column, which overwrite those of the column to the right. It has a line of AFTER_PAIR, and then one
 * for each piece. */
typedef struct {
    char *labels;
    ptrdiff_t line_bytes;
    ptrdiff_t rows;
    const void *pair_costs; /* of each row's letter of a against this column's letter of b */
    const GapPiece *pieces;
    int piece_count;
    int local;
    int64_t below_to_the_right; /* the AFTER_PAIR label there */
    int64_t in_deletion[2];     /* by piece: just below the rows when the kernel starts, and in the first at its end */
} LabelColumn;

/* For one size of label. In local mode, the result is the least cost of starting with a pair in this column. */
typedef struct {
    int64_t (*label)(LabelColumn *column);
    void (*stripe)(unsigned char *striped, const unsigned char *codes, ptrdiff_t rows);
} ColumnKernel;

/* A table of costs has a place for every letter code. */
#define COST_TABLE_SIZE 32

/* These are the kernels of one instruction set. */
typedef struct {
    RowKernels affine_row;
    RowKernels two_piece_row;
    RowKernels gene_row;
    ColumnKernel column_for_16_bits, column_for_32_bits, column_for_64_bits;
    void (*look_up)(int16_t *line, const int16_t *table, const unsigned char *codes, ptrdiff_t count);
    void (*relax)(int64_t *best, const int64_t *labels, int64_t cost, ptrdiff_t count);
} LabelKernels;

#endif
