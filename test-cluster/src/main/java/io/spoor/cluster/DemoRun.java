package io.spoor.cluster;

import io.spoor.cluster.embedded.Digests;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.Meter;
import io.spoor.cluster.embedded.Scratch;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManager;

/**
 * Files that stock Hadoop stored once, on copies of which the same DataNode is lost again and
 * again.
 */
final class DemoRun {
  private final Path directory;
  private final int nodes;

  /** The digest of each file by its path in HDFS, and of each block of the victim by its id. */
  private final Map<String, String> files = new LinkedHashMap<>();

  private final Map<Long, String> lost = new HashMap<>();
  private final DatanodeID victim;
  private final WrongBlock wrong;
  private long lostBytes;

  /**
   * What one rebuild took.
   *
   * @param seconds the time during which a task was running, without the waits for the NameNode
   * @param match whether each rebuilt block and each file has the SHA-256 of its original
   */
  record Result(
      long networkBytes,
      long diskBytes,
      double seconds,
      boolean match,
      long tasks,
      long spoorTasks) {}

  DemoRun(Path directory, EcPolicy policy, List<Path> sources) throws IOException {
    this.directory = directory;
    nodes = policy.data() + policy.parity() + 1;
    try (EmbeddedCluster cluster =
        EmbeddedCluster.start(
            EmbeddedCluster.configuration(false), directory.resolve("written"), nodes)) {
      DistributedFileSystem fs = cluster.fs();
      EmbeddedCluster.usePolicy(fs, policy);
      for (Path source : sources) {
        String name = "/" + files.size();
        cluster.write(
            fs,
            name,
            () -> {
              try (OutputStream out = fs.create(new org.apache.hadoop.fs.Path(name))) {
                files.put(name, Digests.copy(Files.newInputStream(source), out));
              }
            });
      }
      List<Group> groups = groups(cluster);
      victim = fullest(groups);
      for (Group group : groups) {
        for (int index : group.holders().keySet()) {
          if (group.holder(index).equals(victim)) {
            lost.put(group.block(index).getBlockId(), digest(cluster, group, index));
            lostBytes += group.block(index).getNumBytes();
          }
        }
      }
      wrong = WrongBlock.choose(cluster, groups, victim, directory.resolve("written"));
    }
  }

  private static DatanodeID fullest(List<Group> groups) {
    Map<DatanodeInfo, Long> bytes = new HashMap<>();
    for (Group group : groups) {
      for (int index : group.holders().keySet()) {
        bytes.merge(group.holder(index), group.block(index).getNumBytes(), Long::sum);
      }
    }
    return Collections.max(bytes.entrySet(), Map.Entry.comparingByValue()).getKey();
  }

  int nodes() {
    return nodes;
  }

  int lostBlocks() {
    return lost.size();
  }

  long lostBytes() {
    return lostBytes;
  }

  /**
   * Starts a copy of the cluster, in which each DataNode takes in so many bytes a second for
   * rebuilds, or any number.
   */
  private EmbeddedCluster start(Path copy, boolean spoor, long linkRate) throws IOException {
    Configuration conf = EmbeddedCluster.configuration(spoor);
    conf.setLong("dfs.datanode.ec.reconstruct.read.bandwidthPerSec", linkRate);
    // Only the rebuilder's link is limited, so helpers that relay for each other would cheat.
    conf.set(Settings.PREFIX + "objective", "traffic");
    // The demo counts the traffic of the recovery alone.
    conf.setBoolean(Settings.PREFIX + "heal", false);
    return EmbeddedCluster.start(conf, copy, nodes);
  }

  private Path copy(String name) throws IOException {
    Scratch.copyCluster(directory.resolve("written"), directory.resolve(name));
    return directory.resolve(name);
  }

