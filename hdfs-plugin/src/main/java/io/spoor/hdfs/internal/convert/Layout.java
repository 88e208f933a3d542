package io.spoor.hdfs.internal.convert;

import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.jspecify.annotations.Nullable;

/**
 * How a file is stored.
 *
 * @param policy null if it is replicated
 */
record Layout(@Nullable ErasureCodingPolicy policy, short replication, long blockSize) {
  /** From RS-10-4 to RS-6-3 it takes blocks five times as large. */
  private static final int MOST_GROWTH = 5;

  static Layout of(HdfsFileStatus file) {
    return new Layout(file.getErasureCodingPolicy(), file.getReplication(), file.getBlockSize());
  }

  /** Returns the layout of a copy. A striped block holds whole cells. */
  Layout under(@Nullable ErasureCodingPolicy other, short replicas) {
    long cell = other == null ? 1 : other.getCellSize();
    return new Layout(other, replicas, (blockSize + cell - 1) / cell * cell);
  }

  /**
   * Returns this layout with larger blocks, so that each of its groups begins where one of another
   * layout does.
   */
  Layout linedUpWith(Layout old) {
    long stripe = policy == null ? 1 : (long) data() * policy.getCellSize();
    for (long span = old.span(); span <= MOST_GROWTH * span(); span += old.span()) {
      if (span >= span() && span % stripe == 0) {
        return new Layout(policy, replication, span / data());
      }
    }
    return this;
  }

  /** Returns the bytes of a file that a full block or group holds. */
  long span() {
    return blockSize * data();
  }

  /** Returns the policy's name, which is empty for replication. */
  String name() {
    return policy == null ? "" : policy.getName();
  }

  /** Returns the number of DataNodes that a full block or group takes. */
  int width() {
    return policy == null ? replication : policy.getNumDataUnits() + policy.getNumParityUnits();
  }

  int data() {
    return policy == null ? 1 : policy.getNumDataUnits();
  }

  /** Returns the bytes that a file takes on the disks. */
  long stored(long length) {
    return policy == null
        ? length * replication
        : StripedBlockUtil.spaceConsumedByStripedBlock(
            length, data(), policy.getNumParityUnits(), policy.getCellSize());
  }

  /**
   * Tells whether a change that is meant to save space does so for one file. From replicas it must
   * save a tenth. A change to a layout that costs more is wanted for something else.
   */
  boolean isWorthLeaving(Layout to, long length) {
    if (policy == null) {
      return to.stored(length) <= 0.9 * (double) stored(length);
    }
    return to.width() * data() >= width() * to.data() || to.stored(length) < stored(length);
  }
}
