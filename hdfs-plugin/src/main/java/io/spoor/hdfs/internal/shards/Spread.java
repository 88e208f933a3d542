package io.spoor.hdfs.internal.shards;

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
final class Spread {
  private Spread() {}

  record Node(String ip, String host, int port, String rack) {
    static Node of(DatanodeInfo node) {
      return new Node(
          node.getIpAddr(),
          node.getHostName(),
          node.getXferPort(),
          String.valueOf(node.getNetworkLocation()));
    }

    String address() {
      return ip + ":" + port;
    }
  }

  /** How many DataNodes, or else how many racks, may be lost, whichever they are. */
  record Survival(int nodes, int racks) {
    /** First comes matching threefold replication, since uneven racks can force a choice. */
    static final Comparator<Survival> ORDER =
        Comparator.<Survival>comparingInt(s -> Math.min(2, s.nodes))
            .thenComparingInt(s -> Math.min(1, s.racks))
            .thenComparingInt(Survival::nodes)
            .thenComparingInt(Survival::racks);

    boolean covers(Survival other) {
      return nodes >= other.nodes && racks >= other.racks;
    }

    @Override
    public String toString() {
      return nodes + " DataNode(s) or " + racks + " rack(s)";
    }
  }

  /** HDFS puts the replicas of a block on two racks. */
  static Survival ofReplication(int copies, Collection<Node> nodes) {
    long racks = nodes.stream().map(Node::rack).distinct().count();
    return new Survival(
        Math.max(0, Math.min(copies, nodes.size()) - 1), copies > 1 && racks > 1 ? 1 : 0);
  }

  /**
   * Returns what is sure to be survived.
   *
   * @param shards for each shard, the holders of each of its blocks
   * @param slack how many of those shards may be lost
   */
  static Survival survival(Collection<List<List<Node>>> shards, int slack) {
    return new Survival(losses(shards, slack, Node::address), losses(shards, slack, Node::rack));
  }

  static Survival survival(Map<Node, Integer> counts, int slack) {
    List<List<List<Node>>> shards = new ArrayList<>();
    counts.forEach(
        (node, count) -> shards.addAll(Collections.nCopies(count, List.of(List.of(node)))));
    return survival(shards, slack);
  }

  /** Losses are survived if they touch few enough shards, or leave a replica of every block. */
  private static int losses(
      Collection<List<List<Node>>> shards, int slack, Function<Node, String> unit) {
    Map<String, Integer> touched = new HashMap<>();
    for (List<List<Node>> blocks : shards) {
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
  static Map<Node, Integer> quotas(
      int shards, int slack, List<Node> nodes, Map<Node, Integer> held) {
    int even = (shards + nodes.size() - 1) / nodes.size();
    Map<Node, Integer> best = deal(shards, even, nodes, held);
    for (int cap = even + 1; cap <= slack; cap++) {
      Map<Node, Integer> other = deal(shards, cap, nodes, held);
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
  private static Map<Node, Integer> deal(
      int shards, int cap, List<Node> nodes, Map<Node, Integer> held) {
    Map<Node, Integer> counts = new LinkedHashMap<>();
    Map<String, Integer> racks = new HashMap<>();
    Comparator<Node> emptiest =
        Comparator.<Node>comparingInt(node -> racks.getOrDefault(node.rack, 0))
            .thenComparingInt(node -> counts.getOrDefault(node, 0))
            .thenComparingInt(node -> -held.getOrDefault(node, 0));
    for (int shard = 0; shard < shards; shard++) {
      Node next =
          nodes.stream()
              .filter(node -> counts.getOrDefault(node, 0) < cap)
              .min(emptiest)
              .orElseThrow();
      counts.merge(next, 1, Integer::sum);
      racks.merge(next.rack, 1, Integer::sum);
    }
    return counts;
  }
}
