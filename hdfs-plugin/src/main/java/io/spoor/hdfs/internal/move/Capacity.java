package io.spoor.hdfs.internal.move;

import java.util.Collection;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/** Whether the DataNodes that stay can hold a group. */
public final class Capacity {
  private Capacity() {}

  /** Returns why so many DataNodes in service leave no place for a move, if they do not. */
  public static Optional<String> lackOfNodes(Move move, int inService) {
    // A wrong block keeps its DataNode until the new one is stored.
    boolean extra = move.holder().isInService();
    int needed = move.group().blocks() + (extra ? 1 : 0);
    return inService >= needed
        ? Optional.empty()
        : Optional.of(
            "%s needs %d DataNodes%s, and has %d"
                .formatted(
                    move.group().policy().getName(),
                    needed,
                    extra ? " to replace a block" : "",
                    inService));
  }

  /**
   * Tells whether some DataNodes can hold so many blocks, with no more in any rack than may be
   * lost.
   */
  public static boolean survivesRackLoss(Collection<DatanodeInfo> nodes, int blocks, int parity) {
    return nodes.stream()
            .collect(Collectors.groupingBy(DatanodeInfo::getNetworkLocation, Collectors.counting()))
            .values()
            .stream()
            .mapToLong(inRack -> Math.min(inRack, parity))
            .sum()
        >= blocks;
  }
}
