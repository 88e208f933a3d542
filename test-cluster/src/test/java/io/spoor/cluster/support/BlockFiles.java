package io.spoor.cluster.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.embedded.Digests;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** The erasure-coded blocks that lie on the DataNodes' disks, whatever the NameNode believes. */
public final class BlockFiles {
  private BlockFiles() {}

  /** Returns the digest of each finalized block of a DataNode, by its id. */
  public static Map<Long, String> of(DataNode node, String pool) throws IOException {
    Map<Long, String> digests = new HashMap<>();
    for (var replica : node.getFSDataset().getFinalizedBlocks(pool)) {
      try {
        if (replica.getBlockId() < 0) {
          digests.put(
              replica.getBlockId(),
              Digests.of(Files.newInputStream(java.nio.file.Path.of(replica.getBlockURI()))));
        }
      } catch (NoSuchFileException e) {
        // It has just been deleted.
      }
    }
    return digests;
  }

  /** Asserts that no DataNode has two blocks of one group. */
  public static void assertNoPairs(List<DataNode> nodes, String pool) throws IOException {
    for (DataNode node : nodes) {
      assertThat(of(node, pool).keySet().stream().map(id -> id >> 4))
          .as("groups on %s", node)
          .doesNotHaveDuplicates();
    }
  }
}
