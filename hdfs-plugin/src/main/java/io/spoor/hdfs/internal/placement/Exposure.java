package io.spoor.hdfs.internal.placement;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * What one group can take.
 *
 * @param spare how many more blocks it can lose; negative if it cannot be read
 * @param fatalRack a rack whose loss would destroy it, if it can be read now
 * @param paired whether some DataNode has two of its blocks
 */
public record Exposure(int spare, Optional<String> fatalRack, boolean paired) {
  /** Where one copy of a block is. */
  public record Place(int index, String node, String rack) {}

  /** Judges the copies of a group of which so many different blocks are needed. */
  public static Exposure of(List<Place> places, int needed) {
    int spare = blocks(places, place -> true) - needed;
    Optional<String> fatal =
        places.stream()
            .map(Place::rack)
            .distinct()
            .filter(
                rack -> spare >= 0 && blocks(places, place -> !place.rack.equals(rack)) < needed)
            .findFirst();
    Map<String, Integer> held = new HashMap<>();
    boolean paired =
        places.stream()
            .anyMatch(
                place -> held.computeIfAbsent(place.node, first -> place.index) != place.index);
    return new Exposure(spare, fatal, paired);
  }

  private static int blocks(List<Place> places, Predicate<Place> counted) {
    return Integer.bitCount(
        places.stream()
            .filter(counted)
            .mapToInt(place -> 1 << place.index)
            .reduce(0, (a, b) -> a | b));
  }
}
