package io.spoor.hdfs.internal.bridge;

import java.util.List;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/**
 * A reconstruction task as the NameNode ordered it.
 *
 * @param sources the blocks to read from, in stock's order; an index can occur twice
 * @param lost the indices to write
 * @param rack the rack of the rebuilder, which is the first target
 * @param validating whether Hadoop's own validation setting is on
 * @param guessed whether the codec is a guess. Sound blocks may then seem to contradict each other,
 *     so they are not compared.
 */
public record Order(
    ExtendedBlock group,
    ErasureCodingPolicy policy,
    List<Holder> sources,
    List<Integer> lost,
    String rack,
    boolean validating,
    boolean guessed) {
  /** Creates an order whose policy is certain. */
  public Order(
      ExtendedBlock group,
      ErasureCodingPolicy policy,
      List<Holder> sources,
      List<Integer> lost,
      String rack,
      boolean validating) {
    this(group, policy, sources, lost, rack, validating, false);
  }

  /** A DataNode that holds one block of the group. */
  public record Holder(int index, DatanodeInfo node) {}
}
