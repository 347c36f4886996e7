/* Loops over 64-bit words. vector.h includes this once per instruction set, having defined NAMED, TARGET and
 * WORD_LANES. */

TARGET static void NAMED(relax)(int64_t *restrict best, const int64_t *restrict labels, int64_t cost,
                                ptrdiff_t count) {
    for (ptrdiff_t column = 0; column < count; column++) {
        int64_t offered = labels[column] + cost;
        best[column] = offered < best[column] ? offered : best[column];
    }
}

/* Writes the sum of the terms and returns the bitwise OR of the top plane. The caller gives enough limbs, and may
 * pass `planes` itself as a term with no shift. Planes are read in order, which lets the processor fetch ahead. */
TARGET static uint64_t NAMED(sum_counts)(uint64_t *planes, ptrdiff_t stride, ptrdiff_t limbs, ptrdiff_t width,
                                         const CountTerm *terms, int term_count) {
    typedef uint64_t Words __attribute__((vector_size(8 * WORD_LANES), aligned(8), may_alias));
    enum { BLOCK = 512 };
    static const uint64_t ones_then_zeros[2 * PLANE_PADDING] = {
        UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    const Words zeros = {0};
    const ptrdiff_t last = (width - 1) & -WORD_LANES;
    const Words inside_last = *(const Words *)(ones_then_zeros + PLANE_PADDING - (width - last));
    Words top = zeros;
    /* One limb of the sums, which starts as the carry from the limb below. */
    uint64_t sums[BLOCK] __attribute__((aligned(64)));

    for (ptrdiff_t start = 0; start < width; start += BLOCK) {
        const ptrdiff_t end = width < start + BLOCK ? width : start + BLOCK;
        for (ptrdiff_t place = start; place < end; place += WORD_LANES) *(Words *)(sums + place - start) = zeros;
        for (ptrdiff_t limb = 0; limb < limbs; limb++) {
            for (const CountTerm *term = terms; term < terms + term_count; term++) {
                if (limb >= term->limbs) continue;
                const uint64_t *words = term->planes + limb * term->stride;
                const ptrdiff_t shift = term->shift, first = shift & -WORD_LANES;
                const ptrdiff_t stop = term->width + shift < end ? term->width + shift : end;
                for (ptrdiff_t place = first > start ? first : start; place < stop; place += WORD_LANES)
                    *(Words *)(sums + place - start) += *(const Words *)(words + (place - shift));
            }
            if (end == width) *(Words *)(sums + last - start) &= inside_last;
            uint64_t *plane = planes + limb * stride;
            Words bits = zeros;
            for (ptrdiff_t place = start; place < end; place += WORD_LANES) {
                const Words sum = *(Words *)(sums + place - start);
                *(Words *)(plane + place) = sum & LIMB_MASK;
                *(Words *)(sums + place - start) = sum >> LIMB_BITS;
                bits |= sum;
            }
            if (limb == limbs - 1) top |= bits;
            /* Zeros around each plane let shifted loads overhang both ends. */
            *(Words *)(plane - WORD_LANES) = *(Words *)(plane + last + WORD_LANES) = zeros;
        }
    }

    uint64_t top_bits = 0;
    for (int lane = 0; lane < WORD_LANES; lane++) top_bits |= top[lane];
    return top_bits;
}

#undef NAMED
#undef WORD_LANES
