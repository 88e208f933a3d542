package io.spoor.internal.codec.kernel;

import io.spoor.internal.codec.kernel.Transform.Slice;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * One sweep of the native kernel: it reads each input slice once and fills up to four output
 * slices.
 *
 * @param matrices for each input, the matrix of each output
 * @param halved how many of the first inputs give their low nibbles only to the first of two
 *     outputs, and their high nibbles only to the second
 */
record Pass(List<Slice> inputs, List<Slice> outputs, List<BitMatrix> matrices, int halved) {
  static final int MAX_OUTPUTS = 4;

  /** What reading an input slice costs, where applying one matrix to it costs 1. */
  private static final int READ_COST = 2;

  private static final long LOW_NIBBLES = 0x0F0F0F0F0F0F0F0FL;

  /**
   * Cuts a transform into the cheapest passes. Outputs in one pass share the reads, but each pays
   * for every input of the pass, also where its own matrix is zero.
   */
  static List<Pass> split(Transform transform) {
    int count = transform.outputSlices().size();
    long[] cost = new long[count + 1];
    int[] end = new int[count];
    for (int from = count - 1; from >= 0; from--) {
      Set<Slice> read = new HashSet<>();
      cost[from] = Long.MAX_VALUE;
      for (int to = from + 1; to <= Math.min(count, from + MAX_OUTPUTS); to++) {
        read.addAll(transform.terms(to - 1).keySet());
        long total = cost[to] + (long) read.size() * (READ_COST + to - from);
        if (total <= cost[from]) {
          cost[from] = total;
          end[from] = to;
        }
      }
    }
    List<Pass> passes = new ArrayList<>();
    for (int from = 0; from < count; from = end[from]) {
      passes.add(of(transform, from, end[from]));
    }
    return passes;
  }

  private static Pass of(Transform transform, int from, int to) {
    Set<Slice> read = new LinkedHashSet<>();
    for (int out = from; out < to; out++) {
      read.addAll(transform.terms(out).keySet());
    }
    List<Slice> inputs = new ArrayList<>();
    int halved = 0;
    for (Slice input : read) {
      boolean halves =
          to - from == 2
              && (transform.terms(from).getOrDefault(input, BitMatrix.ZERO).rows() & ~LOW_NIBBLES)
                  == 0
              && (transform.terms(from + 1).getOrDefault(input, BitMatrix.ZERO).rows()
                      & LOW_NIBBLES)
                  == 0;
      inputs.add(halves ? halved++ : inputs.size(), input);
    }
    List<BitMatrix> matrices = new ArrayList<>();
    for (Slice input : inputs) {
      for (int out = from; out < to; out++) {
        matrices.add(transform.terms(out).getOrDefault(input, BitMatrix.ZERO));
      }
    }
    return new Pass(inputs, transform.outputSlices().subList(from, to), matrices, halved);
  }
}
