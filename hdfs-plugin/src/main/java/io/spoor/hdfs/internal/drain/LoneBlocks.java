package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.move.Move;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.server.protocol.BlockCommand;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.BlockWithLocations;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.StripedBlockWithLocations;

/**
 * Turns the NameNode's list of a DataNode's blocks into moves, for those that only leaving
 * DataNodes hold.
 */
record LoneBlocks(String pool, LeavingNodes leaving, FileIndex files, PolicyGuess guess) {
  /** The quick test, which needs no policy. */
  boolean isLoneOn(DatanodeInfo node, BlockWithLocations listed) {
    int own = Arrays.asList(listed.getDatanodeUuids()).indexOf(node.getDatanodeUuid());
    // The NameNode gives the blocks of a deleted file this length until it has dropped them.
    if (!(listed instanceof StripedBlockWithLocations group)
        || own < 0
        || group.getBlock().getNumBytes() == BlockCommand.NO_ACK) {
      return false;
    }
    return IntStream.range(0, group.getIndices().length)
        .filter(i -> group.getIndices()[i] == group.getIndices()[own])
        .mapToObj(i -> leaving.node(group.getDatanodeUuids()[i]))
        .noneMatch(other -> other.filter(DatanodeInfo::isInService).isPresent());
  }

  /** Returns the moves of a group that has passed that test, or nothing if no policy fits it. */
  List<Move> of(BlockWithLocations listed) {
    StripedBlockWithLocations group = (StripedBlockWithLocations) listed;
    long id = group.getBlock().getBlockId();
    // As for a client, the copies on DataNodes in maintenance are out of sight.
    int[] seen =
        IntStream.range(0, group.getIndices().length)
            .filter(
                i ->
                    leaving
                        .node(group.getDatanodeUuids()[i])
                        .filter(node -> !node.isInMaintenance())
                        .isPresent())
            .toArray();
    byte[] indices = new byte[seen.length];
    IntStream.range(0, seen.length).forEach(i -> indices[i] = group.getIndices()[seen[i]]);
    LocatedStripedBlock located =
        new LocatedStripedBlock(
            new ExtendedBlock(pool, group.getBlock()),
            Arrays.stream(seen)
                .mapToObj(i -> leaving.node(group.getDatanodeUuids()[i]).orElseThrow())
                .toArray(DatanodeInfo[]::new),
            Arrays.stream(seen).mapToObj(i -> group.getStorageIDs()[i]).toArray(String[]::new),
            Arrays.stream(seen)
                .mapToObj(i -> group.getStorageTypes()[i])
                .toArray(StorageType[]::new),
            indices,
            0,
            false,
            null);
    Optional<FileIndex.Owner> owner = files.owner(id);
    if (owner.isPresent()) {
      return leaving.loneBlocks(
          LocatedGroup.of(
              owner.get().path(), 0, owner.get().policy(), owner.get().storagePolicy(), located),
          false);
    }
    int highest =
        IntStream.range(0, group.getIndices().length)
            .map(i -> group.getIndices()[i])
            .max()
            .orElse(0);
    List<ErasureCodingPolicy> policies =
        guess.candidates(id, group.getDataBlockNum(), group.getCellSize(), highest);
    return policies.isEmpty()
        ? List.of()
        : leaving.loneBlocks(
            LocatedGroup.of(
                "",
                0,
                policies.get(0),
                storagePolicy(Arrays.asList(group.getStorageTypes())),
                located),
            policies.size() > 1 || guess.hasMissed(id));
  }

  /** Returns the storage policy that the blocks' places suggest. Each can fall back to the next. */
  private static byte storagePolicy(List<StorageType> types) {
    if (types.contains(StorageType.SSD)) {
      return HdfsConstants.ALLSSD_STORAGE_POLICY_ID;
    }
    return types.contains(StorageType.DISK)
        ? HdfsConstants.HOT_STORAGE_POLICY_ID
        : HdfsConstants.COLD_STORAGE_POLICY_ID;
  }
}
