/* This builds the kernels that label the matrix, for every instruction set.
 *
 * The kernels are written once, in label_rows.h and relax.h. Each section below defines the operations that they use,
 * and includes them again. A lane is one element of a vector, and lane 0 is the leftmost column. */
#include "label_types.h"

/* SIMD(name) picks the instruction set. */
#define LOAD(address) SIMD(load)(address)
#define STORE(address, value) SIMD(store)(address, value)
#define BROADCAST(value) SIMD(broadcast)(value) /* every lane gets the value */
#define MIN(left, right) SIMD(min)(left, right)
#define SUFFIX_MIN(value) SIMD(suffix_min)(value) /* each lane gets the least of itself and all later lanes */
#define NEXT_LANE(value, right) SIMD(next_lane)(value, right) /* each lane gets the next, with `right` following on */
#define LATER_LANE(value, right, lanes) SIMD(later_lane)(value, right, lanes) /* the same, for so many lanes on */
#define FIRST_LANE(value) SIMD(first_lane)(value) /* every lane gets the first */
#define ADD(left, right) SIMD(add)(left, right)
#define SUBTRACT(left, right) SIMD(subtract)(left, right)

/* Portable: vectors of one lane. */
#define portable_load(address) (*(address))
#define portable_store(address, value) (*(address) = (value))
#define portable_broadcast(value) ((LABEL)(value))
#define portable_add(left, right) ((left) + (right))
#define portable_subtract(left, right) ((left) - (right))
#define portable_min(left, right) ((left) < (right) ? (left) : (right))
#define portable_suffix_min(value) (value)
#define portable_next_lane(value, right) (right)
#define portable_first_lane(value) (value)

#define TARGET
#define SIMD(name) portable_##name
#define LANES 1
#define VECTOR LABEL

/* Without vectors, 16 bits are no quicker than 32. */
#define affine_row_16_portable NULL
#define two_piece_row_16_portable NULL
#define gene_row_16_portable NULL
#define striped_column_16_portable NULL
#define stripe_16_portable NULL

#define FOR_LANES(name) name##_32_portable
#define LABEL int32_t
#define INFINITE INFINITY_32
#include "label_rows.h"

#define FOR_LANES(name) name##_64_portable
#define LABEL int64_t
#define INFINITE INFINITY_64
#include "label_rows.h"

#define NAMED(name) name##_portable
#include "relax.h"

#undef TARGET
#undef SIMD
#undef LANES
#undef VECTOR

#if defined(__x86_64__)
#include <immintrin.h>

/* AVX2: eight labels at a time. */
#define TARGET __attribute__((target("avx2")))
#define SIMD(name) avx2_##name
#define LANES 8
#define VECTOR Labels8
typedef int32_t Labels8 __attribute__((vector_size(32)));

#define avx2_load(address) ((Labels8)_mm256_loadu_si256((const __m256i *)(address)))
#define avx2_store(address, value) _mm256_storeu_si256((__m256i *)(address), (__m256i)(value))
#define avx2_broadcast(value) ((Labels8)_mm256_set1_epi32((int32_t)(value)))
#define avx2_add portable_add
#define avx2_subtract portable_subtract
#define avx2_min(left, right) ((Labels8)_mm256_min_epi32((__m256i)(left), (__m256i)(right)))
#define avx2_next_half(value, right) _mm256_permute2x128_si256((__m256i)(value), (__m256i)(right), 0x21)
#define avx2_later_bytes(value, right, bytes)                                                       \
    ((bytes) < 16 ? _mm256_alignr_epi8(avx2_next_half(value, right), (__m256i)(value), (bytes) % 16) \
                  : _mm256_alignr_epi8((__m256i)(right), avx2_next_half(value, right), (bytes) % 16))
#define avx2_later_lane(value, right, lanes) ((Labels8)avx2_later_bytes(value, right, 4 * (lanes)))
#define avx2_first_lane(value) ((Labels8)_mm256_broadcastd_epi32(_mm256_castsi256_si128((__m256i)(value))))

