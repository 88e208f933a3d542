package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.status.ClusterStatus;
import io.spoor.hdfs.internal.status.GroupSample;
import io.spoor.hdfs.internal.status.Recovery;
import io.spoor.hdfs.internal.status.ScrubSummary;

/** What the doctor finds amiss with the data, without a walk. */
final class DataRules {

  private static final String RISK = "'spoor risk' names the files, and says how to mend them";

  private DataRules() {}

  static void examine(FindingList findings, ClusterStatus status, GroupSample sample) {
    Recovery recovery = status.recovery();
    ScrubSummary scrub = status.scrub();
    if (recovery.lost() > 0) {
      findings.problem(
          recovery.lost() + " block groups have too few blocks to be read",
          "bring dead DataNodes back; " + RISK);
    }
    if (recovery.noSpare() > 0) {
      findings.problem(
          "at least " + recovery.noSpare() + " block groups have no block to spare", RISK);
    }
    if (recovery.lost() + recovery.noSpare() == 0 && sample.lacking() > 0) {
      findings.note(
          "at least " + sample.lacking() + " block groups lack a block, or must move one",
          "let HDFS rebuild them; 'spoor status' says how that is going");
    }
    if (sample.tooFewRacks()) {
      findings.problem(
          "losing one rack would destroy some block groups, since there are too few racks for their policy",
          RISK);
    }
    if (sample.misplaced()) {
      findings.problem(
          "losing one rack would destroy some block groups, though the racks allow better", RISK);
    }
    if (scrub.openFindings() > 0) {
      findings.problem(scrub.describeFindings(), scrub.next());
    }
    if (!scrub.problem().isEmpty()) {
      findings.problem("scrub's findings cannot be read", scrub.problem());
    }
  }
}
