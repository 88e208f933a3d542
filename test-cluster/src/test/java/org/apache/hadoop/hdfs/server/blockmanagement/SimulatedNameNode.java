package org.apache.hadoop.hdfs.server.blockmanagement;

import io.spoor.cluster.embedded.SimulatedCluster;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.server.namenode.CacheManager;
import org.apache.hadoop.hdfs.server.protocol.DatanodeCommand;
import org.apache.hadoop.hdfs.server.protocol.DatanodeRegistration;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.hdfs.server.protocol.SlowDiskReports;
import org.apache.hadoop.hdfs.server.protocol.SlowPeerReports;
import org.apache.hadoop.hdfs.server.protocol.StorageReport;
import org.apache.hadoop.util.LightWeightGSet;
import org.apache.hadoop.util.VersionInfo;
import org.apache.hadoop.util.VersionUtil;
import org.jspecify.annotations.NullMarked;
import org.mockito.Mockito;

/**
 * Hadoop's real block manager, with none of its threads: a test calls each round and heartbeat. The
 * queues, the choice of sources and the handing over are therefore Hadoop's own. Only the time-out
 * of an order is counted here, in rounds.
 */
@NullMarked
public final class SimulatedNameNode extends BlockManager {
  /** Hadoop looks every five minutes for orders that are five minutes old. */
  public static final int TIMEOUT_ROUNDS = 100;

  private static final long BLOCK_BYTES = 1L << 27;
  private static final long CAPACITY = 1L << 50;
  private static final String POOL = "pool";

  /** Before 3.4 a heartbeat names the transfers that are free, and since then those in use. */
  private static final boolean TAKES_FREE_TRANSFERS =
      VersionUtil.compareVersions(VersionInfo.getVersion(), "3.4.0") < 0;

  private final List<BlockInfo> blocks = new ArrayList<>();
  private final Map<BlockInfo, Integer> orderedIn = new HashMap<>();
  private final Set<Integer> timedOut = new HashSet<>();
  private final Random random;
  private final Map<BlockInfo, Integer> pendingBefore = new HashMap<>();

  public SimulatedNameNode(Configuration conf, long seed) throws IOException {
    super(SimulatedCluster.namesystem(Map.of("getCacheManager", emptyCache())), false, conf);
    setBlockPoolId(POOL);
    random = new Random(seed);
  }

  private static CacheManager emptyCache() {
    CacheManager cache = Mockito.mock(CacheManager.class, Mockito.withSettings().stubOnly());
    Mockito.when(cache.getCachedBlocks()).thenReturn(new LightWeightGSet<>(1));
    return cache;
  }

  @Override
  public boolean isPopulatingReplQueues() {
    return true;
  }

