package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.status.NameNodeLimits;
import io.spoor.hdfs.internal.status.NameNodeSettings;
import io.spoor.hdfs.internal.status.Pacing;
import io.spoor.hdfs.internal.status.ShortOfSources;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.hdfs.DFSConfigKeys;

/** What the doctor finds amiss with how the NameNode orders rebuilds. */
final class NameNodeRules {

  /** The settings that a failover must not change. */
  private static final List<String> KEYS =
      List.of(
          DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY,
          DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY,
          DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY,
          DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION);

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

  /** Holds the settings of each NameNode to those of the active one. */
  static void examineStandbys(
      FindingList findings, List<NameNodeState> all, NameNodeSettings active) {
    for (NameNodeState each : all) {
      // A standby is restarted first, so during a rollout it is ahead.
      boolean ahead =
          !NameNodeState.namesPolicy(active)
              && each.settings().filter(NameNodeState::namesPolicy).isPresent();
      if (active.live() && !each.active() && !ahead) {
        compare(findings.at(each.name()), each.settings(), active);
      }
    }
  }

  private static void compare(
      FindingList findings, Optional<NameNodeSettings> own, NameNodeSettings active) {
    if (own.isEmpty()) {
      findings.note(
          "its web port does not answer, so its settings are not known",
          "start it, or check dfs.namenode.http-address for it on this host");
      return;
    }
    for (String key : KEYS) {
      String wanted = active.conf().getTrimmed(key, "");
      String value = own.get().conf().getTrimmed(key, "");
      if (!wanted.equals(value)) {
        findings.problem(
            "%s is '%s', and '%s' on the active one, so a failover would change it"
                .formatted(key, value, wanted),
            "give all NameNodes the same hdfs-site.xml, and restart or reconfigure this one");
      }
    }
  }
}
