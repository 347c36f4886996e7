/* These are the arguments of the vector kernels that add tables of counts. */
#ifndef NEARALIGN_COUNT_TYPES_H
#define NEARALIGN_COUNT_TYPES_H

#include <stddef.h>
#include <stdint.h>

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

/* These are the kernels of one instruction set. */
typedef struct {
    uint64_t (*sum_counts)(const Plane *planes, ptrdiff_t limbs, ptrdiff_t width, const CountTerm *terms, int count);
    void (*sum_rounded)(const Plane *plane, ptrdiff_t width, const CountTerm *terms, const double *factors, int count);
    void (*find_starts)(ptrdiff_t *starts, const CountTerm *full);
    uint64_t (*carry_counts)(const Plane *planes, ptrdiff_t limbs, const CountTerm *full);
} CountKernels;

#endif
