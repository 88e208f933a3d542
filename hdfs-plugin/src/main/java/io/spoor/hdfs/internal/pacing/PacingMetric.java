package io.spoor.hdfs.internal.pacing;

import org.apache.hadoop.metrics2.MetricsInfo;
import org.apache.hadoop.metrics2.lib.Interns;

/** The policy's counters. The names are a contract: JMX and /prom show them. */
enum PacingMetric {
  GIVEN("Given", "Groups that were given targets"),
  GIVEN_WITHOUT_SPARE("GivenWithoutSpare", "Of those, groups with no block to spare"),
  GIVEN_AS_COPIES("GivenAsCopies", "Of those, copies for a leaving DataNode or a better rack"),
  GIVEN_SHORT_OF_SOURCES("GivenShortOfSources", "Of those, rebuilds that had a busy holder"),
  REDIRECTED("Redirected", "Of those, groups whose first target was changed for a freer one"),
  HELD_FOR_TARGETS("HeldForTargets", "Times that a group waited since its targets were busy"),
  HELD_FOR_PLACEMENT("HeldForPlacement", "The same where only worse places were free"),
  HELD_FOR_SOURCES(
      "HeldForSources", "Times that a group waited since a leaving DataNode had a full queue"),
  NO_TARGET("NoTarget", "Times that the wrapped policy found no target"),
  STUCK_TARGETS("StuckTargets", "Times that a target was passed over since it fetches no orders");

  @SuppressWarnings("ImmutableEnumChecker") // It holds two strings.
  final MetricsInfo info;

  PacingMetric(String label, String description) {
    info = Interns.info(label, description);
  }
}