  /**
   * Loses the victim while another block is wrong, and tells what became of the lost one beside it.
   */
  WrongBlock.Fate runWithWrongBlock(boolean spoor) throws IOException {
    Path copy = copy(spoor ? "spoor-wrong" : "stock-wrong");
    wrong.plant(copy);
    try (EmbeddedCluster cluster = start(copy, spoor, 0)) {
      cluster.kill(List.of(cluster.node(victim)));
      EmbeddedCluster.await("the rebuild", () -> hasRunAllTasks(cluster));
      if (cluster.metrics().getOrDefault(Metric.INCONSISTENT_STRIPES, 0L) > 0) {
        return WrongBlock.Fate.REFUSED;
      }
      EmbeddedCluster.await("the block reports", () -> isWhole(cluster));
      if (!rebuilt(cluster).equals(lost)) {
        return WrongBlock.Fate.SPREAD;
      }
      return cluster.metrics().getOrDefault(Metric.WRONG_HELPERS, 0L) > 0
          ? WrongBlock.Fate.CAUGHT
          : WrongBlock.Fate.NOT_READ;
    }
  }

  /** Kills the victim, and lets the NameNode order the rebuild. */
  Result run(boolean spoor, long linkRate) throws IOException {
    try (EmbeddedCluster cluster = start(copy(spoor ? "spoor" : "stock"), spoor, linkRate)) {
      BlockManager blocks = cluster.mini().getNamesystem().getBlockManager();
      cluster.kill(List.of(cluster.node(victim)));
      Meter before = Meter.read(cluster);
      long[] clock = {System.nanoTime(), 0};
      EmbeddedCluster.await(
          "the rebuild",
          () -> {
            long now = System.nanoTime();
            clock[1] += cluster.isBusy() ? now - clock[0] : 0;
            clock[0] = now;
            return hasRunAllTasks(cluster) && blocks.getLowRedundancyECBlockGroups() == 0;
          });
      // A DataNode counts a read when it ends, which can be after the task that it served.
      EmbeddedCluster.await(
          "the last reads",
          () ->
              cluster.mini().getDataNodes().stream().allMatch(node -> node.getXceiverCount() == 0));
      Meter cost = Meter.read(cluster).since(before);
      EmbeddedCluster.await("the block reports", () -> isWhole(cluster));
      return new Result(
          cost.networkBytes(),
          cost.diskBytes(),
          clock[1] / 1e9,
          matches(cluster),
          cluster.stockCounter("ecReconstructionTasks"),
          cluster.spoorTasks());
    }
  }

  private boolean hasRunAllTasks(EmbeddedCluster cluster) {
    return cluster.stockCounter("ecReconstructionTasks") >= lost.size() && !cluster.isBusy();
  }

  private Map<Long, String> rebuilt(EmbeddedCluster cluster) throws IOException {
    Map<Long, String> rebuilt = new HashMap<>();
    for (Group group : groups(cluster)) {
      for (int index : group.holders().keySet()) {
        if (lost.containsKey(group.block(index).getBlockId())) {
          rebuilt.put(group.block(index).getBlockId(), digest(cluster, group, index));
        }
      }
    }
    return rebuilt;
  }

  private boolean matches(EmbeddedCluster cluster) throws IOException {
    Map<String, String> read = new HashMap<>();
    for (String name : files.keySet()) {
      read.put(name, Digests.of(cluster.fs().open(new org.apache.hadoop.fs.Path(name))));
    }
    return rebuilt(cluster).equals(lost) && read.equals(files);
  }

  private static String digest(EmbeddedCluster cluster, Group group, int index) throws IOException {
    return Digests.of(
        Files.newInputStream(
            EmbeddedCluster.file(cluster.node(group.holder(index)), group.block(index))));
  }

  private List<Group> groups(EmbeddedCluster cluster) throws IOException {
    List<Group> groups = new ArrayList<>();
    for (String name : files.keySet()) {
      groups.addAll(EmbeddedCluster.groups(cluster.fs(), name));
    }
    return groups;
  }

  private boolean isWhole(EmbeddedCluster cluster) throws IOException {
    return groups(cluster).stream().allMatch(Group::isWhole);
  }
}
