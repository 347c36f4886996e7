/* Loops over 64-bit words. vector.h includes this once per instruction set, having defined NAMED, TARGET and
 * WORD_LANES. */

TARGET static void NAMED(relax)(int64_t *restrict best, const int64_t *restrict labels, int64_t cost,
                                ptrdiff_t count) {
    for (ptrdiff_t column = 0; column < count; column++) {
        int64_t offered = labels[column] + cost;
        best[column] = offered < best[column] ? offered : best[column];
    }
}

/* Writes the sum of the terms, carrying once from each limb to the next, and returns the bitwise OR of the top
 * plane. The caller gives enough limbs, and may pass `planes` itself as a term with no shift. */
TARGET static uint64_t NAMED(sum_counts)(uint64_t *planes, ptrdiff_t stride, ptrdiff_t limbs, ptrdiff_t width,
                                         const CountTerm *terms, int term_count) {
    typedef uint64_t Words __attribute__((vector_size(8 * WORD_LANES), aligned(8), may_alias));
    static const uint64_t ones_then_zeros[2 * PLANE_PADDING] = {
        UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    const Words zeros = {0};
    Words top = zeros;

    /* Zeros around each plane let shifted loads overhang both ends. */
    for (ptrdiff_t limb = 0; limb <= limbs; limb++)
        for (int lane = 0; lane < PLANE_PADDING; lane += WORD_LANES)
            *(Words *)(planes + limb * stride - PLANE_PADDING + lane) = zeros;

    for (ptrdiff_t place = 0; place < stride - PLANE_PADDING; place += WORD_LANES) {
        /* The terms that reach these places. */
        struct { const uint64_t *words; ptrdiff_t stride, limbs; } reaching[MOST_TERMS];
        int reaching_count = 0;
        for (const CountTerm *term = terms; term < terms + term_count; term++) {
            ptrdiff_t source = place - term->shift;
            if (source <= -WORD_LANES || source >= term->width) continue;
            reaching[reaching_count].words = term->planes + source;
            reaching[reaching_count].stride = term->stride;
            reaching[reaching_count++].limbs = term->limbs;
        }
        ptrdiff_t lanes_inside = width < place ? 0 : width - place < WORD_LANES ? width - place : WORD_LANES;
        Words inside = *(const Words *)(ones_then_zeros + PLANE_PADDING - lanes_inside);
        Words carry = zeros, result = zeros;
        for (ptrdiff_t limb = 0; limb < limbs; limb++) {
            Words sum = zeros;
            for (int term = 0; term < reaching_count; term++)
                if (limb < reaching[term].limbs)
                    sum += *(const Words *)(reaching[term].words + limb * reaching[term].stride);
            sum &= inside;
            result = (sum & LIMB_MASK) + carry;
            carry = sum >> LIMB_BITS;
            *(Words *)(planes + limb * stride + place) = result;
        }
        top |= result;
    }

    uint64_t top_bits = 0;
    for (int lane = 0; lane < WORD_LANES; lane++) top_bits |= top[lane];
    return top_bits;
}

#undef NAMED
#undef WORD_LANES
