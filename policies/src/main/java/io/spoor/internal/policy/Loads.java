package io.spoor.internal.policy;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * How busy all that a repair could use is. A party is a block index or {@code Step.REBUILDER}, and
 * one that is not listed is idle.
 *
 * @param uplink the way into the rebuilder's rack; those of other racks count as idle and as fast
 * @param floor the time that the repair takes anyway, below which no resource is the limit
 */
public record Loads(
    Map<Integer, Load> disks,
    Map<Integer, Load> sending,
    Map<Integer, Load> receiving,
    Load uplink,
    double floor) {
  /** Nothing is the limit. */
  public static final Loads NONE = new Loads(Map.of(), Map.of(), Map.of(), Load.NONE, 0);

  public Loads {
    disks = Map.copyOf(disks);
    sending = Map.copyOf(sending);
    receiving = Map.copyOf(receiving);
  }

  /** Returns helpers by what one more read costs them, the least first. Ties keep their order. */
  List<Integer> leastLoaded(List<Integer> helpers) {
    return helpers.stream()
        .sorted(
            Comparator.comparingDouble(
                h ->
                    disks.getOrDefault(h, Load.NONE).cost(1, 0)
                        + sending.getOrDefault(h, Load.NONE).cost(0.5, 0)))
        .toList();
  }

  /** Returns the cost of reading the helpers' blocks and of sending along the hops. */
  double cost(Collection<Integer> helpers, List<Hop> hops, Racks racks) {
    Map<Integer, Double> sent = new HashMap<>();
    Map<Integer, Double> received = new HashMap<>();
    Map<String, Double> out = new HashMap<>();
    Map<String, Double> in = new HashMap<>();
    for (Hop hop : hops) {
      sent.merge(hop.from(), hop.bits() / 8, Double::sum);
      received.merge(hop.to(), hop.bits() / 8, Double::sum);
      if (racks.crosses(hop.from(), hop.to())) {
        out.merge(racks.of(hop.from()), hop.bits() / 8, Double::sum);
        in.merge(racks.of(hop.to()), hop.bits() / 8, Double::sum);
      }
    }
    Load other = new Load(0, uplink.own());
    return helpers.stream().mapToDouble(h -> disks.getOrDefault(h, Load.NONE).cost(1, floor)).sum()
        + sum(sent, party -> sending.getOrDefault(party, Load.NONE))
        + sum(received, party -> receiving.getOrDefault(party, Load.NONE))
        + sum(out, rack -> other)
        + sum(in, rack -> rack.equals(racks.home()) ? uplink : other);
  }

  private <K> double sum(Map<K, Double> blocks, Function<K, Load> load) {
    return blocks.entrySet().stream()
        .mapToDouble(e -> load.apply(e.getKey()).cost(e.getValue(), floor))
        .sum();
  }
}
