package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.wire.CopyOrder;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;

/**
 * An erasure-coded block whose one replica must give way to another.
 *
 * @param wrong the blocks of the group that must not be read; none if the holder is only leaving
 */
record LoneBlock(
    String file,
    ErasureCodingPolicy policy,
    byte storagePolicy,
    LocatedStripedBlock group,
    int index,
    DatanodeInfo holder,
    Set<Integer> wrong) {
  /** Returns those of one group. A copy on a DataNode that is in service makes a block safe. */
  static List<LoneBlock> in(
      String path, HdfsLocatedFileStatus file, LocatedStripedBlock group, LeavingNodes leaving) {
    Map<Integer, LoneBlock> lone = new TreeMap<>();
    byte[] indices = group.getBlockIndices();
    for (int i = 0; i < indices.length; i++) {
      if (leaving.contains(group.getLocations()[i])) {
        lone.put(
            (int) indices[i],
            new LoneBlock(
                path,
                file.getErasureCodingPolicy(),
                file.getStoragePolicy(),
                group,
                indices[i],
                group.getLocations()[i],
                new TreeSet<>()));
      }
    }
    for (int i = 0; i < indices.length; i++) {
      if (stays(group.getLocations()[i])) {
        lone.remove((int) indices[i]);
      }
    }
    return List.copyOf(lone.values());
  }

  private static boolean stays(DatanodeInfo node) {
    return !node.isDecommissionInProgress() && !node.isDecommissioned();
  }

  ExtendedBlock block() {
    return block(index);
  }

  ExtendedBlock block(int other) {
    return StripedBlockUtil.constructInternalBlock(group.getBlock(), policy, other);
  }

  List<DatanodeInfo> staying() {
    return Arrays.stream(group.getLocations())
        .filter(node -> stays(node) && !node.equals(holder))
        .map(DatanodeInfo.class::cast)
        .toList();
  }

  /** Returns one holder of each block, by index: one that stays, if there is one. */
  Map<Integer, DatanodeInfo> holders() {
    Map<Integer, DatanodeInfo> holders = new TreeMap<>();
    for (int i = 0; i < group.getBlockIndices().length; i++) {
      holders.merge(
          (int) group.getBlockIndices()[i],
          group.getLocations()[i],
          (one, other) -> stays(one) ? one : other);
    }
    return holders;
  }

  /** Tells whether a block of the group is really lost. Then HDFS rebuilds that first. */
  boolean lacksBlocks() {
    return holders().size()
        < IntStream.range(0, policy.getNumDataUnits() + policy.getNumParityUnits())
            .filter(i -> block(i).getNumBytes() > 0)
            .count();
  }

  /**
   * Returns the blocks to read. Leaving DataNodes have enough to do, so they come last, if at all.
   */
  List<CopyOrder.Peer> sources() {
    long needed =
        IntStream.range(0, policy.getNumDataUnits())
            .filter(i -> block(i).getNumBytes() > 0)
            .count();
    Map<Integer, DatanodeInfo> others = holders();
    others.remove(index);
    others.keySet().removeAll(wrong);
    return others.entrySet().stream()
        .sorted(Comparator.comparing(e -> !stays(e.getValue())))
        .limit(Math.max(needed, others.values().stream().filter(LoneBlock::stays).count()))
        .map(e -> CopyOrder.Peer.of(e.getKey(), e.getValue()))
        .toList();
  }

  CopyOrder order(DatanodeInfo target, StorageType storage) {
    ExtendedBlock whole = group.getBlock();
    return new CopyOrder(
        UUID.randomUUID().toString(),
        whole.getBlockPoolId(),
        whole.getBlockId(),
        whole.getNumBytes(),
        whole.getGenerationStamp(),
        policy.getCodecName(),
        policy.getNumDataUnits(),
        policy.getNumParityUnits(),
        policy.getCellSize(),
        CopyOrder.Peer.of(index, holder),
        sources(),
        target.getNetworkLocation(),
        storage.name(),
        !wrong.isEmpty());
  }
}
