package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.Finding.State;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.damage.ScrubRecord;
import io.spoor.hdfs.internal.damage.SuspectList;
import io.spoor.hdfs.internal.heal.RecordKeeper;
import io.spoor.hdfs.internal.heal.Treatment;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.walk.LeftOut;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Books what one run finds: in the report of its pass, in the record, and as new or known. */
public final class Ledger {
  private final ScrubOptions options;
  private final ScrubListener listener;
  private final RecordKeeper keeper;
  private final SuspectList suspects;

  /** The suspects that have turned out sound, or are acknowledged. */
  private final List<Long> settled = new ArrayList<>();

  /** What earlier runs of this pass have found, and the groups in which that still stands. */
  private final ScrubReport earlier;

  private final Set<Long> standing = new HashSet<>();
  private final Set<List<?>> known = new HashSet<>();

  private ScrubReport own = ScrubReport.empty();
  private long fresh;
  private long passing;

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

  Ledger(ClusterClient cluster, ScrubOptions options, ScrubListener listener, ScrubReport earlier)
      throws IOException {
    this.options = options;
    this.listener = listener;
    this.earlier = earlier;
    keeper = new RecordKeeper(cluster, !options.dryRun(), listener::warn);
    // Only the superuser can ask the DataNodes, and look a group's file up.
    suspects =
        keeper.isKeeping()
            ? SuspectList.gather(cluster, List.of(Suspect.Kind.values()))
            : SuspectList.none(cluster);
    for (Finding finding : earlier.findings()) {
      finding.group().ifPresent(standing::add);
      known.add(key(finding));
    }
  }

  private static List<?> key(Finding finding) {
    return List.of(finding.block(), finding.state());
  }

  /** Returns the report of the whole pass. */
  ScrubReport report() {
    return earlier.keeping(standing::contains).and(own, UnaryOperator.identity());
  }

  /** Returns in words how much the pass has checked. */
  String describe() {
    return "%s block groups, %s read"
        .formatted(
            earlier.groups() + own.groups(), Figures.size(earlier.diskBytes() + own.diskBytes()));
  }

  SuspectList suspects() {
    return suspects;
  }

  private Age age(Finding finding) {
    Optional<ScrubRecord.Open> old = keeper.about(finding);
    if (old.filter(ScrubRecord.Open::acknowledged).isPresent()) {
      return Age.ACKNOWLEDGED;
    }
    return old.isPresent() || known.contains(key(finding)) ? Age.KNOWN : Age.NEW;
  }

  private void tell(Finding finding) {
    Age age = finding.isDamage() ? age(finding) : Age.NEW;
    fresh += finding.isDamage() && age == Age.NEW ? 1 : 0;

    listener.found(finding.in(options.walk().shown().apply(finding.file())), age);
  }

  /**
   * A live cluster always has open files, so a scrub that goes on night after night only counts
   * them.
   */
  void leaveOut(String path, LeftOut why) {
    own.leftOut().merge(why.label(), 1L, Long::sum);
    if (why.isGap() && !(options.state().isPresent() && why.isPassing())) {
      Finding finding = new Finding(path, State.UNCHECKED, "", -1, "", why.words());
      passing += why.isPassing() ? 1 : 0;
      own.add(finding);
      tell(finding);
    }
  }

  /**
   * Tells whether an earlier run of this pass has a finding in a group, which this one has not
   * checked.
   */
  boolean hasEarlier(long group) {
    return standing.contains(group);
  }

  /** Takes back what earlier runs have found in a group. */
  void forget(long group) {
    standing.remove(group);
  }

  void found(GroupCheck check) {
    forget(check.group().id());
    own = own.plus(check);
    check.findings().forEach(this::tell);
  }

  void treated(Treatment treatment) throws IOException {
    own.heals().addAll(treatment.heals());
    treatment
        .heals()
        .forEach(heal -> listener.treated(heal, options.walk().shown().apply(heal.file())));
    keeper.note(treatment, options.acknowledge());
    GroupCheck check = treatment.check();
    boolean acknowledged = options.acknowledge() && !check.disagreements().isEmpty();
    if ((treatment.isSound() || acknowledged) && suspects.has(check.group().id())) {
      settled.add(check.group().id());
    }
  }

  void saveSoon() {
    keeper.saveSoon();
  }

  /** Writes the record. A pass that has ended is full if it has checked all that was closed. */
  void finish(Optional<Instant> endOfAll) throws IOException {
    long unchecked = report().unchecked();
    boolean written =
        keeper.finish(
            endOfAll
                .filter(end -> unchecked == passing)
                .map(end -> new ScrubRecord.Pass(List.of("/"), end.toEpochMilli(), passing)));
    suspects.settle(settled);
    if (options.acknowledge() && !(written && keeper.isKeeping())) {
      throw new IOException(
          "nothing is acknowledged, since " + ScrubRecord.PATH + " cannot be written");
    }
  }

  News news() {
    ScrubReport report = report();
    long acknowledged =
        report.findings().stream().filter(finding -> age(finding) == Age.ACKNOWLEDGED).count();
    return new News(
        options.acknowledge() ? Math.max(0, fresh - acknowledged) : fresh,
        report.wrong() + report.missing() - report.healed() - acknowledged,
        acknowledged,
        own.unchecked());
  }
}
