package io.spoor.hdfs.internal.install;

import org.apache.hadoop.hdfs.DFSConfigKeys;

/** The keys that an installation sets, and the classes that it names. */
final class Keys {
  static final String PLUGINS = DFSConfigKeys.DFS_DATANODE_PLUGINS_KEY;
  static final String PLACEMENT = DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY;
  static final String WRAPPED = "dfs.namenode.spoor.wrapped.policy";
  static final String STREAMS = DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY;
  static final String HARD = DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY;
  static final String MULTIPLIER =
      DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION;

  /** Hadoop still reads this as {@link #STREAMS}. */
  static final String OLD_STREAMS = "dfs.max-repl-streams";

  static final String PLUGIN = "io.spoor.hdfs.SpoorDataNodePlugin";
  static final String POLICY = "io.spoor.hdfs.SpoorPlacementPolicy";

  private Keys() {}
}
