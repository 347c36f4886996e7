/* Builds each kernel for every instruction set, and says which sets this processor has. */
#include <string.h>

#include "vector_types.h"

/* The operations are spelled once; SIMD(name) picks the instruction set. */
#define LOAD(address) SIMD(load)(address)
#define STORE(address, value) SIMD(store)(address, value)
#define SPREAD(value) SIMD(spread)(value)
#define MIN(left, right) SIMD(min)(left, right)
#define SUFFIX_MIN(value) SIMD(suffix_min)(value)
#define NEXT_LANE(value) SIMD(next_lane)(value) /* the last lane gets "no path" */
#define FIRST_LANE(value) SIMD(first_lane)(value)
#define ADD(left, right) ((left) + (right))
#define SUBTRACT(left, right) ((left) - (right))

/* Portable: vectors of one lane. */
#define portable_load(address) (*(address))
#define portable_store(address, value) (*(address) = (value))
#define portable_spread(value) ((LABEL)(value))
#define portable_min(left, right) ((left) < (right) ? (left) : (right))
#define portable_suffix_min(value) (value)
#define portable_next_lane(value) ((LABEL)INFINITE)
#define portable_first_lane(value) (value)

#define TARGET
#define SIMD(name) portable_##name
#define LANES 1
#define VECTOR LABEL

#define LABEL_ROW label_row_portable
#define LABEL int32_t
#define INFINITE NARROW_INFINITY
#include "label_row.h"

#define LABEL_ROW label_row_wide
#define LABEL int64_t
#define INFINITE WIDE_INFINITY
#include "label_row.h"

#define NAMED(name) name##_portable
#define WORD_LANES 2
#include "word_loops.h"

#undef TARGET
#undef SIMD
#undef LANES
#undef VECTOR

#if defined(__x86_64__)
#include <immintrin.h>

/* AVX2: eight labels or four words at a time. */
#define TARGET __attribute__((target("avx2")))
#define SIMD(name) avx2_##name
#define LANES 8
#define VECTOR Labels8
typedef int32_t Labels8 __attribute__((vector_size(32)));

#define avx2_load(address) ((Labels8)_mm256_loadu_si256((const __m256i *)(address)))
#define avx2_store(address, value) _mm256_storeu_si256((__m256i *)(address), (__m256i)(value))
#define avx2_spread(value) ((Labels8)_mm256_set1_epi32((int32_t)(value)))
#define avx2_min(left, right) ((Labels8)_mm256_min_epi32((__m256i)(left), (__m256i)(right)))
#define avx2_next_lane(value) \
    ((Labels8)_mm256_blend_epi32(_mm256_permutevar8x32_epi32((__m256i)(value), _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 7)), \
                                 _mm256_set1_epi32(INT32_MAX), 0x80))
#define avx2_first_lane(value) ((Labels8)_mm256_broadcastd_epi32(_mm256_castsi256_si128((__m256i)(value))))

TARGET static inline Labels8 avx2_suffix_min(Labels8 labels) {
    labels = avx2_min(labels, _mm256_shuffle_epi32((__m256i)labels, _MM_SHUFFLE(3, 3, 2, 1)));
    labels = avx2_min(labels, _mm256_shuffle_epi32((__m256i)labels, _MM_SHUFFLE(3, 2, 3, 2)));
    return avx2_min(labels, _mm256_permutevar8x32_epi32((__m256i)labels, _mm256_setr_epi32(4, 4, 4, 4, 4, 5, 6, 7)));
}

#define LABEL_ROW label_row_avx2
#define LABEL int32_t
#define INFINITE NARROW_INFINITY
#include "label_row.h"

#define NAMED(name) name##_avx2
#define WORD_LANES 4
#include "word_loops.h"

#undef TARGET
#undef SIMD
#undef LANES
#undef VECTOR

/* AVX-512: sixteen labels or eight words at a time. */
#define TARGET __attribute__((target("avx512f")))
#define SIMD(name) avx512_##name
#define LANES 16
#define VECTOR Labels16
typedef int32_t Labels16 __attribute__((vector_size(64)));

#define avx512_load(address) ((Labels16)_mm512_loadu_si512(address))
#define avx512_store(address, value) _mm512_storeu_si512(address, (__m512i)(value))
#define avx512_spread(value) ((Labels16)_mm512_set1_epi32((int32_t)(value)))
#define avx512_min(left, right) ((Labels16)_mm512_min_epi32((__m512i)(left), (__m512i)(right)))
#define avx512_next_lane(value) ((Labels16)_mm512_alignr_epi32(_mm512_set1_epi32(INT32_MAX), (__m512i)(value), 1))
#define avx512_first_lane(value) ((Labels16)_mm512_broadcastd_epi32(_mm512_castsi512_si128((__m512i)(value))))

TARGET static inline Labels16 avx512_suffix_min(Labels16 labels) {
    const __m512i beyond = _mm512_set1_epi32(INT32_MAX);
    labels = avx512_min(labels, _mm512_alignr_epi32(beyond, (__m512i)labels, 1));
    labels = avx512_min(labels, _mm512_alignr_epi32(beyond, (__m512i)labels, 2));
    labels = avx512_min(labels, _mm512_alignr_epi32(beyond, (__m512i)labels, 4));
    return avx512_min(labels, _mm512_alignr_epi32(beyond, (__m512i)labels, 8));
}

#define LABEL_ROW label_row_avx512
#define LABEL int32_t
#define INFINITE NARROW_INFINITY
#include "label_row.h"

#define NAMED(name) name##_avx512
#define WORD_LANES 8
#include "word_loops.h"
#endif

/* The kernels of the named instruction set, or NULL if this processor lacks it. */
static const Kernels *find_kernels(const char *name) {
#if defined(__x86_64__)
    static const Kernels avx512 = {label_row_avx512, label_row_wide, relax_avx512, sum_counts_avx512};
    static const Kernels avx2 = {label_row_avx2, label_row_wide, relax_avx2, sum_counts_avx2};
    if (strcmp(name, "avx512") == 0 && __builtin_cpu_supports("avx512f")) return &avx512;
    if (strcmp(name, "avx2") == 0 && __builtin_cpu_supports("avx2")) return &avx2;
#endif
    static const Kernels portable = {label_row_portable, label_row_wide, relax_portable, sum_counts_portable};
    return strcmp(name, "portable") == 0 ? &portable : NULL;
}
