/* These vector loops add tables of counts, a few 64-bit words at a time.
 *
 * count_kernels.h includes this once per instruction set, having defined NAMED, TARGET, WORD_LANES and ANY_BITS. */

typedef uint64_t NAMED(Words) __attribute__((vector_size(8 * WORD_LANES), aligned(8), may_alias));
#define Words NAMED(Words)
#define WORDS_AT(address) (*(Words *)(address))

/* One plane of a term, shifted. The vectors that start at one of `span` places from `first` hold some of it. */
typedef struct {
    const uint64_t *words;
    ptrdiff_t first;
    size_t span;
} NAMED(Source);
#define Source NAMED(Source)

TARGET static inline Source NAMED(source_of)(const CountTerm *term, ptrdiff_t limb) {
    if (limb < 0 || limb >= term->limbs) {
        return (Source){NULL, 0, 0};
    }
    const Plane plane = term->planes[limb];
    const ptrdiff_t first = plane.start - (WORD_LANES - 1);
    return (Source){plane.words + first, first + term->shift, (size_t)(term->width - first)};
}

/* Where to load a source's words for a place. Choosing the address, and not the value, keeps branches out of loops. */
TARGET static inline const uint64_t *NAMED(address_in)(Source source, ptrdiff_t place) {
    const size_t offset = (size_t)(place - source.first); /* huge if the place is before the source */
    const uint64_t *zeros = ones_then_zeros + PLANE_PADDING;
    return offset < source.span ? source.words + offset : zeros;
}
#define WORDS_OF(source, place) (*(const Words *)NAMED(address_in)(source, place))

/* From which place on a source has every vector that starts before `end`, or else `end`. */
TARGET static inline ptrdiff_t NAMED(whole_from)(Source source, ptrdiff_t end) {
    const int reaches_the_end = source.first + (ptrdiff_t)source.span > end - WORD_LANES;
    return source.span > 0 && reaches_the_end && source.first < end ? source.first : end;
}
#define WHOLE_WORDS_OF(source, place) (*(const Words *)((source).words + ((place) - (source).first)))
#define LATER_OF(left, right) ((left) > (right) ? (left) : (right))

/* Zeros around a plane let shifted loads overhang both ends. `last` is the place of its last vector. */
TARGET static inline void NAMED(pad)(Plane plane, ptrdiff_t last) {
    WORDS_AT(plane.words + plane.start - WORD_LANES) = (Words){0};
    WORDS_AT(plane.words + last + WORD_LANES) = (Words){0};
}

TARGET static inline uint64_t NAMED(or_of_lanes)(const Words *bits) {
    uint64_t all = 0;
    for (int lane = 0; lane < WORD_LANES; lane++) {
        all |= (*bits)[lane];
    }
    return all;
}

/* Writes the sum of the terms, limb by limb with no carry, and returns the bitwise OR of its words. */
TARGET static uint64_t NAMED(sum_counts)(const Plane *planes, ptrdiff_t limbs, ptrdiff_t width, const CountTerm *terms,
                                         int count) {
    const ptrdiff_t last = (width - 1) & -WORD_LANES;
    const Words lanes_inside_last = *(const Words *)(ones_then_zeros + PLANE_PADDING - (width - last));
    const CountTerm nothing = {NULL, 0, 0, 0};
    const CountTerm sum_so_far = {planes, limbs, width, 0};
    Words bits;
    int done = 0;
    do {
        /* Three terms at a time, as most nodes have three arcs. After the first round, one is the sum so far. */
        CountTerm first = sum_so_far;
        if (done == 0) {
            first = done < count ? terms[done++] : nothing;
        }
        const CountTerm second = done < count ? terms[done++] : nothing;
        const CountTerm third = done < count ? terms[done++] : nothing;

        bits = (Words){0};
        for (ptrdiff_t limb = 0; limb < limbs; limb++) {
            const Plane plane = planes[limb];
            const Source x = NAMED(source_of)(&first, limb);
            const Source y = NAMED(source_of)(&second, limb);
            const Source z = NAMED(source_of)(&third, limb);
            Words sum;
            /* After the first few places, all three terms mostly have every vector, and need no test. */
            ptrdiff_t all_whole = LATER_OF(NAMED(whole_from)(x, last), NAMED(whole_from)(y, last));
            all_whole = LATER_OF(all_whole, NAMED(whole_from)(z, last));
            ptrdiff_t place = plane.start;
            for (; place < all_whole; place += WORD_LANES) {
                sum = WORDS_OF(x, place) + WORDS_OF(y, place) + WORDS_OF(z, place);
                WORDS_AT(plane.words + place) = sum;
                bits |= sum;
            }
            for (; place < last; place += WORD_LANES) {
                sum = WHOLE_WORDS_OF(x, place) + WHOLE_WORDS_OF(y, place) + WHOLE_WORDS_OF(z, place);
                WORDS_AT(plane.words + place) = sum;
                bits |= sum;
            }
            sum = WORDS_OF(x, last) + WORDS_OF(y, last) + WORDS_OF(z, last);
            sum &= lanes_inside_last;
            WORDS_AT(plane.words + last) = sum;
            bits |= sum;
            NAMED(pad)(plane, last);
        }
    } while (done < count);
    return NAMED(or_of_lanes)(&bits);
}

