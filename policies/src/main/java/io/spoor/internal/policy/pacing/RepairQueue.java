package io.spoor.internal.policy.pacing;

/**
 * The NameNode's queue of blocks that lack redundancy, when a round begins.
 *
 * @param blocks all that it holds
 * @param maxStreams the orders that make a DataNode too busy to be a source
 * @param perRound how many of them the NameNode looks at in a round
 * @param replicated the replicated blocks that have a replica left
 * @param barren those known to give no DataNode a rebuild: replicated and missing blocks, groups
 *     that are wider than the cluster, and groups that only want a better rack
 * @param leaving the blocks on DataNodes that are leaving, which may be in the queue for a copy
 */
public record RepairQueue(
    int blocks, int maxStreams, int perRound, long replicated, long barren, long leaving) {
  /** Returns the rounds of one pass over the queue. The last of them is seldom full. */
  public int pass() {
    return blocks / perRound + 1;
  }
}
