/* NEON, which every aarch64 processor has. */
#include <arm_neon.h>

#define NAME(f) f##_neon
#define TARGET
#define VECTOR uint8x16_t
#define TABLE 32
#define WIDTH 4
#define PREFETCH 1024
#define NIBBLES
INLINE VECTOR NAME(low)(VECTOR x, const uint8_t *table) {
  return vqtbl1q_u8(vld1q_u8(table), x & 0x0F);
}
INLINE VECTOR NAME(high)(VECTOR x, const uint8_t *table) {
  return vqtbl1q_u8(vld1q_u8(table + 16), vshrq_n_u8(x, 4));
}
INLINE VECTOR NAME(apply)(VECTOR x, const uint8_t *table) {
  return NAME(low)(x, table) ^ NAME(high)(x, table);
}
#include "sweep.h"

static void sweep(int id, const struct pass *pass, size_t from, size_t to) {
  (void)id;
  sweep_neon(pass, from, to);
}

static int supports(int id) { return id == NEON; }
