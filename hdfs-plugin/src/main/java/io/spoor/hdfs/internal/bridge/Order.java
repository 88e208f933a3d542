package io.spoor.hdfs.internal.bridge;

import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;

/**
 * A reconstruction task as the NameNode, drain or heal ordered it.
 *
 * @param sources the blocks to read from, in stock's order; an index can occur twice
 * @param busy the live blocks that the NameNode left out, without saying where they are
 * @param lost the indices to write
 * @param rack the rack of the rebuilder, which is the first target
 * @param validating whether Hadoop's own validation setting is on
 */
public record Order(
    ExtendedBlock group,
    ErasureCodingPolicy policy,
    List<Holder> sources,
    List<Integer> busy,
    List<Integer> lost,
    String rack,
    boolean validating,
    Origin origin) {
  /** Who gave it. */
  public enum Origin {
    NAME_NODE,
    /** Heal, which has weighed the whole group. */
    HEAL,
    /** Drain, which proves the result itself. */
    DRAIN,
    /**
     * Drain, with a codec that is a guess. Sound blocks may then seem to contradict each other, so
     * they are not compared.
     */
    GUESS;

    public boolean isDrain() {
      return this == DRAIN || this == GUESS;
    }
  }

  /** A DataNode that holds one block of the group. */
  public record Holder(int index, DatanodeInfo node) {}

  /** Returns one block of the group, with its own length. */
  public ExtendedBlock block(int index) {
    return StripedBlockUtil.constructInternalBlock(group, policy, index);
  }

  /** Tells whether the NameNode knew of more live blocks than a rebuild must read. */
  public boolean hasSpare() {
    long cells = (group.getNumBytes() - 1) / policy.getCellSize() + 1;
    long live =
        Stream.concat(busy.stream(), sources.stream().map(Holder::index)).distinct().count();
    return live > Math.min(cells, policy.getNumDataUnits());
  }
}
