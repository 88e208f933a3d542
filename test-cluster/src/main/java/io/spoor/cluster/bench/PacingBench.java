package io.spoor.cluster.bench;

import io.spoor.cluster.embedded.SimulatedCluster;
import io.spoor.hdfs.SpoorPlacementPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code spoor bench pacing}. */
@Command(
    name = "pacing",
    description = "Times a choice of SpoorPlacementPolicy beside that of the policy that it wraps.")
final class PacingBench implements Callable<Integer> {
  private static final int MULTIPLIER = 10;
  private static final int FINISHED_IN_ROUND = 4;
  private static final int WARM_ROUNDS = 1;
  private static final int ROUNDS = 2;

  /** Hadoop's policy is timed on one question in so many, since it keeps no state. */
  private static final int SAMPLE = 10;

  /** Longer than a collection, which would otherwise pass for the pause between two rounds. */
  private static final int PAUSE_MILLIS = 1000;

  @Option(names = "--nodes", description = "The simulated DataNodes (default 5000).")
  private int nodes = 5000;

  @Option(
      names = "--racks",
      split = ",",
      paramLabel = "N",
      description = "The numbers of racks to try (default 1,250).")
  private List<Integer> rackCounts = List.of(1, 250);

  @Mixin private final Rows rows = new Rows();

  /** The times are means, in microseconds. */
  record Row(int nodes, int racks, double wrapped, double paced, double ratio, double held) {}

  @Override
  public Integer call() throws InterruptedException {
    if (nodes < 10
        || nodes > 60_000
        || rackCounts.stream().anyMatch(racks -> racks < 1 || racks > nodes / 2)) {
      throw new IllegalArgumentException(
          "--nodes is 10 to 60000, and --racks is 1 to half as many");
    }
    for (int racks : rackCounts) {
      rows.add(measure(racks));
    }
    rows.print();
    return 0;
  }

  /** The NameNode offers more than the DataNodes finish, so most windows are full. */
  private Row measure(int racks) throws InterruptedException {
    SimulatedCluster cluster = new SimulatedCluster(nodes, racks);
    Configuration conf = new HdfsConfiguration();
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY, 32);
    conf.set(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY, PAUSE_MILLIS + "ms");
    conf.set(DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY, PAUSE_MILLIS + "ms");
    BlockPlacementPolicy wrapped = cluster.policy(conf);
    conf.set(
        DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, SpoorPlacementPolicy.class.getName());
    BlockPlacementPolicy paced = cluster.policy(conf);
    Random random = new Random(1);
    double wrappedNanos = 0;
    double pacedNanos = 0;
    double held = 0;
    for (int round = -WARM_ROUNDS; round < ROUNDS; round++) {
      List<DatanodeStorageInfo[]> orders = new ArrayList<>();
      int counted = round < 0 ? 0 : 1;
      for (int i = 0; i < MULTIPLIER * nodes; i++) {
        List<DatanodeStorageInfo> live = cluster.holders(random, 8);
        long start = System.nanoTime();
        orders.add(SimulatedCluster.ask(paced, live, 1));
        pacedNanos += counted * (double) (System.nanoTime() - start);
        if (i % SAMPLE == 0) {
          List<DatanodeStorageInfo> other = cluster.holders(random, 8);
          start = System.nanoTime();
          SimulatedCluster.ask(wrapped, other, 1);
          wrappedNanos += counted * SAMPLE * (double) (System.nanoTime() - start);
        }
      }
      held += counted * (double) orders.stream().filter(targets -> targets.length == 0).count();
      orders.stream().filter(targets -> targets.length > 0).forEach(SimulatedCluster::book);
      for (DatanodeStorageInfo disk : cluster.disks()) {
        disk.getDatanodeDescriptor().getErasureCodeCommand(Integer.MAX_VALUE);
        for (int i = 0; i < FINISHED_IN_ROUND; i++) {
          DatanodeStorageInfo.decrementBlocksScheduled(disk);
        }
        // A heartbeat, or the DataNode would turn stale.
        disk.getDatanodeDescriptor()
            .setLastUpdateMonotonic(org.apache.hadoop.util.Time.monotonicNow());
      }
      TimeUnit.MILLISECONDS.sleep(PAUSE_MILLIS);
    }
    double questions = (double) ROUNDS * MULTIPLIER * nodes;
    return new Row(
        nodes,
        racks,
        wrappedNanos / questions / 1e3,
        pacedNanos / questions / 1e3,
        pacedNanos / wrappedNanos,
        held / questions);
  }
}
