/* The arguments of the vector kernels. */
#ifndef NEARALIGN_VECTOR_TYPES_H
#define NEARALIGN_VECTOR_TYPES_H

#include <stddef.h>
#include <stdint.h>

/* Label rows are padded to this many columns, a whole number of vectors in every instruction set. */
#define LABEL_GROUP 32

/* The label that means "no path", in 16, 32 and 64 bits. In 16 bits, sums saturate at it. In the others there is room
 * to add two of it and a path's cost. */
#define INFINITY_16 INT16_MAX
#define INFINITY_32 (INT64_C(1) << 29)
#define INFINITY_64 (INT64_C(1) << 61)

/* A row of the matrix has a line of labels for each state. Those that the row above needs come first. */
enum { AFTER_PAIR, IN_DELETION, IN_INSERTION, AFFINE_LINES };
enum { IN_SHORT_DELETION = 1, IN_LONG_DELETION, IN_LONG_INSERTION, AFTER_DELETION, AFTER_INSERTION, TWO_PIECE_LINES };

/* A gap of k letters costs open + extend * k. */
typedef struct {
    int64_t open, extend;
    const void *ramp; /* extend times 0, 1, 2, ..., for LABEL_GROUP columns */
} GapPiece;

/* One row of the matrix, to be made from the row below it, which it may overwrite. */
typedef struct {
    const char *below;
    char *labels;
    ptrdiff_t line_bytes;
    ptrdiff_t columns;
    const void *pair_costs; /* of this row's letter of a against each letter of b */
    const GapPiece *pieces;
    int local;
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

/* A count can have any size, so it is split into limbs: its digits in base 2^56. Each is kept in a 64-bit word, so
 * that many can be added before carrying. */
#define LIMB_BITS 56
#define LIMB_MASK ((UINT64_C(1) << LIMB_BITS) - 1)

/* A plane holds one limb of all the counts of a table, from the place `start` on, a multiple of PLANE_PADDING. Below
 * that the limb is 0. There is room for PLANE_PADDING zeros before and after it. */
#define PLANE_PADDING 8
typedef struct {
    uint64_t *words;
    ptrdiff_t start;
} Plane;

/* A table of counts, to be added `shift` places further along. */
typedef struct {
    const Plane *planes;
    ptrdiff_t limbs, width, shift;
} CountTerm;

/* The kernels of one instruction set, from label_rows.h and word_loops.h. */
typedef struct {
    RowKernels affine_row;
    RowKernels two_piece_row;
    ColumnKernel column_for_16_bits, column_for_32_bits, column_for_64_bits;
    void (*look_up)(int16_t *line, const int16_t *table, const unsigned char *codes, ptrdiff_t count);
    void (*relax)(int64_t *best, const int64_t *labels, int64_t cost, ptrdiff_t count);
    uint64_t (*sum_counts)(const Plane *planes, ptrdiff_t limbs, ptrdiff_t width, const CountTerm *terms, int count);
    void (*find_starts)(ptrdiff_t *starts, const CountTerm *full);
    uint64_t (*carry_counts)(const Plane *planes, ptrdiff_t limbs, const CountTerm *full);
} Kernels;

#endif