TARGET static inline Labels8 avx2_next_lane(Labels8 labels, Labels8 right) {
    return (Labels8)_mm256_alignr_epi8(avx2_next_half(labels, right), (__m256i)labels, 4);
}

/* Each step doubles the number of later lanes that a lane has seen. */
TARGET static inline Labels8 avx2_suffix_min(Labels8 labels) {
    labels = avx2_min(labels, _mm256_shuffle_epi32((__m256i)labels, _MM_SHUFFLE(3, 3, 2, 1)));
    labels = avx2_min(labels, _mm256_shuffle_epi32((__m256i)labels, _MM_SHUFFLE(3, 2, 3, 2)));
    return avx2_min(labels, _mm256_permutevar8x32_epi32((__m256i)labels, _mm256_setr_epi32(4, 4, 4, 4, 4, 5, 6, 7)));
}

#define FOR_LANES(name) name##_32_avx2
#define LABEL int32_t
#define INFINITE INFINITY_32
#include "label_rows.h"

#define NAMED(name) name##_avx2
#include "relax.h"

#undef SIMD
#undef LANES
#undef VECTOR

/* The same for sixteen labels of 16 bits, whose sums saturate at "no path". */
#define SIMD(name) avx2_short_##name
#define LANES 16
#define VECTOR __m256i
#define avx2_short_load(address) _mm256_loadu_si256((const __m256i *)(address))
#define avx2_short_store(address, value) _mm256_storeu_si256((__m256i *)(address), value)
#define avx2_short_broadcast(value) _mm256_set1_epi16((int16_t)(value))
#define avx2_short_add _mm256_adds_epi16
#define avx2_short_subtract _mm256_subs_epi16
#define avx2_short_min _mm256_min_epi16
#define avx2_short_later_lane(value, right, lanes) avx2_later_bytes(value, right, 2 * (lanes))
#define avx2_short_first_lane(value) _mm256_broadcastw_epi16(_mm256_castsi256_si128(value))
#define avx2_short_next_lane(value, right) _mm256_alignr_epi8(avx2_next_half(value, right), value, 2)

TARGET static inline __m256i avx2_short_suffix_min(__m256i labels) {
    const __m256i beyond = _mm256_set1_epi16(INT16_MAX);
    labels = _mm256_min_epi16(labels, _mm256_alignr_epi8(beyond, labels, 2));
    labels = _mm256_min_epi16(labels, _mm256_alignr_epi8(beyond, labels, 4));
    labels = _mm256_min_epi16(labels, _mm256_alignr_epi8(beyond, labels, 8));
    return _mm256_min_epi16(labels, _mm256_shuffle_epi8(avx2_next_half(labels, beyond), _mm256_set1_epi16(0x0100)));
}

#define FOR_LANES(name) name##_16_avx2
#define LABEL int16_t
#define INFINITE INFINITY_16
#include "label_rows.h"

#undef TARGET
#undef SIMD
#undef LANES
#undef VECTOR

/* AVX-512: sixteen labels at a time. */
#define TARGET __attribute__((target("avx512f,avx512bw")))
#define SIMD(name) avx512_##name
#define LANES 16
#define VECTOR Labels16
typedef int32_t Labels16 __attribute__((vector_size(64)));

#define avx512_load(address) ((Labels16)_mm512_loadu_si512(address))
#define avx512_store(address, value) _mm512_storeu_si512(address, (__m512i)(value))
#define avx512_broadcast(value) ((Labels16)_mm512_set1_epi32((int32_t)(value)))
#define avx512_add portable_add
#define avx512_subtract portable_subtract
#define avx512_min(left, right) ((Labels16)_mm512_min_epi32((__m512i)(left), (__m512i)(right)))
#define avx512_next_lane(value, right) ((Labels16)_mm512_alignr_epi32((__m512i)(right), (__m512i)(value), 1))
#define avx512_later_lane(value, right, lanes) \
    ((Labels16)_mm512_alignr_epi32((__m512i)(right), (__m512i)(value), lanes))
#define avx512_first_lane(value) ((Labels16)_mm512_broadcastd_epi32(_mm512_castsi512_si128((__m512i)(value))))

