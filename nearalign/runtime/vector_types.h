/* Arguments of the vector kernels. */
#ifndef NEARALIGN_VECTOR_TYPES_H
#define NEARALIGN_VECTOR_TYPES_H

#include <stddef.h>
#include <stdint.h>

/* Label rows are padded to this many columns, a whole number of vectors in every instruction set. */
#define LABEL_GROUP 16

/* "No path" in 32 and 64 bits. Two of them and a path's cost can be added without overflow. */
#define NARROW_INFINITY (INT64_C(1) << 29)
#define WIDE_INFINITY (INT64_C(1) << 61)

/* One row of affine labels, from the row below it. The output may overwrite the input. */
typedef struct {
    const void *below_after_pair, *below_after_down, *pair_costs;
    void *after_pair, *after_down;
    void *after_across; /* NULL when not wanted */
    ptrdiff_t columns;
    int64_t gap_open, gap_extend;
    int local;
} LabelRow;

/* A count is split into limbs of 56 bits in 64-bit words, so that many can be added before carrying. */
#define LIMB_BITS 56
#define LIMB_MASK ((UINT64_C(1) << LIMB_BITS) - 1)
#define MOST_TERMS 127

/* A plane holds one limb of every count in a table. This many zeros stand before and after it. */
#define PLANE_PADDING 8

/* A table of counts, to be added `shift` places further along. */
typedef struct {
    const uint64_t *planes;
    ptrdiff_t stride, limbs, width, shift;
} CountTerm;

typedef struct {
    int64_t (*label_row)(const LabelRow *row);
    int64_t (*label_row_wide)(const LabelRow *row);
    void (*relax)(int64_t *best, const int64_t *labels, int64_t cost, ptrdiff_t count);
    uint64_t (*sum_counts)(uint64_t *planes, ptrdiff_t stride, ptrdiff_t limbs, ptrdiff_t width,
                           const CountTerm *terms, int term_count);
} Kernels;

#endif
