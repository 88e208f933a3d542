package io.spoor.policy;

import io.spoor.planner.Plan;
import io.spoor.planner.Projection;
import io.spoor.planner.Route;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Lays a plan out for an objective, never letting it cost more bits than conventional repair. */
final class Routes {
  private Routes() {}

  /**
   * Lets the helpers take turns: for each chunk, one gathers the others' projections, rebuilds it,
   * and sends it on. That helper's own projection no longer travels, but the rebuilt bytes do. With
   * several lost blocks that can cost more than conventional repair. Then some chunks go straight
   * to the rebuilder, as many as bring the mean down again.
   */
  static Route dealt(Plan plan) {
    List<Integer> helpers = plan.projections().stream().map(Projection::helper).toList();
    int slack = 8 * plan.repair().needed() - plan.bits();
    // The bits above conventional repair, summed over one turn of every helper.
    int excess = helpers.size() * (8 * plan.repair().outputs() - slack) - plan.bits();
    if (helpers.size() < 2
        || (excess > 0 && excess > (long) slack * (Route.MAX_PHASES - helpers.size()))) {
      return Route.direct(plan);
    }
    int direct = excess > 0 ? (excess + slack - 1) / slack : 0;
    List<Map<Integer, Integer>> trees = new ArrayList<>();
    for (int i = 0; i < helpers.size(); i++) {
      trees.add(gatheredBy(helpers.get(i), helpers));
      while (trees.size() < (helpers.size() + direct) * (i + 1) / helpers.size()) {
        trees.add(Map.of());
      }
    }
    return Route.of(plan, trees);
  }

  /** Lets each other rack merge at the helper that would send most, where less then leaves it. */
  static Route merged(Plan plan, Racks racks) {
    Map<Integer, Integer> bits =
        plan.projections().stream()
            .collect(
                Collectors.toMap(
                    Projection::helper, Projection::bits, (a, b) -> a, LinkedHashMap::new));
    int merged = 8 * plan.repair().outputs();
    int slack = 8 * plan.repair().needed() - plan.bits();
    Map<Integer, Integer> tree = new HashMap<>();
    for (List<Integer> rack : racks.away(List.copyOf(bits.keySet()))) {
      int head = Collections.max(rack, Comparator.comparingInt(h -> bits.getOrDefault(h, 0)));
      int extra = merged - bits.getOrDefault(head, 0);
      if (rack.stream().mapToInt(h -> bits.getOrDefault(h, 0)).sum() > merged && extra <= slack) {
        slack -= extra;
        tree.putAll(gatheredBy(head, rack));
      }
    }
    return Route.of(plan, List.of(tree));
  }

  private static Map<Integer, Integer> gatheredBy(int relay, List<Integer> helpers) {
    return helpers.stream().filter(h -> h != relay).collect(Collectors.toMap(h -> h, h -> relay));
  }
}
