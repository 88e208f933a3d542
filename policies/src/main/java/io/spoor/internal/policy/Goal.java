package io.spoor.internal.policy;

import io.spoor.internal.planner.RepairCase;

/**
 * What the operator asks of a repair.
 *
 * @param maxHelpers the most blocks to read; a cap below what repair needs is raised to that
 * @param verify whether every live block that is not read gives its stored checksums, as a check
 * @param relays whether helpers may send to each other
 */
public record Goal(Objective objective, int maxHelpers, boolean verify, boolean relays) {
  /** Returns an objective with the other settings at their defaults. */
  public static Goal of(Objective objective) {
    return new Goal(objective, Integer.MAX_VALUE, true, true);
  }

  /** Returns this goal with every helper sending straight to the rebuilder. */
  public Goal direct() {
    return new Goal(objective, maxHelpers, verify, false);
  }

  public Goal unverified() {
    return new Goal(objective, maxHelpers, false, relays);
  }

  /** Returns this goal with the least traffic from at most so many helpers. */
  public Goal thrifty(int helpers) {
    return new Goal(Objective.TRAFFIC, Math.min(helpers, maxHelpers), verify, relays);
  }

  int helpersAllowed(RepairCase repair) {
    int cap = objective == Objective.DISK ? 0 : Math.min(maxHelpers, repair.helpers().size());
    return Math.max(repair.needed(), cap);
  }
}
