package io.spoor.hdfs.internal.ipc;

/**
 * What drain tells a leaving DataNode, so that the two do not both bring a block to safety. Each
 * claim also keeps the earlier ones alive.
 *
 * @param target for {@code AIM}, the id of a DataNode
 */
public record Claim(Step step, String pool, long blockId, String target) {
  /** What is said. */
  public enum Step {
    /** Drain will rebuild this block, unless the DataNode has an order to copy it. */
    TAKE,
    /** The same, also if that order is waiting, or far from done. */
    TAKE_OVER,
    /**
     * This block is about to be rebuilt on the target, so no other of its group may be sent there.
     */
    AIM,
    /** The block has been rebuilt, and needs no copy. */
    DONE,
    /** The block is HDFS's again. */
    RELEASE,
    /** Drain is still running. */
    KEEP,
    /** Drain has ended. */
    END
  }

  /**
   * The DataNode's answer.
   *
   * @param target if a block is not granted, the id of the DataNode that it is being copied to
   */
  public record Answer(boolean granted, String target) {}
}
