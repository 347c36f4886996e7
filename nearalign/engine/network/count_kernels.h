/* This builds the kernels of count_loops.h for every instruction set. */
#include "count_types.h"

/* A load from inside this masks the first lanes of a vector, or gives all zeros. */
static const uint64_t ones_then_zeros[2 * PLANE_PADDING] __attribute__((aligned(64))) = {
    UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};

#define TARGET
#define NAMED(name) name##_portable
#define WORD_LANES 2
#define ANY_BITS(words) ((words)[0] | (words)[1])
#include "count_loops.h"
#undef TARGET

#if defined(__x86_64__)
#include <immintrin.h>

#define TARGET __attribute__((target("avx2")))
#define NAMED(name) name##_avx2
#define WORD_LANES 4
#define ANY_BITS(words) !_mm256_testz_si256((__m256i)(words), (__m256i)(words))
#include "count_loops.h"
#undef TARGET

#define TARGET __attribute__((target("avx512f,avx512bw")))
#define NAMED(name) name##_avx512
#define WORD_LANES 8
#define ANY_BITS(words) _mm512_test_epi64_mask((__m512i)(words), (__m512i)(words))
#include "count_loops.h"
#undef TARGET
#endif

#define KERNELS(set) {sum_counts_##set, sum_rounded_##set, find_starts_##set, carry_counts_##set}

/* They are in the order of InstructionSet, in runtime/_vector.pxd. */
static const CountKernels COUNT_KERNELS[] = {
    KERNELS(portable),
#if defined(__x86_64__)
    KERNELS(avx2),
    KERNELS(avx512),
#endif
};
