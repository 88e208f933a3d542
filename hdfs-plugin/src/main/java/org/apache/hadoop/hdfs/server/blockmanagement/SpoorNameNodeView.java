package org.apache.hadoop.hdfs.server.blockmanagement;

import java.lang.reflect.Field;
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
          .warn("Spoor will not notice live changes of max-streams: {}", e.toString());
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

  /** Returns the copies that a DataNode is to send, with those of the round under way. */
  public static int queuedCopies(DatanodeDescriptor node) {
    return node.getNumberOfBlocksToBeReplicated();
  }
}
