package org.apache.hadoop.hdfs.server.blockmanagement;

import java.lang.reflect.Field;
import java.util.Iterator;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.jspecify.annotations.NullMarked;
import org.slf4j.LoggerFactory;

/**
 * Reads what Hadoop does not show to a placement policy. It takes no lock of the namesystem, and
 * changes nothing. Not part of Spoor's API.
 */
@NullMarked
public final class SpoorNameNodeView {
  /** Block reports wait while the queue is walked, so a walk ends after so many blocks. */
  private static final int MOST_WALKED = 200_000;

  private final Optional<BlockManager> blocks;
  private final int configuredStreams;

  /** Finds the block manager behind the statistics, or else makes do with the settings. */
  public SpoorNameNodeView(Configuration conf, FSClusterStats stats) {
    blocks =
        member(stats, DatanodeManager.class).flatMap(nodes -> member(nodes, BlockManager.class));
    configuredStreams =
        conf.getInt(
            DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY,
            DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_DEFAULT);
  }

  private static <T> Optional<T> member(Object owner, Class<T> type) {
    try {
      for (Field field : owner.getClass().getDeclaredFields()) {
        if (field.getType().equals(type)) {
          field.setAccessible(true);
          return Optional.ofNullable(type.cast(field.get(owner)));
        }
      }
    } catch (IllegalAccessException | RuntimeException e) {
      LoggerFactory.getLogger(SpoorNameNodeView.class)
          .warn(
              "Spoor cannot see the NameNode's queue, and will hold no group back: {}",
              e.toString());
    }
    return Optional.empty();
  }

  /** Returns {@code max-streams}, which can change while the NameNode runs. */
  public int maxStreams() {
    return blocks.map(BlockManager::getMaxReplicationStreams).orElse(configuredStreams);
  }

  /** Returns the most copies that one heartbeat hands to a leaving DataNode. */
  public int hardLimit() {
    return Math.max(
        maxStreams(),
        blocks.map(BlockManager::getReplicationStreamsHardLimit).orElse(2 * configuredStreams));
  }

  /** Tells whether the NameNode still uses a policy. It does not tell one that it has replaced. */
  public boolean uses(BlockPlacementPolicy policy) {
    return blocks.map(all -> policy.equals(all.getStriptedBlockPlacementPolicy())).orElse(true);
  }

  /** Tells whether the NameNode's queue can be seen. If not, it seems to be empty. */
  public boolean seesQueue() {
    return blocks.isPresent();
  }

  /** Returns the blocks that the NameNode looks at in a round, for each live DataNode. */
  public int multiplier() {
    return blocks.map(BlockManager::getBlocksReplWorkMultiplier).orElse(1);
  }

  /** Returns all blocks and groups in the NameNode's queue, with the missing ones. */
  public int queued() {
    return blocks.map(BlockManager::numOfUnderReplicatedBlocks).orElse(0);
  }

  /** Returns the groups in that queue that have enough blocks left to be mended. */
  public long queuedGroups() {
    return blocks.map(BlockManager::getLowRedundancyECBlockGroups).orElse(0L);
  }

  /** Returns the replicated blocks in that queue that have a replica left. */
  public long queuedReplicated() {
    return blocks.map(BlockManager::getLowRedundancyBlocks).orElse(0L);
  }

  /** Counts the groups in that queue that only want a better rack. */
  public int queuedForRacks() {
    return count(LowRedundancyBlocks.QUEUE_REPLICAS_BADLY_DISTRIBUTED, 0);
  }

  /** Counts the groups in that queue that lack a block, and have more than so many when whole. */
  public int queuedWiderThan(int nodes) {
    int groups = 0;
    for (int level = 0; level <= LowRedundancyBlocks.QUEUE_LOW_REDUNDANCY; level++) {
      groups += count(level, nodes);
    }
    return groups;
  }

  /** The queue's own monitor guards it, and a group's policy never changes. */
  private int count(int level, int widerThan) {
    if (blocks.isEmpty()) {
      return 0;
    }
    LowRedundancyBlocks queue = blocks.get().neededReconstruction;
    int groups = 0;
    synchronized (queue) {
      Iterator<BlockInfo> all = queue.iterator(level);
      for (int seen = 0; seen < MOST_WALKED && all.hasNext(); seen++) {
        if (all.next() instanceof BlockInfoStriped group
            && group.getRealTotalBlockNum() > widerThan) {
          groups++;
        }
      }
    }
    return groups;
  }

  /** Tells whether a policy passes a DataNode over for the many transfers that it has. */
  public static boolean findsOverloaded(BlockPlacementPolicy policy, DatanodeDescriptor node) {
    return policy instanceof BlockPlacementPolicyDefault usual
        && usual.considerLoad
        && usual.excludeNodeByLoad(node);
  }

  /** Returns the copies that a DataNode is to send, with those of the round under way. */
  public static int queuedCopies(DatanodeDescriptor node) {
    return node.getNumberOfBlocksToBeReplicated();
  }
}
