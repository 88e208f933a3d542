package io.spoor.hdfs.internal.status;

import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;

/**
 * The three settings by which the NameNode holds rebuilding back.
 *
 * @param live whether the running NameNode told them, or this host's configuration stands in
 */
public record NameNodeLimits(int maxStreams, int hardLimit, int multiplier, boolean live) {
  private static final String STREAMS = DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY;
  private static final String HARD = DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY;
  private static final String MULTIPLIER =
      DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION;

  /** Below these, the NameNode leaves busy helpers out of most tasks of a lost DataNode. */
  public static final NameNodeLimits LEAST = new NameNodeLimits(32, 64, 0, false);

  /** Ten blocks of 128 MiB for each DataNode and round are more than any can rebuild. */
  private static final long BYTES_PER_ROUND = 1280L << 20;

  public static NameNodeLimits of(NameNodeSettings settings) {
    Configuration conf = settings.conf();
    return new NameNodeLimits(
        conf.getInt(STREAMS, DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_DEFAULT),
        conf.getInt(HARD, DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_DEFAULT),
        conf.getInt(
            MULTIPLIER,
            DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION_DEFAULT),
        settings.live());
  }

  /**
   * Returns limits that keep every DataNode's threads at work, and no higher, since orders that
   * wait for five minutes are given twice.
   *
   * <p>For the usual eight threads they are those of docs/install.md.
   *
   * @param threads the tasks that a DataNode runs at once; each counts as about four streams
   */
  public static NameNodeLimits fitting(int threads, long meanBlockBytes) {
    int streams = Math.max(LEAST.maxStreams, 4 * threads);
    long multiplier = Math.min(streams / 3, BYTES_PER_ROUND / Math.max(1, meanBlockBytes));
    return new NameNodeLimits(streams, 2 * streams, (int) Math.max(2, multiplier), false);
  }

  public NameNodeLimits withMultiplierAtMost(int most) {
    return new NameNodeLimits(maxStreams, hardLimit, Math.min(multiplier, most), live);
  }

  /** Returns "KEY to VALUE" for each limit that is below the other's. */
  public List<String> shortOf(NameNodeLimits wanted) {
    List<String> low = new ArrayList<>();
    if (maxStreams < wanted.maxStreams) {
      low.add(STREAMS + " to " + wanted.maxStreams);
    }
    if (hardLimit < wanted.hardLimit) {
      low.add(HARD + " to " + wanted.hardLimit);
    }
    if (multiplier < wanted.multiplier) {
      low.add(MULTIPLIER + " to " + wanted.multiplier);
    }
    return low;
  }
}
