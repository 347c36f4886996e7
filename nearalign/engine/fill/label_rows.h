/* These kernels label one row or one column of the matrix, several cells at a time.
 *
 * label_kernels.h includes this once per lane type, having defined FOR_LANES, TARGET, LABEL, INFINITE, LANES, VECTOR
 * and the operations. */

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define LINE_BELOW(row, line) ((const LABEL *)((row)->below + (line) * (row)->line_bytes))
#define LINE(row, line) ((LABEL *)((row)->labels + (line) * (row)->line_bytes))

TARGET static inline int64_t FOR_LANES(least_lane)(VECTOR labels) {
    LABEL lanes[LANES];
    STORE(lanes, SUFFIX_MIN(labels));
    return lanes[0];
}

#include "affine_row.h"
#include "two_piece_row.h"
#include "gene_row.h"
#include "striped_column.h"

#undef ALWAYS_INLINE
#undef LINE_BELOW
#undef LINE
#undef FOR_LANES
#undef LABEL
#undef INFINITE
