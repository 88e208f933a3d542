package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.doctor.Doctor.Finding;
import io.spoor.hdfs.internal.status.NameNodeLimits;
import io.spoor.hdfs.internal.status.Pacing;
import io.spoor.hdfs.internal.status.ShortOrders;
import java.util.ArrayList;
import java.util.List;

/** What the doctor finds amiss with how the NameNode orders rebuilds. */
final class NameNodeRules {
  private static final String WHERE = "NameNode";

  private NameNodeRules() {}

  /**
   * Applies the rules.
   *
   * @param threads the tasks that a DataNode runs at once
   */
  static List<Finding> findings(
      NameNodeLimits limits, Pacing pacing, Pacing.Fleet fleet, int threads) {
    List<Finding> findings = new ArrayList<>();
    NameNodeLimits fitting = NameNodeLimits.fitting(threads, fleet.meanBlockBytes());
    // Without pacing, more orders than the DataNodes can do only fill the queues.
    List<String> raises =
        limits.shortOf(
            pacing.active() ? fitting : fitting.withMultiplierAtMost(pacing.multiplier()));
    boolean low = !limits.shortOf(NameNodeLimits.LEAST).isEmpty();
    if (!raises.isEmpty()) {
      findings.add(
          new Finding(
              false,
              WHERE,
              (limits.live()
                      ? ""
                      : "its web port did not tell its settings; by this host's configuration ")
                  + (low
                      ? "its stream limits are low, so a recovery is slow, and its rebuilders must search for busy helpers"
                      : "it orders fewer rebuilds than these DataNodes could do"),
              "raise "
                  + String.join(" and ", raises)
                  + " in hdfs-site.xml on each NameNode, and run 'hdfs dfsadmin -reconfig namenode HOST:PORT start'"));
    }
    ShortOrders orders = ShortOrders.of(fleet.orders());
    if (orders.matter()) {
      // The counts outlast their cause, so once the cure is in place they are only a note.
      boolean cured = pacing.active() || (!low && limits.multiplier() <= pacing.multiplier());
      findings.add(new Finding(!cured, WHERE, orders.describe(), pacing.cure()));
    }
    if (pacing.faults() > 0) {
      findings.add(
          new Finding(
              true,
              WHERE,
              pacing.active()
                  ? "SpoorPlacementPolicy has had a fault"
                  : "SpoorPlacementPolicy is named, but does not pace rebuilds",
              "search the NameNode's log for 'Spoor'"));
    }
    return findings;
  }
}
