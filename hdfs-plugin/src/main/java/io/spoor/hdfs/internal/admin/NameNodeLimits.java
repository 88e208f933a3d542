package io.spoor.hdfs.internal.admin;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HAUtil;
import org.apache.hadoop.hdfs.web.URLConnectionFactory;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authentication.client.AuthenticationException;
import org.slf4j.LoggerFactory;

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
  private static final int TIMEOUT_MILLIS = 10_000;

  /** Below these, the NameNode leaves busy helpers out of most tasks of a lost DataNode. */
  static final NameNodeLimits LEAST = new NameNodeLimits(32, 64, 0, false);

  /** Ten blocks of 128 MiB for each DataNode and round are more than any can rebuild. */
  private static final long BYTES_PER_ROUND = 1280L << 20;

  /** Reads them from the active NameNode's web port, since no RPC tells settings. */
  static NameNodeLimits read(DistributedFileSystem fs) {
    Configuration conf = fs.getConf();
    URLConnectionFactory web =
        URLConnectionFactory.newDefaultURLConnectionFactory(TIMEOUT_MILLIS, TIMEOUT_MILLIS, conf);
    try {
      URI server =
          DFSUtil.getInfoServer(
              HAUtil.getAddressOfActive(fs), conf, DFSUtil.getHttpClientScheme(conf));
      try (InputStream in =
          web.openConnection(
                  server.resolve("/conf").toURL(), UserGroupInformation.isSecurityEnabled())
              .getInputStream()) {
        Configuration running = new Configuration(false);
        running.addResource(in, server.toString(), true);
        return of(running, true);
      }
    } catch (IOException | AuthenticationException | RuntimeException e) {
      LoggerFactory.getLogger(NameNodeLimits.class)
          .info("Cannot read the NameNode's settings: {}", e.toString());
      return of(conf, false);
    } finally {
      web.destroy();
    }
  }

  private static NameNodeLimits of(Configuration conf, boolean live) {
    return new NameNodeLimits(
        conf.getInt(STREAMS, DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_DEFAULT),
        conf.getInt(HARD, DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_DEFAULT),
        conf.getInt(
            MULTIPLIER,
            DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION_DEFAULT),
        live);
  }

  /**
   * Returns limits that keep every DataNode's threads at work, and no higher, since orders that
   * wait for five minutes are given twice.
   *
   * @param data the most data blocks of an enabled policy; a task counts as half as many streams
   * @param threads the tasks that a DataNode runs at once
   */
  static NameNodeLimits fitting(int data, int threads, long meanBlockBytes) {
    int streams = Math.max(LEAST.maxStreams, threads * (data / 2 + 1));
    long multiplier = Math.min(streams / 3, BYTES_PER_ROUND / Math.max(1, meanBlockBytes));
    return new NameNodeLimits(streams, 2 * streams, (int) Math.max(2, multiplier), false);
  }

  /** Returns "KEY to VALUE" for each limit that is below the other's. */
  List<String> shortOf(NameNodeLimits wanted) {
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
