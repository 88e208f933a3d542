package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.drain.Drain.Reason;
import io.spoor.hdfs.internal.walk.BlockSweep;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import java.io.IOException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.client.BlockReportOptions;
import org.apache.hadoop.hdfs.protocol.ClientDatanodeProtocol;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.protocol.OpenFileEntry;
import org.apache.hadoop.hdfs.protocol.OpenFilesIterator.OpenFilesType;
import org.apache.hadoop.ipc.RPC;
import org.slf4j.LoggerFactory;

/**
 * Accounts for the blocks that the NameNode's list of a DataNode leaves out, so that none is taken
 * for safe.
 */
record Leftovers(ClusterClient cluster, LeavingNodes leaving, ReportRequests requests) {
  private static final int CALLS_PER_SECOND = 500;

  /**
   * Tallies the blocks that are being written, and those that are hidden, and returns how many
   * there are.
   */
  long count(List<BlockSweep> sweeps, DrainTally tally) throws IOException {
    Map<String, Long> unfinished = new HashMap<>();
    long found = 0;
    NamespaceWalker walker =
        new NamespaceWalker(cluster.fs().getClient(), cluster.ticker(), CALLS_PER_SECOND, true);
    RemoteIterator<OpenFileEntry> open =
        cluster.fs().listOpenFiles(EnumSet.of(OpenFilesType.ALL_OPEN_FILES), "/");
    while (open.hasNext()) {
      OpenFileEntry entry = open.next();
      HdfsLocatedFileStatus file =
          walker.locate("/.reserved/.inodes/" + entry.getId(), false).orElse(null);
      LocatedBlock last =
          file == null || file.getLocatedBlocks().isLastBlockComplete()
              ? null
              : file.getLocatedBlocks().getLastLocatedBlock();
      if (file != null && last != null) {
        Arrays.stream(last.getLocations())
            .forEach(node -> unfinished.merge(node.getDatanodeUuid(), 1L, Long::sum));
        if (last instanceof LocatedStripedBlock striped) {
          LocatedGroup group =
              LocatedGroup.of(
                  entry.getFilePath(),
                  0,
                  file.getErasureCodingPolicy(),
                  file.getStoragePolicy(),
                  striped);
          // Its length is not known yet, so every block counts.
          long held = group.allCopies().filter(copy -> leaving.contains(copy.node())).count();
          tally.leave(Reason.OPEN, held, group);
          found += held;
        }
      }
    }
    long hidden = Math.max(0, leaving.unheard());
    for (BlockSweep sweep : sweeps) {
      long own = sweep.unlisted() - unfinished.getOrDefault(sweep.node().getDatanodeUuid(), 0L);
      // Even "decommissioned" proves nothing: a standby may have said so before it knew the blocks.
      if (own > 0) {
        hidden += own;
        askForReport(sweep.node());
      }
    }
    tally.leave(Reason.UNLISTED, hidden);
    return found + hidden;
  }

  /**
   * After a failover the NameNode lists a storage only once it has reported, which can take hours.
   */
  private void askForReport(DatanodeInfo node) {
    if (!requests.isDue(node.getDatanodeUuid())) {
      return;
    }
    try {
      ClientDatanodeProtocol proxy =
          DFSUtilClient.createClientDatanodeProtocolProxy(
              node, cluster.fs().getConf(), 10_000, cluster.byHostname());
      try {
        proxy.triggerBlockReport(new BlockReportOptions.Factory().build());
        requests.made(node.getDatanodeUuid());
      } finally {
        RPC.stopProxy(proxy);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(Leftovers.class)
          .info("Cannot ask {} for a block report: {}", node, e.toString());
    }
  }
}
