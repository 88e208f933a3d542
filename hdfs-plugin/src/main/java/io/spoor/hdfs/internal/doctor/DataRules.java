package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.status.GroupSample;
import io.spoor.hdfs.internal.status.Recovery;
import io.spoor.hdfs.internal.status.ScrubSummary;
import java.util.ArrayList;
import java.util.List;

/** What the doctor finds amiss with the data, without a walk. */
final class DataRules {
  private static final String WHERE = "data";
  private static final String RISK = "'spoor risk' names the files, and says how to mend them";

  private DataRules() {}

  static List<Doctor.Finding> findings(Recovery recovery, ScrubSummary scrub, GroupSample sample) {
    List<Doctor.Finding> findings = new ArrayList<>();
    if (recovery.lost() > 0) {
      findings.add(
          new Doctor.Finding(
              true,
              WHERE,
              recovery.lost() + " block groups have too few blocks to be read",
              "bring dead DataNodes back; " + RISK));
    }
    if (recovery.noSpare() > 0) {
      findings.add(
          new Doctor.Finding(
              true,
              WHERE,
              "at least " + recovery.noSpare() + " block groups have no block to spare",
              RISK));
    }
    if (recovery.lost() + recovery.noSpare() == 0 && sample.lacking() > 0) {
      findings.add(
          new Doctor.Finding(
              false,
              WHERE,
              "at least " + sample.lacking() + " block groups lack a block, or must move one",
              "let HDFS rebuild them; 'spoor status' says how that is going"));
    }
    if (sample.tooFewRacks()) {
      findings.add(
          new Doctor.Finding(
              true,
              WHERE,
              "losing one rack would destroy some block groups, since there are too few racks for their policy",
              RISK));
    }
    if (sample.misplaced()) {
      findings.add(
          new Doctor.Finding(
              true,
              WHERE,
              "losing one rack would destroy some block groups, though the racks allow better",
              RISK));
    }
    if (scrub.openFindings() > 0) {
      findings.add(new Doctor.Finding(true, WHERE, scrub.describeFindings(), scrub.next()));
    }
    if (!scrub.problem().isEmpty()) {
      findings.add(
          new Doctor.Finding(true, WHERE, "scrub's findings cannot be read", scrub.problem()));
    }
    return findings;
  }
}