TARGET static inline Labels16 avx512_suffix_min(Labels16 labels) {
    const __m512i beyond = _mm512_set1_epi32(INT32_MAX);
    labels = avx512_min(labels, _mm512_alignr_epi32(beyond, (__m512i)labels, 1));
    labels = avx512_min(labels, _mm512_alignr_epi32(beyond, (__m512i)labels, 2));
    labels = avx512_min(labels, _mm512_alignr_epi32(beyond, (__m512i)labels, 4));
    return avx512_min(labels, _mm512_alignr_epi32(beyond, (__m512i)labels, 8));
}

#define FOR_LANES(name) name##_32_avx512
#define LABEL int32_t
#define INFINITE INFINITY_32
#include "label_rows.h"

#define NAMED(name) name##_avx512
#include "relax.h"

#undef SIMD
#undef LANES
#undef VECTOR

/* The same for thirty-two labels of 16 bits. */
#define SIMD(name) avx512_short_##name
#define LANES 32
#define VECTOR __m512i
#define avx512_short_load _mm512_loadu_si512
#define avx512_short_store _mm512_storeu_si512
#define avx512_short_broadcast(value) _mm512_set1_epi16((int16_t)(value))
#define avx512_short_add _mm512_adds_epi16
#define avx512_short_subtract _mm512_subs_epi16
#define avx512_short_min _mm512_min_epi16
#define avx512_short_later_lane(value, right, lanes)                          \
    ((lanes) % 2 ? _mm512_alignr_epi8(_mm512_alignr_epi32(right, value, 4), value, 2 * (lanes) % 16) \
                 : _mm512_alignr_epi32(right, value, (lanes) / 2)) /* an odd number must be under 8 */
#define avx512_short_first_lane(value) _mm512_broadcastw_epi16(_mm512_castsi512_si128(value))

TARGET static inline __m512i avx512_short_next_lane(__m512i labels, __m512i right) {
    static const int16_t next[32] = {1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15, 16,
                                     17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32};
    return _mm512_permutex2var_epi16(labels, _mm512_loadu_si512(next), right);
}

TARGET static inline __m512i avx512_short_suffix_min(__m512i labels) {
    const __m512i beyond = _mm512_set1_epi16(INT16_MAX);
    labels = _mm512_min_epi16(labels, avx512_short_next_lane(labels, beyond));
    labels = _mm512_min_epi16(labels, _mm512_alignr_epi32(beyond, labels, 1));
    labels = _mm512_min_epi16(labels, _mm512_alignr_epi32(beyond, labels, 2));
    labels = _mm512_min_epi16(labels, _mm512_alignr_epi32(beyond, labels, 4));
    return _mm512_min_epi16(labels, _mm512_alignr_epi32(beyond, labels, 8));
}

#define FOR_LANES(name) name##_16_avx512
#define LABEL int16_t
#define INFINITE INFINITY_16
#include "label_rows.h"
#endif

#include "look_up.h"

#define ROW_KERNELS(name, set) {name##_16_##set, name##_32_##set, name##_64_portable}
#define COLUMN_KERNEL(bits, set) {striped_column_##bits##_##set, stripe_##bits##_##set}
#define KERNELS(set)                                       \
    {                                                      \
        .affine_row = ROW_KERNELS(affine_row, set),        \
        .two_piece_row = ROW_KERNELS(two_piece_row, set),  \
        .gene_row = ROW_KERNELS(gene_row, set),            \
        .column_for_16_bits = COLUMN_KERNEL(16, set),      \
        .column_for_32_bits = COLUMN_KERNEL(32, set),      \
        .column_for_64_bits = COLUMN_KERNEL(64, portable), \
        .look_up = look_up_##set,                          \
        .relax = relax_##set,                              \
    }

/* They are in the order of InstructionSet, in runtime/_vector.pxd. */
static const LabelKernels LABEL_KERNELS[] = {
    KERNELS(portable),
#if defined(__x86_64__)
    KERNELS(avx2),
    KERNELS(avx512),
#endif
};
