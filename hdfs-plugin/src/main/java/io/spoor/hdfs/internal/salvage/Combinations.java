package io.spoor.hdfs.internal.salvage;

import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The ways to take one reading for each group of a file, the cheapest first. Each group's readings
 * are sorted.
 */
final class Combinations {
  private final List<List<GroupReading>> groups;
  private final PriorityQueue<Pick> next =
      new PriorityQueue<>(Comparator.comparingLong(Pick::cost).thenComparingLong(Pick::serial));
  private long serial;

  /**
   * The groups that do not take their first reading. Only those from the last on may move further,
   * so no pick comes twice.
   */
  private record Pick(NavigableMap<Integer, Integer> ranks, long cost, long serial) {}

  Combinations(List<List<GroupReading>> groups) {
    this.groups = groups;
    next.add(new Pick(new TreeMap<>(), 0, 0));
  }

  /** Returns how many there are, or the largest int. */
  int count() {
    return (int)
        groups.stream()
            .mapToLong(List::size)
            .reduce(1, (a, b) -> Math.min(Integer.MAX_VALUE, a * b));
  }

  List<GroupReading> next() {
    Pick pick = next.remove();
    for (int group = pick.ranks.isEmpty() ? 0 : pick.ranks.lastKey();
        group < groups.size();
        group++) {
      List<GroupReading> own = groups.get(group);
      int rank = pick.ranks.getOrDefault(group, 0) + 1;
      if (rank < own.size()) {
        NavigableMap<Integer, Integer> ranks = new TreeMap<>(pick.ranks);
        ranks.put(group, rank);
        next.add(
            new Pick(ranks, pick.cost + own.get(rank).cost() - own.get(rank - 1).cost(), ++serial));
      }
    }
    return IntStream.range(0, groups.size())
        .mapToObj(group -> groups.get(group).get(pick.ranks.getOrDefault(group, 0)))
        .toList();
  }
}
