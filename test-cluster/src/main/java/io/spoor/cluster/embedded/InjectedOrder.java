package io.spoor.cluster.embedded;

import io.spoor.hdfs.internal.config.Settings;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ThreadUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo.DatanodeInfoBuilder;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.protocol.BlockECReconstructionCommand.BlockECReconstructionInfo;
import org.apache.hadoop.thirdparty.com.google.common.primitives.Bytes;

/**
 * A reconstruction order handed straight to a DataNode, as the NameNode would send it, while the
 * "lost" blocks stay where they are to compare with. It takes milliseconds where killing a DataNode
 * takes seconds, and it can be repeated.
 *
 * @param sources the index and the holder of each source, in order
 * @param targets DataNodes that hold no block of the group; the first rebuilds
 */
public record InjectedOrder(
    Group group,
    List<Integer> lost,
    List<Map.Entry<Integer, DatanodeInfo>> sources,
    List<DataNode> targets) {

  /**
   * Hadoop names a thread after what it does. These are a receiver's names up to its block's end.
   */
  private static final Pattern RECEIVING =
      Pattern.compile("DataXceiver@|operation #1]|Receiving block");

  /** Returns settings under which the NameNode orders nothing itself, and nobody deletes a copy. */
  public static Configuration configuration() {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setLong(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY, 1_000_000);
    conf.setLong(DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY, 3);
    conf.setLong(DFSConfigKeys.DFS_NAMENODE_STARTUP_DELAY_BLOCK_DELETION_SEC_KEY, 1_000_000);
    // A test that plants a wrong block must find it still there.
    conf.setBoolean(Settings.PREFIX + "heal", false);
    return conf;
  }

  /** Returns the order in which every block that is neither lost nor busy is a source. */
  public static InjectedOrder of(
      EmbeddedCluster cluster, Group group, List<Integer> lost, List<Integer> busy) {
    List<DataNode> spare =
        cluster.mini().getDataNodes().stream()
            .filter(
                node ->
                    group.holders().values().stream()
                        .noneMatch(
                            holder -> holder.getDatanodeUuid().equals(node.getDatanodeUuid())))
            .limit(lost.size())
            .toList();
    return new InjectedOrder(
        group,
        lost.stream().sorted().toList(),
        group.holders().entrySet().stream()
            .filter(e -> !lost.contains(e.getKey()) && !busy.contains(e.getKey()))
            .toList(),
        spare);
  }

  public DataNode rebuilder() {
    return targets.get(0);
  }

  /** Hands the order over, and returns at once. */
  public void start() {
    List<Integer> live = sources.stream().map(Map.Entry::getKey).toList();
    List<Integer> busy =
        group.holders().keySet().stream()
            .filter(i -> !lost.contains(i) && !live.contains(i))
            .toList();
    String home = group.holder(lost.get(0)).getNetworkLocation();
    rebuilder()
        .getErasureCodingWorker()
        .processErasureCodingTasks(
            List.of(
                new BlockECReconstructionInfo(
                    group.located().getBlock(),
                    sources.stream().map(Map.Entry::getValue).toArray(DatanodeInfo[]::new),
                    targets.stream()
                        .map(
                            node ->
                                new DatanodeInfoBuilder()
                                    .setNodeID(node.getDatanodeId())
                                    .setNetworkLocation(home)
                                    .build())
                        .toArray(DatanodeInfo[]::new),
                    targets.stream().map(node -> "").toArray(String[]::new),
                    targets.stream().map(node -> StorageType.DISK).toArray(StorageType[]::new),
                    Bytes.toArray(live),
                    Bytes.toArray(busy),
                    group.policy())));
  }

  /** Waits until the task has ended, well or badly, and the targets have stopped receiving. */
  public void finish() throws IOException {
    EmbeddedCluster.await("the task", () -> rebuilder().getXmitsInProgress() == 0);
    for (int i = 0; i < lost.size(); i++) {
      int index = lost.get(i);
      DataNode target = targets.get(i);
      if (!isWritten(index) && target.isDatanodeUp()) {
        // A small task can end before its target has begun to receive.
        awaitAccepted(target);
        EmbeddedCluster.await("the target", () -> isWritten(index) || !isAnyReceiving());
      }
    }
  }

  /** Returns once each earlier connection to a DataNode has a thread. It accepts them in order. */
  private static void awaitAccepted(DataNode node) throws IOException {
    try (Socket last = new Socket(InetAddress.getLoopbackAddress(), node.getXferPort())) {
      last.shutdownOutput();
      last.getInputStream().transferTo(OutputStream.nullOutputStream());
    }
  }

  private static boolean isAnyReceiving() {
    return ThreadUtils.getAllThreads().stream()
        .map(Thread::getName)
        .anyMatch(RECEIVING.asPredicate());
  }

  /** Tells whether the target of one lost block has finalized it. */
  public boolean isWritten(int index) {
    return targets.get(lost.indexOf(index)).getFSDataset().isValidBlock(group.block(index));
  }

  /** Tells whether every lost block was written, and equals the one that stock Hadoop wrote. */
  public boolean isExact(EmbeddedCluster cluster) throws IOException {
    for (int i = 0; i < lost.size(); i++) {
      ExtendedBlock block = group.block(lost.get(i));
      if (!isWritten(lost.get(i))
          || Files.mismatch(
                  EmbeddedCluster.file(targets.get(i), block),
                  EmbeddedCluster.file(cluster.node(group.holder(lost.get(i))), block))
              >= 0) {
        return false;
      }
    }
    return true;
  }

  /** Deletes what the targets wrote, so that the order can be given again. */
  public void undo() throws IOException {
    for (DataNode target : targets) {
      for (int index : group.holders().keySet()) {
        ExtendedBlock block = group.block(index);
        if (target.isDatanodeUp() && target.getFSDataset().isValidBlock(block)) {
          Path file = EmbeddedCluster.file(target, block);
          Path meta = Path.of(target.getFSDataset().getBlockLocalPathInfo(block).getMetaPath());
          target
              .getFSDataset()
              .invalidate(block.getBlockPoolId(), new Block[] {block.getLocalBlock()});
          EmbeddedCluster.await(
              "the deletion",
              () ->
                  !Files.exists(file)
                      && !Files.exists(meta)
                      && !target.getFSDataset().contains(block));
        }
      }
    }
  }
}
