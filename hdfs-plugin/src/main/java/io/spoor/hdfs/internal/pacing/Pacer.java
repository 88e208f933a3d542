package io.spoor.hdfs.internal.pacing;

import io.spoor.hdfs.internal.config.HdfsSettings;
import io.spoor.internal.policy.pacing.CopyWindow;
import io.spoor.internal.policy.pacing.HoldRule;
import io.spoor.internal.policy.pacing.Need;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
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
 *   <li>If {@link HoldRule} lets it wait, and every DataNode that could take it has enough to do,
 *       it waits. So does a copy that a leaving DataNode could not send soon.
 *   <li>The wrapped policy chooses. That sets how good the placement must be.
 *   <li>If a DataNode in as good a place has less to do, it takes the first target's place.
 * </ol>
 *
 * <p>A group waits by getting no target: it stays in the NameNode's queue, and comes up again. The
 * wrapped policy is not asked about it, since that policy logs as it searches.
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
  private final HoldRule rule;
  private final Census census;
  private final Racks racks;
  private List<Need.Shape> shapes = List.of();

  /**
   * Starts pacing for a NameNode, and publishes the metrics.
   *
   * @param outer the policy as the NameNode knows it
   * @param faults counts what has gone wrong in that policy
   */
  public Pacer(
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
        Math.max(
            1,
            conf.getTimeDuration(
                DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY,
                DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_DEFAULT,
                TimeUnit.SECONDS,
                TimeUnit.NANOSECONDS));
    rounds = new Rounds(nanoClock, round);
    rule = new HoldRule((double) HdfsSettings.heartbeat(conf).toNanos() / (double) round);
    census = new Census(nameNode);
    windows = new Windows(topology);
    racks = new Racks(wrapped, windows, HdfsSettings.staleMillis(conf));
    substitutes = new Substitutes(wrapped, racks, windows);
    metrics.follow(this);
    LoggerFactory.getLogger(Pacer.class)
        .info("Spoor paces rebuilds, and wraps {}", wrapped.getClass().getName());
  }

  /** Returns the targets, the rebuilder first, or none if the group is to wait. */
  public synchronized DatanodeStorageInfo[] choose(TargetRequest request) {
    try {
      if (rounds.question()) {
        beginRound(rounds.number());
      }
      return targets(request).toArray(new DatanodeStorageInfo[0]);
    } finally {
      rounds.answer();
    }
  }

  private void beginRound(long round) {
    shapes = shapes();
    windows.observe(round);
    rule.beginRound(round, census.take(round, windows.nodes(), shapes));
    if (windows.hasStarved()) {
      rule.seeStarved();
    }
    windows.setLimits(rule.limits(windows.nodes().size()));
    racks.forget();
  }

  private List<DatanodeStorageInfo> targets(TargetRequest request) {
    Need need = need(request);
    rule.see(need);
    List<CopyWindow> senders =
        need.kind() == Need.Kind.MAYBE_COPY ? windows.senders(request.excluded()) : List.of();
    Optional<PacingMetric> reason =
        nameNode.seesQueue() ? reasonToWait(request, need, senders) : Optional.empty();
    if (reason.isPresent()) {
      return none(reason.get());
    }
    List<DatanodeStorageInfo> targets = notStuck(request);
    if (targets.isEmpty()) {
      rule.seeUnplaceable();
      return none(PacingMetric.NO_TARGET);
    }
    targets.sort(Comparator.comparing(target -> windows.standing(target.getDatanodeDescriptor())));
    Optional<DatanodeStorageInfo> substitute = substitutes.find(request, targets);
    if (substitute.isPresent()) {
      targets.set(0, substitute.get());
      metrics.count(PacingMetric.REDIRECTED);
    }
    give(request, targets, need);
    senders.forEach(CopyWindow::give);
    return targets;
  }

  private Optional<PacingMetric> reasonToWait(
      TargetRequest request, Need need, List<CopyWindow> senders) {
    // A further holder has a corrupt copy, so the group has lost a block after all.
    boolean sound = request.excluded().size() == request.placed().size() + senders.size();
    if (sound
        && rule.mayWaitForSender(need)
        && !senders.isEmpty()
        && senders.stream().noneMatch(sender -> sender.admits(nameNode.hardLimit()))) {
      return Optional.of(PacingMetric.HELD_FOR_SOURCES);
    }
    if (!rule.mayWaitForTarget(need)) {
      return Optional.empty();
    }
    return switch (racks.room(request, rule.comesBack())) {
      case SOME, NO_CANDIDATE -> Optional.empty();
      case NONE -> Optional.of(PacingMetric.HELD_FOR_TARGETS);
      case ONLY_IN_WORSE_RACKS -> Optional.of(PacingMetric.HELD_FOR_PLACEMENT);
    };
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

  private void give(TargetRequest request, List<DatanodeStorageInfo> targets, Need need) {
    for (int i = 0; i < targets.size(); i++) {
      DatanodeDescriptor node = targets.get(i).getDatanodeDescriptor();
      windows.of(node).give(need.kind(), i == 0);
      racks.update(node);
    }
    metrics.count(PacingMetric.GIVEN);
    if (need.kind() == Need.Kind.NO_SPARE) {
      metrics.count(PacingMetric.GIVEN_WITHOUT_SPARE);
    } else if (need.kind() == Need.Kind.MAYBE_COPY) {
      metrics.count(PacingMetric.GIVEN_AS_COPIES);
    } else if (request.placed().stream()
        .anyMatch(copy -> windows.isBusySource(copy.getDatanodeDescriptor()))) {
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
