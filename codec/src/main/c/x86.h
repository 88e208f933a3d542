/* The instruction sets of x86-64. */
#include <cpuid.h>
#include <immintrin.h>

#define NAME(f) f##_gfni512
#define TARGET __attribute__((target("gfni,avx512f,avx512bw")))
#define VECTOR __m512i
#define TABLE 8
#define WIDTH 2
#define PREFETCH 1024
TARGET INLINE VECTOR NAME(apply)(VECTOR x, const uint8_t *table) {
  return _mm512_gf2p8affine_epi64_epi8(x, _mm512_set1_epi64(*(const unaligned64 *)table), 0);
}
#include "sweep.h"

#define NAME(f) f##_gfni256
#define TARGET __attribute__((target("gfni,avx2")))
#define VECTOR __m256i
#define TABLE 8
#define WIDTH 2
#define PREFETCH 1024
TARGET INLINE VECTOR NAME(apply)(VECTOR x, const uint8_t *table) {
  return _mm256_gf2p8affine_epi64_epi8(x, _mm256_set1_epi64x(*(const unaligned64 *)table), 0);
}
#include "sweep.h"

#define NAME(f) f##_avx2
#define TARGET __attribute__((target("avx2")))
#define VECTOR __m256i
#define TABLE 32
#define WIDTH 4
#define PREFETCH 256
#define NIBBLES
TARGET INLINE VECTOR NAME(low)(VECTOR x, const uint8_t *table) {
  VECTOR images = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
  return _mm256_shuffle_epi8(images, x & _mm256_set1_epi8(0x0F));
}
TARGET INLINE VECTOR NAME(high)(VECTOR x, const uint8_t *table) {
  return NAME(low)(_mm256_srli_epi16(x, 4), table + 16);
}
TARGET INLINE VECTOR NAME(apply)(VECTOR x, const uint8_t *table) {
  return NAME(low)(x, table) ^ NAME(high)(x, table);
}
#include "sweep.h"

static void sweep(int id, const struct pass *pass, size_t from, size_t to) {
  (id == GFNI512 ? sweep_gfni512 : id == GFNI256 ? sweep_gfni256 : sweep_avx2)(pass, from, to);
}

static int supports(int id) {
  unsigned a, b, c, d, saved;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) || !(c & bit_AVX)) return 0;
  /* The processor having the registers is not enough: the operating system must save them. */
  __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  if (!__get_cpuid_count(7, 0, &a, &b, &c, &d)) return 0;
  int avx2 = (saved & 0x06) == 0x06 && (b & bit_AVX2);
  int avx512 = (saved & 0xE6) == 0xE6 && (b & bit_AVX512F) && (b & bit_AVX512BW);
  int gfni = avx2 && (c & bit_GFNI);
  return id == GFNI512 ? gfni && avx512 : id == GFNI256 ? gfni : id == AVX2 && avx2;
}
