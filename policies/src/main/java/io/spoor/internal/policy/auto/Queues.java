package io.spoor.internal.policy.auto;

import io.spoor.internal.policy.Leg;
import java.util.Map;

/**
 * What the parties to a repair have yet to do, at one moment.
 *
 * @param nodes the address of each helper, by block index
 * @param helpers what each has answered
 * @param toReceive the bytes that the rebuilder expects, also for orders that wait in its queue
 * @param toCross the bytes that its running rebuilds expect from other racks
 */
public record Queues(
    Map<Integer, String> nodes, Map<Integer, LoadReport> helpers, long toReceive, long toCross) {
  /** Tells whether all are idle. A flow that has just ended may leave a chunk on the books. */
  boolean areEmpty() {
    return toReceive <= Leg.CHUNK
        && helpers.values().stream()
            .allMatch(load -> load.toRead() + load.toSend() + load.toReceive() <= Leg.CHUNK);
  }
}
