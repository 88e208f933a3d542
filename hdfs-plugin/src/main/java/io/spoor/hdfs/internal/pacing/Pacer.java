package io.spoor.hdfs.internal.pacing;

import io.spoor.policy.internal.CopyWindow;
import io.spoor.policy.internal.Need;
import io.spoor.policy.internal.RebuildWindow.Limits;
import io.spoor.policy.internal.SourceWait;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.FSClusterStats;
import org.apache.hadoop.hdfs.server.blockmanagement.SpoorNameNodeView;
import org.apache.hadoop.hdfs.server.namenode.ErasureCodingPolicyManager;
import org.apache.hadoop.net.NetworkTopology;
import org.apache.hadoop.net.Node;
import org.slf4j.LoggerFactory;

/**
 * Answers the NameNode's questions for targets. For each group:
 *
 * <ol>
 *   <li>If a holder is too busy to be a source, or a leaving one could not send its copy soon, the
 *       group waits.
 *   <li>The wrapped policy chooses. That sets how good the placement must be.
 *   <li>If a DataNode in as good a place has less to do, it takes the first target's place.
 *   <li>If the first target, which rebuilds, has no room in its window, the group waits.
 * </ol>
 *
 * <p>A group waits by getting no target: it stays in the NameNode's queue, and comes up again. A
 * group with no block to spare never waits.
 */
public final class Pacer {
  /** Passing over more stuck DataNodes is left to the group's next turn. */
  private static final int MOST_STUCK = 8;

  private final BlockPlacementPolicy outer;
  private final BlockPlacementPolicy wrapped;
  private final SpoorNameNodeView nameNode;
  private final PacingMetrics metrics;
  private final AtomicLong faults;
  private final AtomicBoolean faultLogged = new AtomicBoolean();
  private final Rounds rounds;
  private final Windows windows;
  private final Substitutes substitutes;
  private final SourceWait sourceWait = new SourceWait();
  private List<Need.Shape> shapes = List.of();

  private Pacer(
      Configuration conf,
      FSClusterStats stats,
      NetworkTopology topology,
      BlockPlacementPolicy outer,
      BlockPlacementPolicy wrapped,
      AtomicLong faults,
      LongSupplier nanoClock) {
    this.outer = outer;
    this.wrapped = wrapped;
    this.faults = faults;
    nameNode = new SpoorNameNodeView(conf, stats);
    metrics = PacingMetrics.of(topology);
    long round =
        nanos(
            conf,
            DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY,
            DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_DEFAULT);
    long heartbeat =
        nanos(
            conf,
            DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY,
            DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_DEFAULT);
    int threads =
        conf.getInt(
            DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_KEY,
            DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_DEFAULT);
    long staleMillis =
        conf.getLong(
            DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_KEY,
            DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_DEFAULT);
    rounds = new Rounds(nanoClock, round);
    // The block manager is still being built, so its limit is first read in the first round.
    windows = new Windows(new Limits(0, Math.max(1, threads), (double) heartbeat / (double) round));
    substitutes = new Substitutes(wrapped, topology, windows, staleMillis);
  }

  /**
   * Starts pacing for a NameNode, and publishes the metrics.
   *
   * @param outer the policy as the NameNode knows it
   * @param faults counts what has gone wrong in that policy
   */
  public static Pacer start(
      Configuration conf,
      FSClusterStats stats,
      NetworkTopology topology,
      BlockPlacementPolicy outer,
      BlockPlacementPolicy wrapped,
      AtomicLong faults,
      LongSupplier nanoClock) {
    Pacer pacer = new Pacer(conf, stats, topology, outer, wrapped, faults, nanoClock);
    pacer.metrics.follow(pacer);
    LoggerFactory.getLogger(Pacer.class)
        .info("Spoor paces rebuilds, and wraps {}", wrapped.getClass().getName());
    return pacer;
  }

  private static long nanos(Configuration conf, String key, long defaultSeconds) {
    return Math.max(
        1, conf.getTimeDuration(key, defaultSeconds, TimeUnit.SECONDS, TimeUnit.NANOSECONDS));
  }

  /** Returns the targets, the rebuilder first, or none if the group is to wait. */
  public synchronized DatanodeStorageInfo[] choose(TargetRequest request) {
    long passed = rounds.question();
    try {
      if (passed > 0) {
        windows.beginRound(rounds.number(), nameNode.maxStreams());
        sourceWait.advance(passed);
        shapes = shapes();
      }
      return targets(request).toArray(new DatanodeStorageInfo[0]);
    } finally {
      rounds.answer();
    }
  }

