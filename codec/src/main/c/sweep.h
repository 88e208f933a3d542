/*
 * The loop of one pass, written once. It is included for each instruction set, after these are
 * defined:
 *
 *   NAME(f)       f with the instruction set's suffix
 *   TARGET        the function attribute that enables it
 *   VECTOR        its register type
 *   TABLE         the bytes that one matrix takes in the code
 *   NAME(apply)   returns the matrix in a table applied to each byte of a vector
 */

typedef VECTOR NAME(unaligned) __attribute__((aligned(1), may_alias));

/* Computes `width` vectors at one offset. Both counts are constants, so sums stay in registers. */
TARGET INLINE void NAME(step)(const struct pass *pass, uint8_t *const *in, uint8_t *const *out,
                              size_t at, const int outputs, const int width) {
  VECTOR sum[MAX_OUTPUTS][2] = {0};
  const uint8_t *table = pass->tables;
  const int inputs = pass->inputs;
  for (int i = 0; i < inputs; i++, table += outputs * TABLE) {
    const NAME(unaligned) *source = (const NAME(unaligned) *)(in[i] + at);
    UNROLL for (int v = 0; v < width; v++) {
      VECTOR x = source[v];
      if (v * sizeof x % CACHE_LINE == 0) {
        __builtin_prefetch((const uint8_t *)(source + v) + PREFETCH);
      }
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
  for (; at + 2 * sizeof(VECTOR) <= to; at += 2 * sizeof(VECTOR)) {
    NAME(step)(&pass, pass.in, pass.out, at, outputs, 2);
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
