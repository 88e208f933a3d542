package io.spoor.hdfs.internal.heal;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.LocatedGroup.Copy;
import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.cluster.RunLock;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.damage.BlockAges;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.FingerprintPool;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.damage.Replicas;
import io.spoor.hdfs.internal.evidence.Doubt;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.move.Targets;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import io.spoor.hdfs.internal.wire.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;

/**
 * Replaces located blocks, one copy at a time, unless there is a {@link Doubt}. The target itself
 * reports the wrong copy as corrupt, just before it finalizes the new one. So whenever this process
 * is killed, no good block is lost.
 */
public final class Healer {
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final long BUSY_NANOS = TimeUnit.MINUTES.toNanos(5);
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  private static final String AGAIN = "run 'spoor scrub --heal' on the file again";

  private final Tools tools;
  private final Ticker ticker;
  private final boolean dryRun;
  private final boolean force;

  /**
   * What became of a wrong block.
   *
   * @param outcome {@code healed}, {@code wouldHeal} or {@code left}
   * @param detail where its copy is, or why it was left and what to do
   */
  public record Heal(String file, String block, int index, String outcome, String detail) {
    public static final String HEALED = "healed";

    public static boolean allHealed(List<Heal> heals) {
      return !heals.isEmpty() && heals.stream().allMatch(heal -> heal.outcome.equals(HEALED));
    }
  }

  /**
   * What healing acts through.
   *
   * @param checker compares a group's blocks, each time with other coefficients
   * @param lock that of the whole run
   */
  public record Tools(
      BlockGroupWalker walker,
      Function<LocatedGroup, GroupCheck> checker,
      BlockAges ages,
      BlockMover mover,
      Replicas replicas,
      Quarantine quarantine,
      Lock lock,
      GroupLocks groupLocks) {
    public static Tools of(
        ClusterClient cluster,
        BlockGroupWalker walker,
        FingerprintPool pool,
        Path quarantine,
        Lock lock)
        throws IOException {
      Ticker ticker = cluster.ticker();
      return new Tools(
          walker,
          group -> GroupCheck.start(pool, group).join(),
          new BlockAges(cluster),
          new BlockMover(cluster.nodes(), new Targets(cluster.fs(), ticker), ticker),
          new Replicas(cluster),
          new Quarantine(cluster, quarantine),
          lock,
          group ->
              new RunLock(
                  cluster.fs(), "heal-" + group.located().getBlock().getBlockName(), ticker));
    }
  }

  /** Keeps an operator's heal and a DataNode's own apart, since each would make a new copy. */
  interface GroupLocks {
    /** Takes the lock of a group, or throws {@link RunLock.Taken}. */
    Lock take(LocatedGroup group) throws IOException;
  }

  /** What keeps a block from being healed, and the operator's next step. */
  private record Obstacle(String why, String next, boolean passing) {
    static Optional<Obstacle> of(String why, String next) {
      return Optional.of(new Obstacle(why, next, false));
    }

    static Obstacle of(MoveOutcome outcome) {
      return new Obstacle(
          outcome.describe(),
          switch (outcome.reason()) {
            case TOO_FEW_NODES -> "a further DataNode is needed: add one, or " + Finding.SALVAGE;
            case BUSY -> "wait until the recovery ends, and " + AGAIN;
            default -> "mend what 'spoor doctor' finds, and " + AGAIN;
          },
          outcome.reason() == MoveOutcome.Reason.BUSY);
    }
  }

  public Healer(Tools tools, Ticker ticker, boolean dryRun, boolean force) {
    this.tools = tools;
    this.ticker = ticker;
    this.dryRun = dryRun;
    this.force = force;
  }

  /** Treats the outvoted copies of a group. What stops one stops those after it. */
  public List<Heal> heal(GroupCheck first) throws IOException {
    LocatedGroup group = first.group();
    // Unlisted and leaving copies go first, so that the last of an index is the one to replace.
    List<Copy> copies =
        first.verdict().outvoted().stream()
            .map(witness -> group.copyOn(witness.source(), witness.index()).orElseThrow())
            .sorted(Comparator.comparing(Copy::listed).thenComparing(Copy::stays))
            .toList();
    List<Heal> heals = new ArrayList<>();
    Optional<Obstacle> obstacle = Optional.empty();
    for (Copy copy : copies) {
      if (obstacle.isEmpty()) {
        obstacle =
            dryRun ? obstacle(first, copy) : insist(group, copy, heals.size() + 1 == copies.size());
      }
      heals.add(
          new Heal(
              group.file(),
              group.block(copy.index()).getBlockName(),
              copy.index(),
              obstacle.isPresent() ? "left" : dryRun ? "wouldHeal" : Heal.HEALED,
              obstacle
                  .map(stop -> stop.why + "; " + stop.next)
                  .orElseGet(() -> tools.quarantine.copyOf(group, copy).toString())));
    }
    return heals;
  }

