package io.spoor.internal.policy;

import io.spoor.internal.planner.Route;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where the blocks are.
 *
 * @param names the rack of each helper; one that is not listed shares the rebuilder's
 * @param home the rebuilder's rack
 */
public record Racks(Map<Integer, String> names, String home) {
  /** No topology: everything is in one rack. */
  public static final Racks NONE = new Racks(Map.of(), "");

  /** Copies the map. */
  public Racks {
    names = Map.copyOf(names);
  }

  /** Returns the bits for a byte position that pass between racks on a route. */
  public double crossBits(Route route) {
    return route.bits(this::crosses);
  }

  /** Returns the bits for a byte position that enter the rebuilder's rack on a route. */
  public double enteringBits(Route route) {
    return route.bits((from, to) -> isFar(from) && !isFar(to));
  }

  /** Tells whether a party is in another rack than the rebuilder. */
  public boolean isFar(int party) {
    return !of(party).equals(home);
  }

  boolean crosses(int from, int to) {
    return !of(from).equals(of(to));
  }

  String of(int party) {
    return names.getOrDefault(party, home);
  }

  /** Returns the helpers in the rebuilder's rack, and then whole racks, the fullest first. */
  List<Integer> nearestFirst(List<Integer> helpers) {
    return Stream.concat(
            helpers.stream().filter(helper -> !isFar(helper)),
            away(helpers).stream().flatMap(List::stream))
        .toList();
  }

  /** Returns the helpers of each other rack, the fullest rack first. */
  List<List<Integer>> away(List<Integer> helpers) {
    if (Collections.frequency(names.values(), home) == names.size()) {
      return List.of();
    }
    return helpers.stream()
        .filter(this::isFar)
        .collect(Collectors.groupingBy(this::of, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .sorted(Comparator.comparingInt(rack -> -rack.size()))
        .toList();
  }
}
