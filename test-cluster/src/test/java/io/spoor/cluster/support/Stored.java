package io.spoor.cluster.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.Digests;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.ReplicaNotFoundException;

/** The blocks of some files as they were written, to compare with after the NameNode heals them. */
public record Stored(
    EmbeddedCluster cluster,
    DistributedFileSystem fs,
    List<String> files,
    Map<Long, String> digests) {
  public static Stored of(EmbeddedCluster cluster, DistributedFileSystem fs, String... files)
      throws IOException {
    Stored stored = new Stored(cluster, fs, List.of(files), new HashMap<>());
    stored.digests.putAll(stored.read());
    return stored;
  }

  private List<Group> groups() throws IOException {
    List<Group> groups = new ArrayList<>();
    for (String file : files) {
      groups.addAll(EmbeddedCluster.groups(fs, file));
    }
    return groups;
  }

  private Map<Long, String> read() throws IOException {
    await()
        .atMost(Duration.ofSeconds(90))
        .pollInSameThread()
        .until(() -> groups().stream().allMatch(Group::isWhole) && !cluster.isBusy());
    Map<Long, String> found = new HashMap<>();
    for (Group group : groups()) {
      DatanodeInfo[] holders = group.located().getLocations();
      for (int i = 0; i < holders.length; i++) {
        ExtendedBlock block = group.block(group.located().getBlockIndices()[i]);
        try {
          Path file = EmbeddedCluster.file(cluster.node(holders[i]), block);
          String digest = Digests.of(Files.newInputStream(file));
          found.merge(
              block.getBlockId(),
              digest,
              (one, other) -> one.equals(other) ? one : "the copies differ");
        } catch (ReplicaNotFoundException | NoSuchFileException e) {
          // HDFS has just deleted a second copy. Had it been the only one, its digest is missed.
        }
      }
    }
    return found;
  }

  /** Returns the holder of a block in the first group. */
  public DataNode holder(int index) throws IOException {
    return cluster.node(groups().get(0).holder(index));
  }

  /**
   * Kills the holders of blocks in the first group, and returns the tasks that Spoor then finished.
   */
  public long lose(Integer... indices) throws IOException {
    List<DataNode> victims = new ArrayList<>();
    for (int index : indices) {
      victims.add(holder(index));
    }
    // Counted first, since a rebuild can follow at once. The victims' counts will go with them.
    long before = cluster.spoorTasks();
    for (DataNode victim : victims) {
      Map<String, Long> own = ClusterFixture.report(victim).metrics();
      before -= EmbeddedCluster.finishedTasks(metric -> own.get(metric.label()));
    }
    cluster.kill(victims);
    assertHealed();
    return cluster.spoorTasks() - before;
  }

  public void assertHealed() throws IOException {
    assertThat(read()).isEqualTo(digests);
  }
}
