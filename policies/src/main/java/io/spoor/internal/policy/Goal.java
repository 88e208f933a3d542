package io.spoor.internal.policy;

import io.spoor.internal.planner.RepairCase;

/**
 * What the operator asks of a repair.
 *
 * @param maxHelpers the most blocks to read; a cap below what repair needs is raised to that
 * @param verify whether to hear from a spare helper, so that the result can be checked
 * @param relays whether helpers may send to each other
 * @param checksums whether a spare can vouch by its stored checksums, without reading its block
 */
public record Goal(
    Objective objective, int maxHelpers, boolean verify, boolean relays, boolean checksums) {
  /** The least traffic, from any number of helpers. */
  public static final Goal DEFAULT = new Goal(Objective.TRAFFIC, Integer.MAX_VALUE, true, true);

  /** Creates a goal under which a spare reads its block, like any helper. */
  public Goal(Objective objective, int maxHelpers, boolean verify, boolean relays) {
    this(objective, maxHelpers, verify, relays, false);
  }

  /** Returns this goal with every helper sending straight to the rebuilder. */
  public Goal direct() {
    return new Goal(objective, maxHelpers, verify, false, checksums);
  }

  /** Tells whether k blocks can be verified without reading another. */
  boolean verifiesByChecksums() {
    return verify && checksums;
  }

  int helpersAllowed(RepairCase repair) {
    int cap = objective == Objective.DISK ? 0 : Math.min(maxHelpers, repair.helpers().size());
    return Math.max(repair.needed(), cap);
  }
}