  private Optional<Obstacle> obstacle(GroupCheck check, Copy copy) throws IOException {
    LocatedGroup group = check.group();
    if (check.findings().size() > check.disagreements().size()) {
      return Obstacle.of(
          "another block of its group is missing, damaged or out of reach",
          "once HDFS has mended that, " + AGAIN);
    }
    Optional<Doubt> doubt =
        Doubt.about(group.code(), check.verdict(), tools.ages.old(group, check.witnesses()));
    if (check.verdict().reading().isEmpty()) {
      return Obstacle.of("too few blocks are sound to rebuild it", Finding.SALVAGE);
    }
    if (doubt.isPresent() && !force) {
      return Obstacle.of(
          doubt.get().words() + ", and this block may be the last evidence of the true data",
          Finding.SALVAGE + ", or replace the block all the same with --force");
    }
    if (group.hasOther(copy)) {
      return Optional.empty();
    }
    return copy.listed()
        ? tools.mover.obstacle(move(check, copy)).map(Obstacle::of)
        : Obstacle.of(
            "the listed copy of this block is on a leaving DataNode",
            "once that has moved, " + AGAIN);
  }

  private static Move move(GroupCheck check, Copy copy) {
    LocatedGroup group = check.group();
    Set<Integer> unread = new TreeSet<>(List.of(copy.index()));
    check.verdict().outvoted().stream()
        .filter(wrong -> group.copy(wrong.index()).node().getDatanodeUuid().equals(wrong.source()))
        .forEach(wrong -> unread.add(wrong.index()));
    return new Move(group, copy.index(), copy.node(), unread, false);
  }

  private static boolean isAmong(List<Witness> witnesses, Copy copy) {
    return witnesses.stream()
        .anyMatch(
            own ->
                own.index() == copy.index() && own.source().equals(copy.node().getDatanodeUuid()));
  }

  /** Busy targets are waited for, each time with a fresh look at the group. */
  private Optional<Obstacle> insist(LocatedGroup group, Copy copy, boolean last)
      throws IOException {
    long start = ticker.nanos();
    Optional<Obstacle> obstacle = replace(group, copy, last);
    while (obstacle.filter(Obstacle::passing).isPresent() && ticker.nanos() - start < BUSY_NANOS) {
      obstacle = replace(group, copy, last);
    }
    return obstacle;
  }

  private Optional<Obstacle> replace(LocatedGroup group, Copy found, boolean last)
      throws IOException {
    Lock own;
    try {
      own = tools.groupLocks.take(group);
    } catch (RunLock.Taken e) {
      return Optional.of(new Obstacle("another heal is at work on its group", AGAIN, true));
    }
    try (own) {
      return replace(group, found, last, own);
    }
  }

  private Optional<Obstacle> replace(LocatedGroup old, Copy found, boolean last, Lock own)
      throws IOException {
    GroupCheck before = tools.walker.again(old).map(tools.checker).orElse(null);
    if (before == null || !isAmong(before.verdict().outvoted(), found)) {
      boolean healedByAnother =
          before != null && before.findings().isEmpty() && tools.quarantine.has(old, found);
      return healedByAnother
          ? Optional.empty()
          : Obstacle.of("a second look did not confirm it, or it has moved or gone", AGAIN);
    }
    LocatedGroup group = before.group();
    Copy copy = group.copyOn(found.node().getDatanodeUuid(), found.index()).orElseThrow();
    Optional<Obstacle> obstacle = obstacle(before, copy);
    if (obstacle.isPresent()) {
      return obstacle;
    }
    try {
      tools.quarantine.keep(group, copy);
    } catch (IOException e) {
      return Obstacle.of(
          "no copy of it could be kept: " + Failures.describe(e),
          "mend that, or name another place with --quarantine");
    }
    own.confirm();
    tools.lock.confirm();
    if (!copy.listed()) {
      obstacle = discard(group, copy);
      if (obstacle.isPresent()) {
        return obstacle;
      }
    } else if (!group.hasOther(copy)) {
      MoveOutcome outcome = tools.mover.move(move(before, copy), List.of(), target -> true);
      if (!outcome.isMoved()) {
        return Optional.of(Obstacle.of(outcome));
      }
    }
    return awaitRemoval(group, copy, last);
  }

