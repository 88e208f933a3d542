package io.spoor.hdfs.internal.config;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;

/** Settings of HDFS itself that several parts of Spoor go by. */
public final class HdfsSettings {
  private HdfsSettings() {}

  public static Duration heartbeat(Configuration conf) {
    return Duration.ofMillis(
        conf.getTimeDuration(
            DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY,
            DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_DEFAULT,
            TimeUnit.SECONDS,
            TimeUnit.MILLISECONDS));
  }

  public static int rebuildThreads(Configuration conf) {
    return conf.getInt(
        DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_KEY,
        DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_DEFAULT);
  }

  /** Returns how long a DataNode may be silent before the NameNode calls it stale. */
  public static long staleMillis(Configuration conf) {
    return conf.getLong(
        DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_KEY,
        DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_DEFAULT);
  }
}
