package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.Finding.State;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.heal.Treatment;
import io.spoor.hdfs.internal.walk.LeftOut;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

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
    Map<State, Long> counts,
    Map<String, Long> leftOut,
    List<String> wrongDataFiles,
    List<Treatment.Heal> heals) {
  /** A state is saved every few seconds, so it names only so many gaps. It counts them all. */
  private static final int MOST_SAVED_GAPS = 10_000;

  public static ScrubReport empty() {
    Map<State, Long> counts = new LinkedHashMap<>();
    Arrays.stream(State.values()).forEach(state -> counts.put(state, 0L));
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

  /** Returns it with the findings of only some groups, and those of whole paths. */
  ScrubReport keeping(Predicate<Long> groupsKept) {
    Predicate<String> kept = block -> Finding.groupOf(block).map(groupsKept::test).orElse(true);
    ScrubReport rest = and(empty(), UnaryOperator.identity());
    findings.stream()
        .filter(finding -> !kept.test(finding.block()))
        .forEach(finding -> rest.counts.merge(finding.state(), -1L, Long::sum));
    rest.findings.removeIf(finding -> !kept.test(finding.block()));
    rest.heals.removeIf(heal -> !kept.test(heal.block()));
    rest.wrongDataFiles.retainAll(
        rest.findings.stream().map(Finding::file).collect(Collectors.toSet()));
    return rest;
  }

  /** Returns it as a state keeps it. */
  ScrubReport forState() {
    List<Finding> kept = new ArrayList<>();
    int gaps = 0;
    for (Finding finding : findings) {
      if (finding.isDamage() || ++gaps <= MOST_SAVED_GAPS) {
        kept.add(finding);
      }
    }
    return new ScrubReport(
        groups, diskBytes, networkBytes, kept, counts, leftOut, wrongDataFiles, heals);
  }

  /** Returns the sum of this and a further report, whose paths it renames. */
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
    Set<String> named = new HashSet<>(wrongDataFiles);
    other.wrongDataFiles.stream().map(shown).filter(named::add).forEach(sum.wrongDataFiles::add);
    other.heals.forEach(heal -> sum.heals.add(heal.in(shown.apply(heal.file()))));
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
    return counts.getOrDefault(State.WRONG, 0L) + counts.getOrDefault(State.INCONSISTENT, 0L);
  }

  /** Returns the number of blocks without a replica. */
  public long missing() {
    return counts.getOrDefault(State.MISSING, 0L);
  }

  /** Returns the number of blocks, groups and paths that could not be checked. */
  public long unchecked() {
    return counts.getOrDefault(State.UNCHECKED, 0L);
  }

  public long healed() {
    return heals.stream().filter(heal -> heal.outcome() == Treatment.Outcome.HEALED).count();
  }
}
