package io.spoor.internal.policy;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lists subsets. */
final class Subsets {
  private Subsets() {}

  /** Returns the subsets of one size, lazily. Each keeps the order, and early items come first. */
  static Stream<List<Integer>> of(List<Integer> items, int size) {
    return Stream.iterate(IntStream.range(0, size).toArray(), picks -> next(picks, items.size()))
        .limit(count(items.size(), size))
        .map(picks -> Arrays.stream(picks).mapToObj(items::get).toList());
  }

  static long count(int all, int size) {
    return size == 0 ? 1 : count(all - 1, size - 1) * all / size;
  }

  /** Moves the last pick that can move, and puts the later ones right behind it. */
  private static int[] next(int[] picks, int all) {
    int last =
        IntStream.range(0, picks.length)
            .filter(i -> picks[i] < all - picks.length + i)
            .max()
            .orElseThrow();
    return IntStream.range(0, picks.length)
        .map(i -> i < last ? picks[i] : picks[last] + 1 + i - last)
        .toArray();
  }
}
