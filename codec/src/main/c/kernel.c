/*
 * out[o] = XOR over i of M[i][o] * in[i], for 8x8 bit matrices M: the native side of
 * NativeKernel.java. Java has checked every argument. This file calls no library, not even libc.
 */
#include <jni.h>
#include <stddef.h>
#include <stdint.h>

/* The limits of Transform.java and Pass.java, and the ids of NativeKernel.java. */
enum { MAX_BUFFERS = 1024, MAX_SLICES = 4096, MAX_OUTPUTS = 4 };
enum { GFNI512, GFNI256, AVX2, NEON };

enum { CACHE_LINE = 64, MAX_WIDTH = 4 };

#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 4")

typedef int32_t unaligned32 __attribute__((aligned(1), may_alias));
typedef int64_t unaligned64 __attribute__((aligned(1), may_alias));

/* Of each of the first `halved` inputs, output 0 takes only the low nibble, and 1 only the high. */
struct pass {
  int inputs, outputs, halved;
  uint8_t *const *in, *const *out;
  const uint8_t *tables;
};

/* Volatile, or the compiler turns the loop into a call of memcpy. */
static void copy(volatile uint8_t *to, const uint8_t *from, size_t length) {
  for (size_t i = 0; i < length; i++) to[i] = from[i];
}

/* Each defines sweep and supports. */
#ifdef __aarch64__
#include "arm.h"
#else
#include "x86.h"
#endif

/*
 * The code is a count of passes, then for each: its three counts, the slices of its inputs and
 * outputs as buffer << 16 | index, and a table for each input and output. Counts and slices are 32
 * bits wide.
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
      slices[i] = buffers[words[3 + i] >> 16] + (words[3 + i] & 0xFFFF) * slice_length;
    }
    struct pass pass = {inputs, outputs, words[2], slices, slices + inputs,
                        (const uint8_t *)(words + 3 + inputs + outputs)};
    sweep(id, &pass, from, to);
    code = pass.tables + (size_t)inputs * outputs * (id >= AVX2 ? 32 : 8);
  }
}

JNIEXPORT jboolean JNICALL Java_io_spoor_internal_codec_kernel_NativeKernel_execute(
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

JNIEXPORT jboolean JNICALL Java_io_spoor_internal_codec_kernel_NativeKernel_supports(JNIEnv *env,
                                                                            jclass type, jint id) {
  (void)env, (void)type;
  return supports(id);
}
