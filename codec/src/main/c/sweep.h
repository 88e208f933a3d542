/*
 * The loop of one pass, written once. It is included for each instruction set, after these are
 * defined:
 *
 *   NAME(f)       f with the instruction set's suffix
 *   TARGET        the function attribute that enables it
 *   VECTOR        its register type
 *   TABLE         the bytes that one matrix takes in the code
 *   WIDTH         the vectors that a step computes for each of one or two outputs
 *   PREFETCH      how far ahead to fetch, since a pass reads more streams than the hardware follows
 *   NAME(apply)   returns the matrix in a table applied to each byte of a vector
 *
 * A set that looks nibbles up also defines NIBBLES, and NAME(low) and NAME(high), the two halves
 * of NAME(apply).
 */

typedef VECTOR NAME(unaligned) __attribute__((aligned(1), may_alias));

/* Returns vector v from an address. Prefetching never faults. */
TARGET INLINE VECTOR NAME(load)(const uint8_t *from, const int v) {
  const NAME(unaligned) *source = (const NAME(unaligned) *)from + v;
  if (v * sizeof(VECTOR) % CACHE_LINE == 0) __builtin_prefetch((const uint8_t *)source + PREFETCH);
  return *source;
}

/* Computes `width` vectors at one offset. Both counts are constants, so sums stay in registers. */
TARGET INLINE void NAME(step)(const struct pass *pass, uint8_t *const *in, uint8_t *const *out,
                              size_t at, const int outputs, const int width) {
  VECTOR sum[MAX_OUTPUTS][MAX_WIDTH] = {0};
  const uint8_t *table = pass->tables;
  const int inputs = pass->inputs;
  int i = 0;
#ifdef NIBBLES
  /* A projection of four bits is such an input, and costs half the look-ups. */
  for (; outputs == 2 && i < pass->halved; i++, table += 2 * TABLE) {
    UNROLL for (int v = 0; v < width; v++) {
      VECTOR x = NAME(load)(in[i] + at, v);
      sum[0][v] ^= NAME(low)(x, table);
      sum[1][v] ^= NAME(high)(x, table + TABLE);
    }
  }
#endif
  for (; i < inputs; i++, table += outputs * TABLE) {
    UNROLL for (int v = 0; v < width; v++) {
      VECTOR x = NAME(load)(in[i] + at, v);
      UNROLL for (int o = 0; o < outputs; o++) sum[o][v] ^= NAME(apply)(x, table + o * TABLE);
    }
  }
  UNROLL for (int o = 0; o < outputs; o++) {
    UNROLL for (int v = 0; v < width; v++) ((NAME(unaligned) *)(out[o] + at))[v] = sum[o][v];
  }
}

/* Computes the last bytes, fewer than a vector, touching nothing past them. */
TARGET static void NAME(tail)(const struct pass *pass, size_t at, size_t length) {
  VECTOR sum[MAX_OUTPUTS] = {0};
  const uint8_t *table = pass->tables;
  for (int i = 0; i < pass->inputs; i++) {
    VECTOR x = {0};
    copy((uint8_t *)&x, pass->in[i] + at, length);
    for (int o = 0; o < pass->outputs; o++, table += TABLE) sum[o] ^= NAME(apply)(x, table);
  }
  for (int o = 0; o < pass->outputs; o++) copy(pass->out[o] + at, (uint8_t *)&sum[o], length);
}

TARGET INLINE size_t NAME(steps)(const struct pass *shared, size_t at, size_t to,
                                 const int outputs) {
  const struct pass pass = *shared; /* A copy, which the stores cannot alias. */
  const int width = outputs <= 2 ? WIDTH : 2;
  for (; at + width * sizeof(VECTOR) <= to; at += width * sizeof(VECTOR)) {
    NAME(step)(&pass, pass.in, pass.out, at, outputs, width);
  }
  for (; at + sizeof(VECTOR) <= to; at += sizeof(VECTOR)) {
    NAME(step)(&pass, pass.in, pass.out, at, outputs, 1);
  }
  return at;
}

TARGET static void NAME(sweep)(const struct pass *pass, size_t at, size_t to) {
  switch (pass->outputs) {
    case 1: at = NAME(steps)(pass, at, to, 1); break;
    case 2: at = NAME(steps)(pass, at, to, 2); break;
    case 3: at = NAME(steps)(pass, at, to, 3); break;
    default: at = NAME(steps)(pass, at, to, 4); break;
  }
  if (at < to) NAME(tail)(pass, at, to - at);
}

#undef NAME
#undef TARGET
#undef VECTOR
#undef TABLE
#undef WIDTH
#undef PREFETCH
#undef NIBBLES
