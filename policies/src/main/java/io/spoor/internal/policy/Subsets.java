package io.spoor.internal.policy;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lists subsets. */
final class Subsets {
  private Subsets() {}

  /** Returns the subsets of one size, lazily. Each keeps the order, and early items come first. */
  static Stream<List<Integer>> of(List<Integer> items, int size) {
    int[] first = IntStream.range(0, size).toArray();
    return Stream.iterate(
            Optional.of(first).filter(f -> size <= items.size()),
            Optional::isPresent,
            picks -> next(picks.orElseThrow(), items.size()))
        .map(picks -> Arrays.stream(picks.orElseThrow()).mapToObj(items::get).toList());
  }

  private static Optional<int[]> next(int[] picks, int count) {
    for (int i = picks.length - 1; i >= 0; i--) {
      if (picks[i] < count - picks.length + i) {
        int[] next = picks.clone();
        for (int j = i; j < next.length; j++) {
          next[j] = picks[i] + 1 + j - i;
        }
        return Optional.of(next);
      }
    }
    return Optional.empty();
  }
}
