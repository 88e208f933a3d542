package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.heal.Healer;
import io.spoor.hdfs.internal.walk.LeftOut;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * What a scrub has come to.
 *
 * @param groups those that were compared to their ends
 * @param findings those of the whole pass that still hold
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
  /** A state is saved every few seconds, so it names only so many gaps. It counts them all. */
  private static final int MOST_SAVED_GAPS = 10_000;

  public static ScrubReport empty() {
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
    findings.add(finding);
  }

  /** Takes back the findings of a group that has gone, or is checked again. */
  void drop(long group) {
    List<Finding> old =
        findings.stream().filter(finding -> finding.group().equals(Optional.of(group))).toList();
    old.forEach(finding -> counts.merge(finding.state(), -1L, Long::sum));
    findings.removeAll(old);
    heals.removeIf(heal -> Finding.groupOf(heal.block()).equals(Optional.of(group)));
    wrongDataFiles.removeIf(
        file -> findings.stream().noneMatch(finding -> finding.file().equals(file)));
  }

  /** Returns it as a state keeps it. */
  ScrubReport forState() {
    List<Finding> kept =
        Stream.concat(
                findings.stream().filter(Finding::isDamage),
                findings.stream().filter(finding -> !finding.isDamage()).limit(MOST_SAVED_GAPS))
            .toList();
    return new ScrubReport(
        groups,
        diskBytes,
        networkBytes,
        kept.size() == findings.size() ? findings : kept,
        counts,
        leftOut,
        wrongDataFiles,
        heals);
  }

  /** Returns the sum of this and the report of a further name service, whose paths it renames. */
  public ScrubReport and(ScrubReport other, UnaryOperator<String> shown) {
    ScrubReport sum =
        new ScrubReport(
            groups + other.groups,
            diskBytes + other.diskBytes,
            networkBytes + other.networkBytes,
            new ArrayList<>(findings),
            new LinkedHashMap<>(counts),
            new LinkedHashMap<>(leftOut),
            new ArrayList<>(wrongDataFiles),
            new ArrayList<>(heals));
    other.findings.forEach(finding -> sum.findings.add(finding.in(shown.apply(finding.file()))));
    other.counts.forEach((state, count) -> sum.counts.merge(state, count, Long::sum));
    other.leftOut.forEach((why, count) -> sum.leftOut.merge(why, count, Long::sum));
    other.wrongDataFiles.forEach(file -> sum.wrongDataFiles.add(shown.apply(file)));
    other.heals.forEach(
        heal ->
            sum.heals.add(
                new Healer.Heal(
                    shown.apply(heal.file()),
                    heal.block(),
                    heal.index(),
                    heal.outcome(),
                    heal.detail())));
    return sum;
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
