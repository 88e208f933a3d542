package io.spoor.internal.policy;

import io.spoor.internal.planner.Projection;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The ways to lay a scheme out. Each is a list of phases, and a phase maps a helper to the relay
 * that it sends to. They need only sizes, so many can be weighed before one is built and verified.
 */
final class Routes {
  static final List<Map<Integer, Integer>> DIRECT = List.of(Map.of());

  private final Map<Integer, Integer> bits = new LinkedHashMap<>();

  /** What a relay sends: the lost bytes, or its part of their sum. */
  private final int relayed;

  /** The bits by which the direct route is cheaper than conventional repair. */
  private final int slack;

  Routes(RepairCase repair, List<Projection> projections) {
    projections.forEach(projection -> bits.put(projection.helper(), projection.bits()));
    relayed = 8 * repair.outputs();
    slack = 8 * repair.needed() - projections.stream().mapToInt(Projection::bits).sum();
  }

  List<Integer> helpers() {
    return List.copyOf(bits.keySet());
  }

  private int bits(int helper) {
    return bits.getOrDefault(helper, 0);
  }

  /**
   * Lets some helpers take turns: for each chunk, one gathers the others' projections, rebuilds it,
   * and sends it on. That helper's own projection no longer travels, but the rebuilt bytes do. With
   * several lost blocks that can cost more than conventional repair. Then some chunks go straight
   * to the rebuilder, as many as bring the mean down again.
   */
  List<Map<Integer, Integer>> relayedInTurn(List<Integer> relays) {
    // The bits above conventional repair, summed over one turn of every relay.
    int excess = relays.stream().mapToInt(relay -> relayed - bits(relay) - slack).sum();
    if (bits.size() < 2
        || (excess > 0 && excess > (long) slack * (Route.MAX_PHASES - relays.size()))) {
      return DIRECT;
    }
    int direct = excess > 0 ? (excess + slack - 1) / slack : 0;
    List<Map<Integer, Integer>> trees = new ArrayList<>();
    for (int i = 0; i < relays.size(); i++) {
      trees.add(gatheredBy(relays.get(i), helpers()));
      while (trees.size() < (relays.size() + direct) * (i + 1) / relays.size()) {
        trees.add(Map.of());
      }
    }
    return trees;
  }

  /** Lets each other rack merge at the helper that would send most, where less then leaves it. */
  List<Map<Integer, Integer>> merged(Racks racks) {
    return List.of(merge(racks.away(helpers()), slack));
  }

  /**
   * Lets all other racks send through one of them, so that the rebuilder's rack takes in no more
   * than the lost bytes. Where that would cost more than conventional repair, they only merge.
   */
  List<Map<Integer, Integer>> chained(Racks racks, List<Integer> through) {
    int head = head(through);
    int left = slack - (relayed - bits(head));
    if (left < 0) {
      return merged(racks);
    }
    List<List<Integer>> others =
        racks.away(helpers()).stream().filter(rack -> !rack.contains(head)).toList();
    Map<Integer, Integer> tree = merge(others, left);
    tree.putAll(gatheredBy(head, through));
    others.forEach(rack -> rack.forEach(helper -> tree.putIfAbsent(helper, head)));
    return List.of(tree);
  }

  private Map<Integer, Integer> merge(List<List<Integer>> racks, int spareBits) {
    Map<Integer, Integer> tree = new HashMap<>();
    int left = spareBits;
    for (List<Integer> rack : racks) {
      int extra = relayed - bits(head(rack));
      if (rack.stream().mapToInt(this::bits).sum() > relayed && extra <= left) {
        left -= extra;
        tree.putAll(gatheredBy(head(rack), rack));
      }
    }
    return tree;
  }

  private int head(List<Integer> rack) {
    return Collections.max(rack, Comparator.comparingInt(this::bits));
  }

  private static Map<Integer, Integer> gatheredBy(int relay, List<Integer> helpers) {
    return helpers.stream().filter(h -> h != relay).collect(Collectors.toMap(h -> h, h -> relay));
  }

  List<Hop> hops(List<Map<Integer, Integer>> trees) {
    List<Hop> hops = new ArrayList<>();
    for (Map<Integer, Integer> tree : trees) {
      bits.forEach(
          (helper, own) ->
              hops.add(
                  new Hop(
                      helper,
                      tree.getOrDefault(helper, Step.REBUILDER),
                      (double) (tree.containsValue(helper) ? relayed : own) / trees.size())));
    }
    return hops;
  }
}
