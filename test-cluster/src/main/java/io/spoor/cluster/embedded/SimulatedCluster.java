package io.spoor.cluster.embedded;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.protocol.BlockType;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManager;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicies;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockStoragePolicySuite;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.FSClusterStats;
import org.apache.hadoop.hdfs.server.namenode.Namesystem;
import org.apache.hadoop.net.NetworkTopology;
import org.apache.hadoop.net.Node;

/**
 * Hadoop's own topology and records of DataNodes, with no daemon behind them. The block manager has
 * the stream limits that the manual advises, and no block.
 */
public final class SimulatedCluster {
  /** The length of a full group of RS-6-3. */
  public static final long GROUP_BYTES = 6L << 27;

  /** The storage policy of every group. */
  public static final BlockStoragePolicy HOT =
      BlockStoragePolicySuite.createDefaultSuite().getDefaultPolicy();

  private static final long CAPACITY = 1L << 50;

  private final DatanodeManager manager = manager();
  private final NetworkTopology topology = manager.getNetworkTopology();
  private final List<DatanodeStorageInfo> disks = new ArrayList<>();
  private final int racks;

  /** Puts the DataNodes into racks in turn. Each has one disk. */
  public SimulatedCluster(int nodes, int racks) {
    this.racks = racks;
    for (int i = 0; i < nodes; i++) {
      DatanodeStorageInfo disk =
          DFSTestUtil.createDatanodeStorageInfo(
                  "disk" + i, "127.1." + i / 250 + "." + i % 250, "/rack" + i % racks, "dn" + i)
              .getDatanodeDescriptor()
              .getStorageInfos()[0];
      fill(disk, 0);
      disk.getDatanodeDescriptor().setAlive(true);
      topology.add(disk.getDatanodeDescriptor());
      disks.add(disk);
    }
  }

  private static DatanodeManager manager() {
    Configuration conf = new HdfsConfiguration();
    EmbeddedCluster.RAISED_LIMITS.forEach(conf::set);
    try {
      return new BlockManager(namesystem(Map.of()), false, conf).getDatanodeManager();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Returns a namesystem that runs, has no files, and whose locks are always held.
   *
   * @param answers what further methods return, by their names
   */
  public static Namesystem namesystem(Map<String, Object> answers) {
    return (Namesystem)
        Proxy.newProxyInstance(
            Namesystem.class.getClassLoader(),
            new Class<?>[] {Namesystem.class},
            (proxy, method, arguments) ->
                method.getReturnType() == boolean.class
                    ? method.getName().startsWith("has") || method.getName().equals("isRunning")
                    : answers.get(method.getName()));
  }

  /** Sets the share of a disk that is used. */
  public static void fill(DatanodeStorageInfo disk, double share) {
    long used = (long) (share * (double) CAPACITY);
    disk.setUtilizationForTesting(CAPACITY, used, CAPACITY - used, used);
    disk.getDatanodeDescriptor().setCapacity(CAPACITY);
    disk.getDatanodeDescriptor().setDfsUsed(used);
    disk.getDatanodeDescriptor().setRemaining(CAPACITY - used);
  }

  public NetworkTopology topology() {
    return topology;
  }

  public List<DatanodeStorageInfo> disks() {
    return disks;
  }

  /** Returns the statistics that the NameNode gives to a placement policy. */
  public FSClusterStats stats() {
    return manager.getFSClusterStats();
  }

  /** Returns the erasure-coding policy that a NameNode with these settings would load. */
  public BlockPlacementPolicy policy(Configuration conf) {
    return new BlockPlacementPolicies(conf, stats(), topology, null).getPolicy(BlockType.STRIPED);
  }

  /** Draws holders for so many blocks, spread evenly over the racks. */
  public List<DatanodeStorageInfo> holders(Random random, int blocks) {
    List<DatanodeStorageInfo> holders = new ArrayList<>();
    int first = random.nextInt(racks);
    while (holders.size() < blocks) {
      int rack = (first + holders.size()) % racks;
      int inRack = (disks.size() - rack + racks - 1) / racks;
      DatanodeStorageInfo disk = disks.get(rack + racks * random.nextInt(inRack));
      if (!holders.contains(disk)) {
        holders.add(disk);
      }
    }
    return holders;
  }

  /** Returns the DataNodes of some disks, in a set that may be changed. */
  public static Set<Node> nodes(List<DatanodeStorageInfo> disks) {
    Set<Node> nodes = new HashSet<>();
    disks.forEach(disk -> nodes.add(disk.getDatanodeDescriptor()));
    return nodes;
  }

  /** Asks for targets as the NameNode does for a rebuild. */
  public static DatanodeStorageInfo[] ask(
      BlockPlacementPolicy policy, List<DatanodeStorageInfo> live, int wanted) {
    return policy.chooseTarget(
        "/file",
        wanted,
        live.get(0).getDatanodeDescriptor(),
        live,
        false,
        nodes(live),
        GROUP_BYTES,
        HOT,
        null);
  }

  /** Queues an order for its first target, as the NameNode does at the end of a round. */
  public static void book(DatanodeStorageInfo... targets) {
    bookFor(new Block(1), targets);
  }

  /** The same for a certain group of RS-6-3. */
  public static void bookFor(Block group, DatanodeStorageInfo... targets) {
    try {
      MethodUtils.invokeMethod(
          targets[0].getDatanodeDescriptor(),
          /* forceAccess= */ true,
          "addBlockToBeErasureCoded",
          new ExtendedBlock("pool", group),
          new DatanodeDescriptor[] {targets[0].getDatanodeDescriptor()},
          targets,
          new byte[0],
          new byte[0],
          SystemErasureCodingPolicies.getPolicies().get(0));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this Hadoop queues its orders in another way", e);
    }
    DatanodeStorageInfo.incrementBlocksScheduled(targets);
  }
}
