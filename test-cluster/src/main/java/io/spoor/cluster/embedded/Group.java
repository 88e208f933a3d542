package io.spoor.cluster.embedded;

import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;

/** One block group, as the NameNode located it at some moment. */
public record Group(LocatedStripedBlock located, ErasureCodingPolicy policy) {
  /** Returns the holder of each block that has one, by index. Of two, it is one that stays. */
  public Map<Integer, DatanodeInfo> holders() {
    Map<Integer, DatanodeInfo> holders = new TreeMap<>();
    for (int i = 0; i < located.getBlockIndices().length; i++) {
      holders.merge(
          (int) located.getBlockIndices()[i],
          located.getLocations()[i],
          (one, other) -> other.isInService() ? other : one);
    }
    return holders;
  }

  public DatanodeInfo holder(int index) {
    return Objects.requireNonNull(holders().get(index));
  }

  /** Returns one block, with its own length. */
  public ExtendedBlock block(int index) {
    return StripedBlockUtil.constructInternalBlock(located.getBlock(), policy, index);
  }

  /** Tells whether it is whole, and no block has two holders. */
  public boolean isAtRest() {
    return isWhole() && located.getLocations().length == holders().size();
  }

  /** Tells whether every block that holds anything has a holder. */
  public boolean isWhole() {
    return IntStream.range(0, policy.getNumDataUnits() + policy.getNumParityUnits())
        .allMatch(index -> block(index).getNumBytes() == 0 || holders().containsKey(index));
  }
}