  private Optional<Obstacle> discard(LocatedGroup group, Copy copy) {
    try {
      tools.replicas.discard(group.block(copy.index()), copy.node());
    } catch (IOException e) {
      return Obstacle.of("its DataNode did not delete it: " + Failures.describe(e), AGAIN);
    }
    tools.replicas.awaitReports();
    return Optional.empty();
  }

  /**
   * Removes the unlisted copies of a group that is whole and sound. A restarted NameNode may list
   * one in place of the block beside it, which then counts as lost. Returns the copies removed.
   */
  List<Copy> removeUnlisted(LocatedGroup old) throws IOException {
    Optional<GroupCheck> check =
        dryRun
            ? Optional.empty()
            : tools.walker.again(old).map(tools.checker).filter(own -> own.findings().isEmpty());
    List<Copy> removed = new ArrayList<>();
    for (Copy copy : check.stream().flatMap(own -> own.group().allCopies()).toList()) {
      LocatedGroup group = check.orElseThrow().group();
      if (!copy.listed() && group.hasOther(copy)) {
        tools.lock.confirm();
        if (discard(group, copy).isEmpty()) {
          removed.add(copy);
        }
      }
    }
    return removed;
  }

  /** Returns once the wrong copy has given way to another, and the group has been checked again. */
  private Optional<Obstacle> awaitRemoval(LocatedGroup group, Copy copy, boolean last)
      throws IOException {
    // Some releases delete the wrong replica if two of a group are corrupt at once (HDFS-17003).
    // And a standby NameNode forgets the copy only when its DataNode has deleted it.
    // Until then, HDFS may also be copying it from a DataNode that is leaving, or balancing it.
    boolean copied = mayBeCopied(copy);
    boolean fromDisk = !last || copied || tools.replicas.hasStandby();
    for (long start = ticker.nanos();
        ticker.nanos() - start < PATIENCE_NANOS;
        ticker.sleep(PAUSE_NANOS)) {
      Optional<LocatedGroup> now = tools.walker.again(group).filter(again -> again.hasOther(copy));
      if (now.isEmpty()) {
        continue;
      }
      if (now.get()
          .copyOn(copy.node().getDatanodeUuid())
          .filter(still -> still.index() == copy.index())
          .isPresent()) {
        tools.lock.confirm();
        tools.replicas.reportCorrupt(group.block(copy.index()), copy.node());
      } else if (hasGone(group.source(copy), fromDisk)) {
        if (copied) {
          tools.replicas.awaitReports();
          now = tools.walker.again(group);
        }
        return now.isEmpty()
            ? Obstacle.of("it was replaced, but its file moved or went before the check", AGAIN)
            : judge(tools.checker.apply(now.get()), last);
      }
    }
    return Obstacle.of(
        "HDFS has not yet removed the wrong copy, or does not list the new one", AGAIN);
  }

  private boolean mayBeCopied(Copy copy) throws IOException {
    return copy.node().isDecommissionInProgress()
        || copy.node().isEnteringMaintenance()
        || tools.replicas.areMoving();
  }

  private boolean hasGone(Source copy, boolean fromDisk) {
    return !fromDisk || !(tools.replicas.isOnDisk(copy) || tools.replicas.isMoving(copy));
  }

  /** In the end every copy must have been read, and agree. */
  private static Optional<Obstacle> judge(GroupCheck after, boolean last) {
    if (after.verdict().ambiguous()) {
      return Obstacle.of("it was replaced, but the group is inconsistent", Finding.SALVAGE);
    }
    return !after.compared() || (last && !after.findings().isEmpty())
        ? Obstacle.of("it was replaced, but the group did not pass its check afterwards", AGAIN)
        : Optional.empty();
  }
}
