/*
 * out[o] = XOR over i of M[i][o] * in[i], for 8x8 bit matrices M: the native side of
 * NativeKernel.java. Java has checked every argument. This file calls no library, not even libc.
 */
#include <cpuid.h>
#include <immintrin.h>
#include <jni.h>
#include <stddef.h>
#include <stdint.h>

/* The limits of Transform.java and Pass.java, and the ids of NativeKernel.java. */
enum { MAX_BUFFERS = 1024, MAX_SLICES = 4096, MAX_OUTPUTS = 4 };
enum { GFNI512, GFNI256, AVX2 };

/* A pass reads more streams than the hardware prefetches well. Prefetching never faults. */
enum { CACHE_LINE = 64, PREFETCH = 1024 };

#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 4")

typedef int32_t unaligned32 __attribute__((aligned(1), may_alias));
typedef int64_t unaligned64 __attribute__((aligned(1), may_alias));

struct pass {
  int inputs, outputs;
  uint8_t *const *in, *const *out;
  const uint8_t *tables;
};

/* Volatile, or the compiler turns the loop into a call of memcpy. */
static void copy(volatile uint8_t *to, const uint8_t *from, size_t length) {
  for (size_t i = 0; i < length; i++) to[i] = from[i];
}

#define NAME(f) f##_gfni512
#define TARGET __attribute__((target("gfni,avx512f,avx512bw")))
#define VECTOR __m512i
#define TABLE 8
TARGET INLINE VECTOR NAME(apply)(VECTOR x, const uint8_t *table) {
  return _mm512_gf2p8affine_epi64_epi8(x, _mm512_set1_epi64(*(const unaligned64 *)table), 0);
}
#include "sweep.h"

#define NAME(f) f##_gfni256
#define TARGET __attribute__((target("gfni,avx2")))
#define VECTOR __m256i
#define TABLE 8
TARGET INLINE VECTOR NAME(apply)(VECTOR x, const uint8_t *table) {
  return _mm256_gf2p8affine_epi64_epi8(x, _mm256_set1_epi64x(*(const unaligned64 *)table), 0);
}
#include "sweep.h"

#define NAME(f) f##_avx2
#define TARGET __attribute__((target("avx2")))
#define VECTOR __m256i
#define TABLE 32
TARGET INLINE VECTOR NAME(apply)(VECTOR x, const uint8_t *table) {
  VECTOR nibble = _mm256_set1_epi8(0x0F);
  VECTOR low = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
  VECTOR high = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)(table + 16)));
  return _mm256_shuffle_epi8(low, x & nibble) ^
         _mm256_shuffle_epi8(high, _mm256_srli_epi16(x, 4) & nibble);
}
#include "sweep.h"

/*
 * The code is a count of passes, then for each: its counts of inputs and outputs, those slices as
 * buffer << 16 | index, and a table for each input and output. Counts and slices are 32 bits wide.
 */
static void run_code(int id, const uint8_t *code, uint8_t *const *buffers, size_t slice_length,
                     size_t from, size_t to) {
  uint8_t *slices[MAX_SLICES];
  int passes = *(const unaligned32 *)code;
  code += 4;
  while (passes-- > 0) {
    const unaligned32 *words = (const unaligned32 *)code;
    int inputs = words[0], outputs = words[1];
    for (int i = 0; i < inputs + outputs; i++) {
      slices[i] = buffers[words[2 + i] >> 16] + (words[2 + i] & 0xFFFF) * slice_length;
    }
    struct pass pass = {inputs, outputs, slices, slices + inputs,
                        (const uint8_t *)(words + 2 + inputs + outputs)};
    (id == GFNI512 ? sweep_gfni512 : id == GFNI256 ? sweep_gfni256 : sweep_avx2)(&pass, from, to);
    code = pass.tables + (size_t)inputs * outputs * (id == AVX2 ? 32 : 8);
  }
}

JNIEXPORT jboolean JNICALL Java_io_spoor_codec_kernel_NativeKernel_execute(
    JNIEnv *env, jclass type, jint id, jobject code, jobjectArray memory, jintArray offset_array,
    jint slice_length, jint from, jint to, jint tile) {
  (void)type;
  jobject objects[MAX_BUFFERS];
  jint offsets[MAX_BUFFERS];
  uint8_t *buffers[MAX_BUFFERS];
  const uint8_t *instructions = (*env)->GetDirectBufferAddress(env, code);
  jsize count = (*env)->GetArrayLength(env, memory);
  if (!instructions || (*env)->EnsureLocalCapacity(env, count) != 0) return JNI_FALSE;
  (*env)->GetIntArrayRegion(env, offset_array, 0, count, offsets);
  for (jsize i = 0; i < count; i++) {
    objects[i] = (*env)->GetObjectArrayElement(env, memory, i);
    buffers[i] = offsets[i] < 0 ? (*env)->GetDirectBufferAddress(env, objects[i]) : NULL;
    if (offsets[i] < 0 && !buffers[i] && (*env)->GetDirectBufferCapacity(env, objects[i]) != 0) {
      return JNI_FALSE;
    }
  }

  /* HotSpot pins in place. No other JNI call is allowed until the arrays are released. */
  jsize ready = 0;
  for (; ready < count; ready++) {
    if (offsets[ready] < 0) continue;
    uint8_t *array = (*env)->GetPrimitiveArrayCritical(env, objects[ready], NULL);
    if (!array) break;
    buffers[ready] = array + offsets[ready];
  }
  for (size_t at = from; ready == count && at < (size_t)to; at += tile) {
    size_t end = at + tile < (size_t)to ? at + tile : (size_t)to;
    run_code(id, instructions, buffers, slice_length, at, end);
  }
  for (jsize i = ready - 1; i >= 0; i--) {
    if (offsets[i] < 0) continue;
    (*env)->ReleasePrimitiveArrayCritical(env, objects[i], buffers[i] - offsets[i], 0);
  }
  return ready == count;
}

JNIEXPORT jboolean JNICALL Java_io_spoor_codec_kernel_NativeKernel_supports(JNIEnv *env,
                                                                            jclass type, jint id) {
  (void)env, (void)type;
  unsigned a, b, c, d, saved;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) || !(c & bit_AVX)) return JNI_FALSE;
  /* The processor having the registers is not enough: the operating system must save them. */
  __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  if (!__get_cpuid_count(7, 0, &a, &b, &c, &d)) return JNI_FALSE;
  int avx2 = (saved & 0x06) == 0x06 && (b & bit_AVX2);
  int avx512 = (saved & 0xE6) == 0xE6 && (b & bit_AVX512F) && (b & bit_AVX512BW);
  return avx2 && (id == AVX2 || ((c & bit_GFNI) && (id == GFNI256 || avx512)));
}