typedef double NAMED(Doubles) __attribute__((vector_size(8 * WORD_LANES)));
#define TIMES(factor, words) ((factor) * (NAMED(Doubles))(words))

/* The same for rounded counts, whose one plane holds doubles. Each of two or more terms has a factor. */
TARGET static void NAMED(sum_rounded)(const Plane *planes, ptrdiff_t width, const CountTerm *terms,
                                      const double *factors, int count) {
    const Plane plane = *planes;
    const ptrdiff_t last = (width - 1) & -WORD_LANES;
    const Words lanes_inside_last = *(const Words *)(ones_then_zeros + PLANE_PADDING - (width - last));
    const CountTerm sum_so_far = {planes, 1, width, 0};
    for (int done = 0; done < count;) {
        /* A term that is lacking is the one before it again, times 0. */
        const double of_x = done == 0 ? factors[0] : 1;
        const Source x = NAMED(source_of)(done == 0 ? terms + done++ : &sum_so_far, 0);
        const double of_y = factors[done];
        const Source y = NAMED(source_of)(terms + done++, 0);
        const double of_z = done < count ? factors[done] : 0;
        const Source z = done < count ? NAMED(source_of)(terms + done++, 0) : y;

        ptrdiff_t all_whole = LATER_OF(NAMED(whole_from)(x, last), NAMED(whole_from)(y, last));
        all_whole = LATER_OF(all_whole, NAMED(whole_from)(z, last));
        ptrdiff_t place = plane.start;
        for (; place < all_whole; place += WORD_LANES) {
            WORDS_AT(plane.words + place) = (Words)(TIMES(of_x, WORDS_OF(x, place)) + TIMES(of_y, WORDS_OF(y, place)) +
                                                    TIMES(of_z, WORDS_OF(z, place)));
        }
        for (; place < last; place += WORD_LANES) {
            WORDS_AT(plane.words + place) =
                (Words)(TIMES(of_x, WHOLE_WORDS_OF(x, place)) + TIMES(of_y, WHOLE_WORDS_OF(y, place)) +
                        TIMES(of_z, WHOLE_WORDS_OF(z, place)));
        }
        WORDS_AT(plane.words + last) =
            lanes_inside_last & (Words)(TIMES(of_x, WORDS_OF(x, last)) + TIMES(of_y, WORDS_OF(y, last)) +
                                        TIMES(of_z, WORDS_OF(z, last)));
        NAMED(pad)(plane, last);
    }
}

/* For each limb from the second to one past the last: from where on it is not 0, once the one below has carried. */
TARGET static void NAMED(find_starts)(ptrdiff_t *starts, const CountTerm *full) {
    for (ptrdiff_t limb = 1; limb <= full->limbs; limb++) {
        const Source own = NAMED(source_of)(full, limb);
        const Source below = NAMED(source_of)(full, limb - 1);
        ptrdiff_t place = full->planes[limb - 1].start;
        if (limb < full->limbs && full->planes[limb].start < place) {
            place = full->planes[limb].start;
        }
        for (; place < full->width; place += WORD_LANES) {
            const Words carries = WORDS_OF(below, place) >> LIMB_BITS;
            const Words words = WORDS_OF(own, place) | carries;
            if (ANY_BITS(words)) {
                break;
            }
        }
        starts[limb] = place;
    }
}

/* Moves what each word holds past its limb into the limb above, and returns the bitwise OR of the new words. The
 * highest limb is done first, so the planes may be those of the full table itself. */
TARGET static uint64_t NAMED(carry_counts)(const Plane *planes, ptrdiff_t limbs, const CountTerm *full) {
    const ptrdiff_t last = (full->width - 1) & -WORD_LANES;
    const ptrdiff_t end = last + WORD_LANES;
    Words bits = {0};
    for (ptrdiff_t limb = limbs - 1; limb >= 0; limb--) {
        const Plane plane = planes[limb];
        const Source own = NAMED(source_of)(full, limb);
        const Source below = NAMED(source_of)(full, limb - 1);
        const ptrdiff_t both_whole = LATER_OF(NAMED(whole_from)(own, end), NAMED(whole_from)(below, end));
        ptrdiff_t place = plane.start;
        for (; place < both_whole; place += WORD_LANES) {
            const Words sum = (WORDS_OF(own, place) & LIMB_MASK) + (WORDS_OF(below, place) >> LIMB_BITS);
            WORDS_AT(plane.words + place) = sum;
            bits |= sum;
        }
        for (; place < end; place += WORD_LANES) {
            const Words sum = (WHOLE_WORDS_OF(own, place) & LIMB_MASK) + (WHOLE_WORDS_OF(below, place) >> LIMB_BITS);
            WORDS_AT(plane.words + place) = sum;
            bits |= sum;
        }
        NAMED(pad)(plane, last);
    }
    return NAMED(or_of_lanes)(&bits);
}

#undef TIMES
#undef WHOLE_WORDS_OF
#undef LATER_OF
#undef WORDS_OF
#undef WORDS_AT
#undef Source
#undef Words
#undef ANY_BITS
#undef NAMED
#undef WORD_LANES
