package io.spoor.hdfs.internal.placement;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/** Spreads shards over DataNodes and racks, and says what losses the result survives. */
public final class Spread {
  private Spread() {}

  /** How many DataNodes, or else how many racks, may be lost, whichever they are. */
  public record Survival(int nodes, int racks) {
    /** First comes matching threefold replication, since uneven racks can force a choice. */
    public static final Comparator<Survival> ORDER =
        Comparator.<Survival>comparingInt(s -> Math.min(2, s.nodes))
            .thenComparingInt(s -> Math.min(1, s.racks))
            .thenComparingInt(Survival::nodes)
            .thenComparingInt(Survival::racks);

    public boolean covers(Survival other) {
      return nodes >= other.nodes && racks >= other.racks;
    }

    @Override
    public String toString() {
      return nodes + " DataNode(s) or " + racks + " rack(s)";
    }
  }

  /** HDFS puts the replicas of a block on two racks. */
  public static Survival ofReplication(int copies, Collection<DatanodeInfo> nodes) {
    long racks = nodes.stream().map(DatanodeInfo::getNetworkLocation).distinct().count();
    return new Survival(
        Math.max(0, Math.min(copies, nodes.size()) - 1), copies > 1 && racks > 1 ? 1 : 0);
  }

  /**
   * Returns what is sure to be survived.
   *
   * @param shards for each shard, the holders of each of its blocks
   * @param slack how many of those shards may be lost
   */
  public static Survival survival(Collection<List<List<DatanodeInfo>>> shards, int slack) {
    return new Survival(
        losses(shards, slack, DatanodeInfo::getXferAddr),
        losses(shards, slack, DatanodeInfo::getNetworkLocation));
  }

  public static Survival survival(Map<DatanodeInfo, Integer> counts, int slack) {
    List<List<List<DatanodeInfo>>> shards = new ArrayList<>();
    counts.forEach(
        (node, count) -> shards.addAll(Collections.nCopies(count, List.of(List.of(node)))));
    return survival(shards, slack);
  }

  /** Losses are survived if they touch few enough shards, or leave a replica of every block. */
  private static int losses(
      Collection<List<List<DatanodeInfo>>> shards, int slack, Function<DatanodeInfo, String> unit) {
    Map<String, Integer> touched = new HashMap<>();
    for (List<List<DatanodeInfo>> blocks : shards) {
      blocks.stream()
          .flatMap(List::stream)
          .map(unit)
          .distinct()
          .forEach(name -> touched.merge(name, 1, Integer::sum));
    }
    int losses = 0;
    int left = slack;
    for (int count : touched.values().stream().sorted(Comparator.reverseOrder()).toList()) {
      left -= count;
      losses += left >= 0 ? 1 : 0;
    }
    long replicas =
        shards.stream()
            .flatMap(List::stream)
            .mapToLong(holders -> holders.stream().map(unit).distinct().count())
            .min()
            .orElse(0);
    return slack < 0 ? 0 : Math.max(losses, (int) replicas - 1);
  }

  /**
   * Returns how many shards each DataNode should hold. Among equals, those that hold more now keep
   * more, so that few shards must move.
   */
  public static Map<DatanodeInfo, Integer> quotas(
      int shards, int slack, List<DatanodeInfo> nodes, Map<DatanodeInfo, Integer> held) {
    int even = (shards + nodes.size() - 1) / nodes.size();
    Map<DatanodeInfo, Integer> best = deal(shards, even, nodes, held);
    for (int cap = even + 1; cap <= slack; cap++) {
      Map<DatanodeInfo, Integer> other = deal(shards, cap, nodes, held);
      if (Survival.ORDER.compare(survival(other, slack), survival(best, slack)) > 0) {
        best = other;
      }
      if (!other.containsValue(cap)) {
        break;
      }
    }
    return best;
  }

  /**
   * Gives each shard to the emptiest DataNode of the emptiest rack, up to a cap for each DataNode.
   */
  private static Map<DatanodeInfo, Integer> deal(
      int shards, int cap, List<DatanodeInfo> nodes, Map<DatanodeInfo, Integer> held) {
    Map<DatanodeInfo, Integer> counts = new LinkedHashMap<>();
    Crowding crowding = new Crowding();
    Comparator<DatanodeInfo> emptiest =
        Comparator.comparingInt(crowding::inRack)
            .thenComparingInt(node -> counts.getOrDefault(node, 0))
            .thenComparingInt(node -> -held.getOrDefault(node, 0));
    for (int shard = 0; shard < shards; shard++) {
      DatanodeInfo next =
          nodes.stream()
              .filter(node -> counts.getOrDefault(node, 0) < cap)
              .min(emptiest)
              .orElseThrow();
      counts.merge(next, 1, Integer::sum);
      crowding.add(next);
    }
    return counts;
  }
}
