package io.spoor.hdfs.internal.convert;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.placement.Crowding;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;

/** What a cluster can hold: its policies, DataNodes and racks, and whether those guard readers. */
final class Ground {
  private final List<ErasureCodingPolicyInfo> policies;
  private final List<DatanodeInfo> nodes;
  private final Map<String, List<String>> gaps = new TreeMap<>();
  private final Map<String, Integer> spreads = new HashMap<>();
  private final Set<String> usable = new HashSet<>();
  private final boolean oneRack;

  Ground(ClusterClient cluster) throws IOException {
    policies = List.copyOf(cluster.fs().getAllErasureCodingPolicies());
    List<ClusterClient.Answer<String>> answers = cluster.askAll(NodeClient::guardGap);
    nodes =
        answers.stream().map(ClusterClient.Answer::node).filter(DatanodeInfo::isInService).toList();
    oneRack = nodes.stream().map(DatanodeInfo::getNetworkLocation).distinct().count() < 2;
    for (ClusterClient.Answer<String> answer : answers) {
      String gap = answer.value().orElseGet(answer::problem);
      if (answer.node().isInService() && (answer.value().isEmpty() || !gap.isEmpty())) {
        gaps.computeIfAbsent(gap, first -> new ArrayList<>()).add(answer.node().getXferAddr());
      }
    }
  }

  /** Returns why the DataNodes cannot be trusted to refuse a stale reader, if they cannot. */
  Optional<String> unguarded() {
    return gaps.entrySet().stream()
        .map(
            gap ->
                "on %s%s, %s"
                    .formatted(
                        gap.getValue().get(0),
                        gap.getValue().size() > 1
                            ? " and " + (gap.getValue().size() - 1) + " more"
                            : "",
                        gap.getKey()))
        .limit(3)
        .reduce((one, other) -> one + "; " + other);
  }

  /** Returns the policy that a user has typed. */
  ErasureCodingPolicy policy(String typed) throws IOException {
    String plain = Values.normal(typed);
    Optional<ErasureCodingPolicy> exact =
        Stream.of(plain, plain + "-1024k").flatMap(each -> named(each).stream()).findFirst();
    if (exact.isPresent()) {
      return exact.get();
    }
    String name = EcPolicy.parse(typed).toString();
    return named(name)
        .orElseThrow(
            () ->
                new IOException(
                    "HDFS has no policy "
                        + name
                        + ": see 'hdfs ec -listPolicies', and add it with 'hdfs ec -addPolicies'"));
  }

  private Optional<ErasureCodingPolicy> named(String name) {
    return policies.stream()
        .map(ErasureCodingPolicyInfo::getPolicy)
        .filter(policy -> policy.getName().equalsIgnoreCase(name))
        .findAny();
  }

  /** Throws unless files can be written and checked in a layout. */
  void require(Layout layout) throws IOException {
    ErasureCodingPolicy policy = layout.policy();
    if (!usable.add(layout.name())) {
      return;
    }
    if (policy != null
        && policies.stream()
            .noneMatch(each -> each.isEnabled() && each.getPolicy().getId() == policy.getId())) {
      throw new IOException(
          "%1$s is not enabled: run 'hdfs ec -enablePolicy -policy %1$s'"
              .formatted(policy.getName()));
    }
    if (policy != null && !GroupCode.knows(policy)) {
      throw new IOException(
          "Spoor does not know the codec of "
              + policy.getName()
              + ", so it cannot check a copy's parity");
    }
    if (nodes.size() < layout.width()) {
      throw new IOException(
          "%s needs %d DataNodes, and %d are in service: add some, or give another --policy"
              .formatted(
                  policy == null ? "replication" : policy.getName(), layout.width(), nodes.size()));
    }
  }

  /**
   * Returns the most blocks of a group, or replicas of a block, that can lie so that no rack's loss
   * destroys it.
   */
  int spread(Layout layout) {
    if (layout.policy() == null) {
      return oneRack || layout.width() < 2 ? 0 : layout.width();
    }
    return spreads.computeIfAbsent(
        layout.name(),
        name ->
            (int)
                IntStream.rangeClosed(1, layout.width())
                    .filter(
                        blocks ->
                            Crowding.survivesRackLoss(
                                nodes, blocks, layout.width() - layout.data()))
                    .count());
  }

  boolean survivesRackLoss(Layout layout) {
    return spread(layout) == layout.width();
  }
}
