package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.LeftOut;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a scrub has come to.
 *
 * @param groups those that were compared to their ends
 * @param findings all wrong and inconsistent ones, and the first 10,000 of the others
 * @param counts the number of findings in each state
 * @param leftOut the number of files that were left out, by reason
 * @param wrongDataFiles the files with a wrong data block, whose readers have seen wrong bytes
 */
public record ScrubReport(
    long groups,
    long diskBytes,
    long networkBytes,
    List<Finding> findings,
    Map<String, Long> counts,
    Map<String, Long> leftOut,
    List<String> wrongDataFiles,
    List<Healer.Heal> heals) {
  private static final int MAX_MINOR_FINDINGS = 10_000;

  static ScrubReport empty() {
    Map<String, Long> counts = new LinkedHashMap<>();
    Stream.of(Finding.WRONG, Finding.INCONSISTENT, Finding.MISSING, Finding.UNCHECKED)
        .forEach(state -> counts.put(state, 0L));
    Map<String, Long> leftOut = new LinkedHashMap<>();
    Arrays.stream(LeftOut.values()).forEach(why -> leftOut.put(why.label(), 0L));
    return new ScrubReport(
        0, 0, 0, new ArrayList<>(), counts, leftOut, new ArrayList<>(), new ArrayList<>());
  }

  /** Returns the report with one more group. The two share their lists. */
  ScrubReport plus(GroupCheck check) {
    check.findings().forEach(this::add);
    String file = check.group().file();
    if (check.verdict().wrong().stream()
            .anyMatch(own -> own.index() < check.group().policy().getNumDataUnits())
        && !wrongDataFiles.contains(file)) {
      wrongDataFiles.add(file);
    }
    return new ScrubReport(
        groups + (check.compared() ? 1 : 0),
        diskBytes + check.diskBytes(),
        networkBytes + check.networkBytes(),
        findings,
        counts,
        leftOut,
        wrongDataFiles,
        heals);
  }

  void add(Finding finding) {
    counts.merge(finding.state(), 1L, Long::sum);
    if (finding.state().equals(Finding.WRONG)
        || finding.state().equals(Finding.INCONSISTENT)
        || missing() + unchecked() <= MAX_MINOR_FINDINGS) {
      findings.add(finding);
    }
  }

  /** Tells whether nothing at all has been come upon. */
  boolean isBlank() {
    return groups == 0
        && findings.isEmpty()
        && leftOut.values().stream().allMatch(count -> count == 0);
  }

  /** Returns the number of wrong blocks and inconsistent groups. */
  public long wrong() {
    return counts.getOrDefault(Finding.WRONG, 0L) + counts.getOrDefault(Finding.INCONSISTENT, 0L);
  }

  /** Returns the number of blocks without a replica. */
  public long missing() {
    return counts.getOrDefault(Finding.MISSING, 0L);
  }

  /** Returns the number of blocks, groups and paths that could not be checked. */
  public long unchecked() {
    return counts.getOrDefault(Finding.UNCHECKED, 0L);
  }

  /** Returns the number of blocks that were healed. */
  public long healed() {
    return heals.stream().filter(heal -> heal.outcome().equals(Healer.Heal.HEALED)).count();
  }
}