  private List<DatanodeStorageInfo> targets(TargetRequest request) {
    Need need = need(request);
    int busy = 0;
    for (DatanodeStorageInfo copy : request.placed()) {
      busy += windows.isBusySource(copy.getDatanodeDescriptor()) ? 1 : 0;
    }
    List<CopyWindow> senders =
        need.kind() == Need.Kind.MAYBE_COPY ? windows.senders(request.excluded()) : List.of();
    if (sourceWait.holds(need, busy)
        || (!senders.isEmpty()
            && senders.stream().noneMatch(sender -> sender.admits(nameNode.hardLimit())))) {
      return none(PacingMetric.HELD_FOR_SOURCES);
    }
    List<DatanodeStorageInfo> targets = notStuck(request);
    if (targets.isEmpty()) {
      return none(PacingMetric.NO_TARGET);
    }
    if (targets.size() > 1) {
      targets.sort(
          Comparator.comparing(
              DatanodeStorageInfo::getDatanodeDescriptor,
              Comparator.<DatanodeDescriptor, Boolean>comparing(node -> !windows.admits(node, need))
                  .thenComparingDouble(windows::load)));
    }
    Substitutes.Found found = substitutes.find(request, targets, need);
    if (found.substitute().isPresent()) {
      targets.set(0, found.substitute().get());
      metrics.count(PacingMetric.REDIRECTED);
    } else if (!windows.admits(targets.get(0).getDatanodeDescriptor(), need)) {
      return none(
          found.onlyWorse() ? PacingMetric.HELD_FOR_PLACEMENT : PacingMetric.HELD_FOR_TARGETS);
    }
    give(targets, need, busy);
    senders.forEach(CopyWindow::give);
    return targets;
  }

  private Need need(TargetRequest request) {
    int away = 0;
    for (Node holder : request.excluded()) {
      away +=
          holder instanceof DatanodeInfo node && !node.isInService() && !node.isDecommissioned()
              ? 1
              : 0;
    }
    return Need.of(request.placed().size(), away, request.wanted(), request.bytes(), shapes);
  }

  /**
   * Returns the wrapped policy's choice. A DataNode that fetches no orders counts as dead, as long
   * as another can be found: a block in a fuller rack is better than one that is never rebuilt.
   */
  private List<DatanodeStorageInfo> notStuck(TargetRequest request) {
    List<DatanodeStorageInfo> first = request.putTo(wrapped);
    List<DatanodeStorageInfo> targets = first;
    List<DatanodeStorageInfo> stuck = new ArrayList<>();
    while (!targets.isEmpty() && targets.stream().allMatch(this::isStuck)) {
      stuck.addAll(targets);
      TargetRequest others =
          request.without(stuck.stream().map(DatanodeStorageInfo::getDatanodeDescriptor).toList());
      targets = others.putTo(wrapped);
      if (targets.removeIf(others::rulesOut) && targets.isEmpty()) {
        // Short of racks, Hadoop's policy forgets what was ruled out, but not what is placed.
        targets = request.after(stuck).putTo(wrapped);
        targets.removeIf(others::rulesOut);
      }
      if (targets.isEmpty() || stuck.size() > MOST_STUCK) {
        return first;
      }
    }
    if (!stuck.isEmpty()) {
      metrics.count(PacingMetric.STUCK_TARGETS);
    }
    return targets;
  }

  private boolean isStuck(DatanodeStorageInfo target) {
    return windows.of(target.getDatanodeDescriptor()).isStuck();
  }

  private void give(List<DatanodeStorageInfo> targets, Need need, int busy) {
    for (int i = 0; i < targets.size(); i++) {
      windows.of(targets.get(i).getDatanodeDescriptor()).give(need.kind(), i == 0);
    }
    metrics.count(PacingMetric.GIVEN);
    if (need.kind() == Need.Kind.NO_SPARE) {
      metrics.count(PacingMetric.GIVEN_WITHOUT_SPARE);
    } else if (need.kind() == Need.Kind.MAYBE_COPY) {
      metrics.count(PacingMetric.GIVEN_AS_COPIES);
    } else if (busy > 0) {
      metrics.count(PacingMetric.GIVEN_SHORT_OF_SOURCES);
    }
  }

  private List<DatanodeStorageInfo> none(PacingMetric reason) {
    metrics.count(reason);
    return List.of();
  }

  /** Files keep a policy that has been disabled or removed, so all count. */
  private static List<Need.Shape> shapes() {
    List<ErasureCodingPolicy> policies = new ArrayList<>(SystemErasureCodingPolicies.getPolicies());
    ErasureCodingPolicyInfo[] known = ErasureCodingPolicyManager.getInstance().getPolicies();
    if (known != null) {
      Arrays.stream(known).map(ErasureCodingPolicyInfo::getPolicy).forEach(policies::add);
    }
    return policies.stream()
        .map(p -> new Need.Shape(p.getNumDataUnits(), p.getNumParityUnits(), p.getCellSize()))
        .distinct()
        .toList();
  }

  /** Counts a fault in {@link #choose}, and tells whether it is the first. */
  public boolean countFault() {
    faults.incrementAndGet();
    return !faultLogged.getAndSet(true);
  }

  long faults() {
    return faults.get();
  }

  boolean isInUse() {
    return nameNode.uses(outer);
  }
}
