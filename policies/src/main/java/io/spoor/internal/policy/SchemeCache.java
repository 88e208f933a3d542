package io.spoor.internal.policy;

import io.spoor.internal.planner.Projection;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Scheme;
import io.spoor.internal.planner.search.Catalogue;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What has been worked out about sets of helpers. A recovery meets the same few cases again and
 * again, each time with the helpers in another order. Safe for many threads.
 */
final class SchemeCache {
  /** Each takes about a kilobyte. RS-10-4 has 1,288 cases of one loss with a helper to spare. */
  private static final int KEPT = 4096;

  private final Map<List<Object>, String> keys = new ConcurrentHashMap<>();
  private final Map<List<Object>, List<Projection>> projections = new ConcurrentHashMap<>();

  /** Returns the name under which catalogues file a case. */
  String key(RepairCase repair) {
    return remember(keys, name(repair, ""), () -> Catalogue.key(repair).orElseThrow());
  }

  /**
   * Returns what a scheme's helpers send, in the order of the case.
   *
   * @param kind tells this scheme from all others for the same helpers
   */
  List<Projection> projections(
      RepairCase repair, String kind, Function<RepairCase, Scheme> scheme) {
    // Sorted, so that the result does not depend on which task came first.
    List<Projection> known =
        remember(
            projections,
            name(repair, kind),
            () ->
                scheme
                    .apply(repair.withHelpers(repair.helpers().stream().sorted().toList()))
                    .projections());
    List<Projection> ordered = new ArrayList<>();
    for (int helper : repair.helpers()) {
      for (Projection projection : known) {
        if (projection.helper() == helper) {
          ordered.add(projection);
        }
      }
    }
    return ordered;
  }

  private static List<Object> name(RepairCase repair, String kind) {
    BitSet helpers = new BitSet();
    for (int helper : repair.helpers()) {
      helpers.set(helper);
    }
    return List.of(helpers, repair.lost(), kind, repair.zeros(), repair.weights(), repair.code());
  }

  private static <T> T remember(Map<List<Object>, T> known, List<Object> name, Supplier<T> work) {
    if (known.size() >= KEPT) {
      known.clear();
    }
    return known.computeIfAbsent(name, none -> work.get());
  }
}