  /** Each block is a file of its own, whose path is the block's number. */
  @Override
  public BlockCollection getBlockCollection(BlockInfo block) {
    return (BlockCollection)
        Proxy.newProxyInstance(
            BlockCollection.class.getClassLoader(),
            new Class<?>[] {BlockCollection.class},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "getName" -> Integer.toString(number(block));
                  case "getStoragePolicyID" -> HdfsConstants.HOT_STORAGE_POLICY_ID;
                  default -> throw new UnsupportedOperationException(method.getName());
                });
  }

  /** Hadoop draws the source of a replicated block from a generator that takes no seed. */
  @Override
  DatanodeDescriptor[] chooseSourceDatanodes(
      BlockInfo block,
      List<DatanodeDescriptor> holders,
      List<DatanodeStorageInfo> live,
      NumberReplicas counts,
      List<Byte> indices,
      List<Byte> busy,
      List<Byte> excluded,
      int priority) {
    DatanodeDescriptor[] sources =
        super.chooseSourceDatanodes(
            block, holders, live, counts, indices, busy, excluded, priority);
    if (!block.isStriped() && sources.length > 0) {
      boolean first = true;
      for (DatanodeDescriptor node : holders) {
        boolean urgent =
            priority == LowRedundancyBlocks.QUEUE_HIGHEST_PRIORITY || !node.isInService();
        int limit = urgent ? getReplicationStreamsHardLimit() : getMaxReplicationStreams();
        if (queued(node) < limit && (first || random.nextBoolean())) {
          sources[0] = node;
          first = false;
        }
      }
    }
    return sources;
  }

  /** Returns the orders that wait for a DataNode's heartbeat. */
  public static int queued(DatanodeDescriptor node) {
    return node.getNumberOfBlocksToBeReplicated() + node.getNumberOfBlocksToBeErasureCoded();
  }

  /** Registers a DataNode with one disk. */
  public DatanodeDescriptor join(int number, int rack) throws IOException {
    String address = "127.1." + number / 250 + "." + number % 250;
    DatanodeID id = new DatanodeID(address, "dn" + number, "dn" + number, 1, 2, 3, 4);
    DatanodeDescriptor node = new DatanodeDescriptor(id, "/rack" + rack);
    getDatanodeManager().getHeartbeatManager().register(node);
    node.updateStorage(new DatanodeStorage("disk" + number));
    getDatanodeManager().addDatanode(node);
    heartbeat(node, 0);
    return node;
  }

  /** Adds a full group, whose blocks lie on the holders in turn. */
  public BlockInfo addGroup(ErasureCodingPolicy policy, List<DatanodeDescriptor> holders) {
    long id = Long.MIN_VALUE + 16L * blocks.size();
    Block group = new Block(id, policy.getNumDataUnits() * BLOCK_BYTES, 1);
    return add(new BlockInfoStriped(group, policy), holders);
  }

  /** Adds a replicated block that wants so many replicas. */
  public BlockInfo addReplicated(int replicas, List<DatanodeDescriptor> holders) {
    Block block = new Block(16L * blocks.size(), BLOCK_BYTES, 1);
    return add(new BlockInfoContiguous(block, (short) replicas), holders);
  }

  private BlockInfo add(BlockInfo block, List<DatanodeDescriptor> holders) {
    blocks.add(block);
    block.setBlockCollectionId(blocks.size());
    blocksMap.addBlockCollection(block, file(blocks.size()));
    for (int i = 0; i < holders.size(); i++) {
      holders.get(i).getStorageInfos()[0].addBlock(block, part(block, i));
    }
    queueIfNeeded(block);
    return block;
  }

  private static BlockCollection file(long id) {
    return (BlockCollection)
        Proxy.newProxyInstance(
            BlockCollection.class.getClassLoader(),
            new Class<?>[] {BlockCollection.class},
            (proxy, method, arguments) -> id);
  }

  private static Block part(BlockInfo block, int index) {
    return new Block(block.getBlockId() + (block.isStriped() ? index : 0), BLOCK_BYTES, 1);
  }

  /** Returns the number of a block, or of the group that it belongs to. */
  public static int number(Block block) {
    return (int) ((block.getBlockId() & Long.MAX_VALUE) / 16);
  }

  public List<BlockInfo> blocks() {
    return blocks;
  }

  private void queueIfNeeded(BlockInfo block) {
    NumberReplicas counts = countNodes(block);
    if (isNeededReconstruction(block, counts)) {
      neededReconstruction.add(
          block,
          counts.liveReplicas(),
          counts.readOnlyReplicas(),
          counts.outOfServiceReplicas(),
          getExpectedRedundancyNum(block));
    }
  }

  /** Starts to decommission a DataNode, and queues its blocks as Hadoop's monitor does. */
  public void leave(DatanodeDescriptor node) {
    getDatanodeManager().getHeartbeatManager().startDecommission(node);
    getDatanodeManager().getNetworkTopology().decommissionNode(node);
    node.getBlockIterator().forEachRemaining(this::queueIfNeeded);
  }

  /** Runs one round of the redundancy monitor. */
  public void round(int number) {
    computeDatanodeWork();
    pendingBefore.forEach(
        (block, before) -> {
          if (pendingReconstruction.getNumReplicas(block) > before) {
            orderedIn.put(block, number);
          }
        });
    pendingBefore.clear();
    if (number % TIMEOUT_ROUNDS == 0) {
      for (BlockInfo block : blocks) {
        if (orderedIn.getOrDefault(block, number) < number - TIMEOUT_ROUNDS
            && pendingReconstruction.remove(block) != null) {
          timedOut.add(number(block));
          queueIfNeeded(block);
        }
      }
    }
  }

  @Override
  BlockReconstructionWork scheduleReconstruction(BlockInfo block, int priority) {
    pendingBefore.putIfAbsent(block, pendingReconstruction.getNumReplicas(block));
    return super.scheduleReconstruction(block, priority);
  }

  /** Returns the numbers of the blocks for which an order has timed out. */
  public Set<Integer> timedOut() {
    return timedOut;
  }

  /** Returns what a DataNode with so many transfers under way is handed. */
  public DatanodeCommand[] heartbeat(DatanodeDescriptor node, int transfers) throws IOException {
    DatanodeStorage disk = new DatanodeStorage(node.getStorageInfos()[0].getStorageID());
    return getDatanodeManager()
        .handleHeartbeat(
            new DatanodeRegistration(node, null, null, ""),
            new StorageReport[] {new StorageReport(disk, false, CAPACITY, 0, CAPACITY, 0, 0)},
            POOL,
            0,
            0,
            0,
            TAKES_FREE_TRANSFERS ? getMaxReplicationStreams() - transfers : transfers,
            0,
            null,
            SlowPeerReports.EMPTY_REPORT,
            SlowDiskReports.EMPTY_REPORT);
  }

  /** Has a DataNode report a new block, unless it is dead or has one of that group already. */
  public void receive(DatanodeDescriptor node, BlockInfo block, int index) throws IOException {
    if (node.isAlive() && block.findStorageInfo(node) == null) {
      addBlock(node.getStorageInfos()[0], part(block, index), null);
    }
  }

  /** Returns the different blocks of a group, or the replicas of a block, that can be read. */
  public static int readable(BlockInfo block) {
    if (!(block instanceof BlockInfoStriped group)) {
      return block.numNodes();
    }
    int indices = 0;
    for (BlockInfoStriped.StorageAndBlockIndex copy : group.getStorageAndIndexInfos()) {
      indices |= 1 << copy.getBlockIndex();
    }
    return Integer.bitCount(indices);
  }
}
