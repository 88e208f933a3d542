package io.spoor.cluster.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.Digests;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;
import org.apache.hadoop.hdfs.tools.DFSck;
import org.apache.hadoop.util.ToolRunner;

/** A cluster whose DataNodes can leave, with each block's bytes as the oracle. */
public final class Decommissioning {
  public final EmbeddedCluster cluster;
  public final DistributedFileSystem fs;
  public final Map<String, Map<Long, String>> digests = new HashMap<>();
  private final int nameNode;

  public Decommissioning(EmbeddedCluster cluster, DistributedFileSystem fs, int nameNode) {
    this.cluster = cluster;
    this.fs = fs;
    this.nameNode = nameNode;
  }

  /** Under these settings HDFS copies nothing, so all that moves is Spoor's doing. */
  public static Configuration configuration() {
    Configuration conf = InjectedOrder.configuration();
    conf.setLong(DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY, 1);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, true);
    return conf;
  }

  public void write(String file, String policy, long length) throws IOException {
    new NoiseFile(file, policy, length, 1 << 20, digests.size()).write(cluster, fs);
    digests.put(file, read(file));
  }

  /**
   * Returns the digest of each block on the DataNodes that stay, and asserts one block to a node.
   */
  public Map<Long, String> read(String file) throws IOException {
    Map<Long, String> found = new HashMap<>();
    for (Group group : EmbeddedCluster.groups(fs, file)) {
      DatanodeInfo[] holders = group.located().getLocations();
      assertThat(holders).doesNotHaveDuplicates();
      for (int i = 0; i < holders.length; i++) {
        ExtendedBlock block = group.block(group.located().getBlockIndices()[i]);
        if (holders[i].isInService()) {
          String digest =
              Digests.of(
                  Files.newInputStream(EmbeddedCluster.file(cluster.node(holders[i]), block)));
          assertThat(found.getOrDefault(block.getBlockId(), digest)).isEqualTo(digest);
          found.put(block.getBlockId(), digest);
        }
      }
    }
    return found;
  }

  public DatanodeInfo holder(String file, int index) throws IOException {
    return EmbeddedCluster.groups(fs, file).get(0).holder(index);
  }

  /** Starts decommissioning, and returns the name to give to the command. */
  public String leave(DatanodeID node) throws IOException {
    FSNamesystem names = cluster.mini().getNamesystem(nameNode);
    DatanodeManager nodes = names.getBlockManager().getDatanodeManager();
    names.writeLock();
    try {
      nodes.getDatanodeAdminManager().startDecommission(nodes.getDatanode(node));
    } finally {
      names.writeUnlock("test");
    }
    return node.getXferAddr();
  }

  /** Asserts that every block is on a DataNode that stays, and that the NameNode agrees. */
  public void assertDrained() throws Exception {
    for (String file : digests.keySet()) {
      assertThat(read(file)).as(file).isEqualTo(digests.get(file));
    }
    await()
        .atMost(Duration.ofSeconds(30))
        .until(
            () ->
                Arrays.stream(fs.getDataNodeStats())
                    .noneMatch(DatanodeInfo::isDecommissionInProgress));
  }

  public String fsck() throws Exception {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ToolRunner.run(
        new DFSck(cluster.mini().getConfiguration(nameNode), new PrintStream(out)),
        new String[] {"/", "-includeSnapshots"});
    return out.toString(StandardCharsets.UTF_8).replaceAll("\\s+", " ");
  }
}
