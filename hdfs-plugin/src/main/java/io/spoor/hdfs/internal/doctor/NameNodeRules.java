package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.status.NameNodeLimits;
import io.spoor.hdfs.internal.status.Pacing;
import io.spoor.hdfs.internal.status.ShortOfSources;
import java.util.List;

/** What the doctor finds amiss with how the NameNode orders rebuilds. */
final class NameNodeRules {

  private NameNodeRules() {}

  /**
   * Applies the rules.
   *
   * @param threads the tasks that a DataNode runs at once
   */
  static void examine(
      FindingList findings, NameNodeLimits limits, Pacing pacing, Pacing.Fleet fleet, int threads) {

    NameNodeLimits fitting = NameNodeLimits.fitting(threads, fleet.meanBlockBytes());
    // Without pacing, more orders than the DataNodes can do only fill the queues.
    List<String> raises =
        limits.shortOf(
            pacing.active() ? fitting : fitting.withMultiplierAtMost(pacing.multiplier()));
    boolean low = !limits.shortOf(NameNodeLimits.LEAST).isEmpty();
    if (!raises.isEmpty()) {
      findings.note(
          (limits.live()
                  ? ""
                  : "its web port did not tell its settings; by this host's configuration ")
              + (low
                  ? "its stream limits are low, so a recovery is slow, and its rebuilders must search for busy helpers"
                  : "it orders fewer rebuilds than these DataNodes could do"),
          "raise "
              + String.join(" and ", raises)
              + " in hdfs-site.xml on each NameNode, and run 'hdfs dfsadmin -reconfig namenode HOST:PORT start'");
    }
    ShortOfSources orders = ShortOfSources.of(fleet.orders(), () -> pacing);
    if (orders.matters()) {
      // The counts outlast their cause, so once the cure is in place they are only a note.
      boolean cured = pacing.active() || (!low && limits.multiplier() <= pacing.multiplier());
      if (cured) {
        findings.note(orders.loss(), orders.cure());
      } else {
        findings.problem(orders.loss(), orders.cure());
      }
    }
    if (pacing.faults() > 0) {
      findings.problem(
          pacing.active()
              ? "SpoorPlacementPolicy has had a fault"
              : "SpoorPlacementPolicy is named, but does not pace rebuilds",
          "search the NameNode's log for 'Spoor'");
    }
  }
}
