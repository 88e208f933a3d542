package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.wire.Source;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;

/**
 * One block group of a file, as the NameNode located it.
 *
 * @param number its place in the file
 * @param blocks the blocks that have a live replica, by index; their ports are not yet known
 */
record StoredGroup(
    String file,
    int number,
    ErasureCodingPolicy policy,
    byte storagePolicy,
    LocatedStripedBlock located,
    Map<Integer, Source> blocks) {
  static StoredGroup of(
      String path, HdfsLocatedFileStatus file, int number, LocatedStripedBlock located) {
    ErasureCodingPolicy policy = file.getErasureCodingPolicy();
    Map<Integer, Source> blocks = new TreeMap<>();
    for (LocatedBlock block :
        StripedBlockUtil.parseStripedBlockGroup(
            located, policy.getCellSize(), policy.getNumDataUnits(), policy.getNumParityUnits())) {
      if (block != null && block.getBlockSize() > 0) {
        Source source =
            new Source(block.getBlock(), block.getBlockToken(), block.getLocations()[0], 0);
        blocks.put(source.index(), source);
      }
    }
    return new StoredGroup(path, number, policy, file.getStoragePolicy(), located, blocks);
  }

  ExtendedBlock block(int index) {
    return StripedBlockUtil.constructInternalBlock(located.getBlock(), policy, index);
  }

  long length(int index) {
    return block(index).getNumBytes();
  }

  int width() {
    return policy.getNumDataUnits() + policy.getNumParityUnits();
  }

  /** Returns the data blocks that hold nothing, since the group is short. */
  List<Integer> zeros() {
    return IntStream.range(0, policy.getNumDataUnits())
        .filter(i -> length(i) == 0)
        .boxed()
        .toList();
  }

  List<Integer> missing() {
    return IntStream.range(0, width())
        .filter(i -> length(i) > 0 && !blocks.containsKey(i))
        .boxed()
        .toList();
  }

  Source source(int index) {
    return Objects.requireNonNull(blocks.get(index));
  }

  /** Returns the volume on which a DataNode keeps its block of this group. */
  String volume(DatanodeID node) {
    String[] volumes = located.getStorageIDs();
    int at = Arrays.asList(located.getLocations()).indexOf(node);
    return volumes == null || at < 0 ? "" : volumes[at];
  }
}
