package io.spoor.hdfs.internal.pacing;

import io.spoor.internal.policy.pacing.Need;
import io.spoor.internal.policy.pacing.RepairQueue;
import java.util.List;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.SpoorNameNodeView;

/** Measures the NameNode's queue. The counts that need a walk over it are renewed only at times. */
final class Census {
  /** A minute, by default. */
  private static final int ROUNDS_BETWEEN_WALKS = 20;

  private final SpoorNameNodeView nameNode;
  private long nextWalk;
  private long groupsAtWalk;
  private int nodesAtWalk;
  private int barrenGroups;

  Census(SpoorNameNodeView nameNode) {
    this.nameNode = nameNode;
  }

  RepairQueue take(long round, List<DatanodeDescriptor> live, List<Need.Shape> shapes) {
    int inService = 0;
    long leaving = 0;
    for (DatanodeDescriptor node : live) {
      inService += node.isInService() ? 1 : 0;
      leaving +=
          node.isDecommissionInProgress() || node.isEnteringMaintenance() ? node.numBlocks() : 0;
    }
    int perRound = Math.max(1, live.size() * nameNode.multiplier());
    long groups = nameNode.queuedGroups();
    if (round >= nextWalk || inService != nodesAtWalk || groups > groupsAtWalk + perRound) {
      nextWalk = round + ROUNDS_BETWEEN_WALKS;
      groupsAtWalk = groups;
      nodesAtWalk = inService;
      boolean narrow = shapes.stream().anyMatch(s -> s.data() + s.parity() > nodesAtWalk);
      barrenGroups = nameNode.queuedForRacks() + (narrow ? nameNode.queuedWiderThan(inService) : 0);
    }
    int blocks = nameNode.queued();
    return new RepairQueue(
        blocks,
        nameNode.maxStreams(),
        perRound,
        nameNode.queuedReplicated(),
        Math.max(0, blocks - groups) + barrenGroups,
        leaving);
  }
}
