package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.damage.ScrubRecord;
import io.spoor.hdfs.internal.heal.Healer;
import io.spoor.hdfs.internal.heal.RecordKeeper;
import io.spoor.hdfs.internal.walk.LeftOut;
import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Books what one run finds: in the report of its pass, in the record, and as new or known. */
public final class Ledger {
  private final ScrubOptions options;
  private final ScrubListener listener;
  private final RecordKeeper keeper;
  private final SuspectsFirst suspects;

  /** What earlier runs of this pass have found. */
  private final Set<List<?>> earlier;

  private final Set<Long> earlierGroups;

  private ScrubReport report;
  private long fresh;
  private long gaps;

  /** Whether an operator can have heard of a finding before. */
  public enum Age {
    NEW,
    KNOWN,
    ACKNOWLEDGED
  }

  /**
   * What a pager needs to know.
   *
   * @param fresh the damage that this run was the first to find, healed or not
   * @param open the damage of the whole pass that is neither healed nor acknowledged
   * @param gaps what this run could not check
   */
  public record News(long fresh, long open, long acknowledged, long gaps) {
    public static final News NONE = new News(0, 0, 0, 0);

    public News plus(News other) {
      return new News(
          fresh + other.fresh,
          open + other.open,
          acknowledged + other.acknowledged,
          gaps + other.gaps);
    }
  }

  Ledger(ClusterClient cluster, ScrubOptions options, ScrubListener listener, ScrubReport report)
      throws IOException {
    this.options = options;
    this.listener = listener;
    this.report = report;
    keeper = new RecordKeeper(cluster, !options.dryRun(), listener::warn);
    suspects = new SuspectsFirst(cluster, keeper.isKeeping());
    earlierGroups =
        report.findings().stream()
            .flatMap(finding -> finding.group().stream())
            .collect(Collectors.toCollection(HashSet::new));
    earlier = report.findings().stream().map(Ledger::key).collect(Collectors.toSet());
  }

  private static List<?> key(Finding finding) {
    return List.of(finding.block(), finding.state());
  }

  ScrubReport report() {
    return report;
  }

  SuspectsFirst suspects() {
    return suspects;
  }

  private Age age(Finding finding) {
    Optional<ScrubRecord.Open> old = keeper.about(finding);
    if (old.filter(ScrubRecord.Open::acknowledged).isPresent()) {
      return Age.ACKNOWLEDGED;
    }
    return old.isPresent() || earlier.contains(key(finding)) ? Age.KNOWN : Age.NEW;
  }

  private void tell(Finding finding) {
    Age age = finding.isDamage() ? age(finding) : Age.NEW;
    fresh += finding.isDamage() && age == Age.NEW ? 1 : 0;
    gaps += finding.isDamage() ? 0 : 1;
    listener.found(finding.in(options.walk().shown().apply(finding.file())), age);
  }

  /**
   * A live cluster always has open files, so a scrub that goes on night after night only counts
   * them.
   */
  void leaveOut(String path, LeftOut why) {
    report.leftOut().merge(why.label(), 1L, Long::sum);
    if (why.isGap() && !(options.state().isPresent() && isPassing(why.words()))) {
      Finding finding = new Finding(path, Finding.UNCHECKED, "", -1, "", why.words());
      report.add(finding);
      tell(finding);
    }
  }

  private static boolean isPassing(String words) {
    return words.equals(LeftOut.OPEN.words()) || words.equals(LeftOut.DELETED.words());
  }

  /**
   * Tells whether an earlier run of this pass has a finding in a group, which this one has not
   * checked.
   */
  boolean hasEarlier(long group) {
    return earlierGroups.contains(group);
  }

  /** Takes back what earlier runs have found in a group. */
  void forget(long group) {
    if (earlierGroups.remove(group)) {
      report.drop(group);
    }
  }

  void found(GroupCheck check) {
    forget(check.group().id());
    report = report.plus(check);
    check.findings().forEach(this::tell);
  }

  void treated(GroupCheck check, List<Healer.Heal> heals) throws IOException {
    report.heals().addAll(heals);
    heals.forEach(heal -> listener.treated(heal, options.walk().shown().apply(heal.file())));
    keeper.note(check, heals, options.acknowledge());
    if (Healer.Heal.allHealed(heals)
        || check.findings().isEmpty()
        || (options.acknowledge() && !check.disagreements().isEmpty())) {
      suspects.sound(check.group().id());
    }
  }

  void saveSoon() {
    keeper.saveSoon();
  }

  /** Writes the record. A pass that has ended is full if it has checked all that was closed. */
  void finish(Optional<Instant> endOfAll) throws IOException {
    long passing =
        report.findings().stream().filter(finding -> isPassing(finding.detail())).count();
    boolean written =
        keeper.finish(
            endOfAll
                .filter(end -> report.unchecked() == passing)
                .map(end -> new ScrubRecord.Pass(List.of("/"), end.toEpochMilli(), passing)));
    suspects.finish();
    if (options.acknowledge() && !(written && keeper.isKeeping())) {
      throw new IOException(
          "nothing is acknowledged, since " + ScrubRecord.PATH + " cannot be written");
    }
  }

  News news() {
    long acknowledged =
        report.findings().stream().filter(finding -> age(finding) == Age.ACKNOWLEDGED).count();
    return new News(
        options.acknowledge() ? Math.max(0, fresh - acknowledged) : fresh,
        report.wrong() + report.missing() - report.healed() - acknowledged,
        acknowledged,
        gaps);
  }
}
