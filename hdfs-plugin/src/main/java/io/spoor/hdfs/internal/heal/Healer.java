package io.spoor.hdfs.internal.heal;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.LocatedGroup.Copy;
import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.cluster.RunLock;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.FingerprintPool;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.damage.Replicas;
import io.spoor.hdfs.internal.evidence.Doubt;
import io.spoor.hdfs.internal.heal.Obstacle.Remedy;
import io.spoor.hdfs.internal.heal.Treatment.Heal;
import io.spoor.hdfs.internal.heal.Treatment.Outcome;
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
import org.apache.hadoop.util.functional.FunctionRaisingIOE;
import org.slf4j.LoggerFactory;

/**
 * Replaces located blocks, one copy at a time, unless there is a {@link Doubt}. The target itself
 * reports the wrong copy as corrupt, just before it finalizes the new one. So whenever this process
 * is killed, no good block is lost.
 *
 * @param checker compares a group's blocks, each time with other coefficients
 * @param lock that of the whole run
 * @param groupLocks keep an operator's heal and a DataNode's own apart, since each would make a new
 *     copy
 */
public record Healer(
    BlockGroupWalker walker,
    Function<LocatedGroup, GroupCheck> checker,
    BlockMover mover,
    Replicas replicas,
    Quarantine quarantine,
    Lock lock,
    FunctionRaisingIOE<LocatedGroup, Lock> groupLocks,
    Ticker ticker,
    boolean dryRun,
    boolean force) {
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final long BUSY_NANOS = TimeUnit.MINUTES.toNanos(5);
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  public static Healer of(
      Quarantine quarantine,
      BlockGroupWalker walker,
      FingerprintPool pool,
      Lock lock,
      boolean dryRun,
      boolean force)
      throws IOException {
    ClusterClient cluster = quarantine.cluster();
    Ticker ticker = cluster.ticker();
    return new Healer(
        walker,
        group -> GroupCheck.start(pool, group).join(),
        new BlockMover(cluster.nodes(), new Targets(cluster.fs(), ticker), ticker),
        new Replicas(cluster),
        quarantine,
        lock,
        group -> new RunLock(cluster.fs(), "heal-" + group.name(), ticker),
        ticker,
        dryRun,
        force);
  }

  /** Treats the outvoted copies of a group. What stops one stops those after it. */
  public Treatment heal(GroupCheck first) throws IOException {
    LocatedGroup group = first.group();
    // Unlisted and leaving copies go first, so that the last of an index is the one to replace.
    List<Copy> copies =
        first.outvoted().stream()
            .sorted(Comparator.comparing(Copy::listed).thenComparing(Copy::stays))
            .toList();
    List<Heal> heals = new ArrayList<>();
    try {
      for (Copy copy : copies) {
        if (dryRun) {
          requireHealable(first, copy);
        } else {
          insist(group, copy, heals.size() + 1 == copies.size());
        }
        Outcome outcome = dryRun ? Outcome.WOULD_HEAL : Outcome.HEALED;
        heals.add(report(group, copy, outcome, quarantine.copyOf(group, copy).toString()));
      }
      return new Treatment(first, heals, false);
    } catch (Obstacle obstacle) {
      for (Copy copy : copies.subList(heals.size(), copies.size())) {
        heals.add(report(group, copy, Outcome.LEFT, String.valueOf(obstacle.getMessage())));
      }
      return new Treatment(first, heals, obstacle.remedy == Remedy.SALVAGE);
    }
  }

  private static Heal report(LocatedGroup group, Copy copy, Outcome outcome, String detail) {
    return new Heal(
        group.file(), group.block(copy.index()).getBlockName(), copy.index(), outcome, detail);
  }

  private void requireHealable(GroupCheck check, Copy copy) throws IOException, Obstacle {
    LocatedGroup group = check.group();
    if (check.findings().size() > check.disagreements().size()) {
      throw new Obstacle(
          Remedy.ANOTHER_RUN,
          "another block of its group is missing, damaged or out of reach",
          "once HDFS has mended that, " + Obstacle.AGAIN);
    }
    if (check.verdict().hypothesis().isEmpty()) {
      throw new Obstacle(Remedy.SALVAGE, "too few blocks are sound to rebuild it", Finding.SALVAGE);
    }
    Optional<Doubt> doubt =
        Doubt.about(group.code(), check.verdict(), replicas.asOldAsGroup(group, check.witnesses()));
    if (doubt.isPresent() && !force) {
      throw new Obstacle(
          Remedy.SALVAGE,
          doubt.get().words() + ", and this block may be the last evidence of the true data",
          Finding.SALVAGE + ", or replace the block all the same with --force");
    }
    if (group.hasOther(copy)) {
      return;
    }
    if (!copy.listed()) {
      throw new Obstacle(
          Remedy.ANOTHER_RUN,
          "the listed copy of this block is on a leaving DataNode",
          "once that has moved, " + Obstacle.AGAIN);
    }
    Optional<MoveOutcome> noPlace = mover.obstacle(move(check, copy));
    if (noPlace.isPresent()) {
      throw Obstacle.of(noPlace.get());
    }
  }

  private static Move move(GroupCheck check, Copy copy) {
    LocatedGroup group = check.group();
    Set<Integer> unread = new TreeSet<>(List.of(copy.index()));
    check.outvoted().stream()
        .filter(wrong -> wrong.isSame(group.copy(wrong.index())))
        .forEach(wrong -> unread.add(wrong.index()));
    return new Move(group, copy.index(), copy.node(), unread, false);
  }

  /** Busy targets and other heals are waited for, each time with a fresh look at the group. */
  private void insist(LocatedGroup group, Copy copy, boolean last) throws IOException, Obstacle {
    long start = ticker.nanos();
    while (true) {
      try (Lock own = take(group)) {
        replace(group, copy, last, own);
        return;
      } catch (Obstacle obstacle) {
        if (obstacle.remedy != Remedy.PATIENCE || ticker.nanos() - start >= BUSY_NANOS) {
          throw obstacle;
        }
      }
    }
  }

  private Lock take(LocatedGroup group) throws IOException, Obstacle {
    try {
      return groupLocks.apply(group);
    } catch (RunLock.Taken e) {
      throw new Obstacle(Remedy.PATIENCE, "another heal is at work on its group", Obstacle.AGAIN);
    }
  }

  private void replace(LocatedGroup old, Copy found, boolean last, Lock own)
      throws IOException, Obstacle {
    GroupCheck before = walker.again(old).map(checker).orElse(null);
    if (before != null && before.findings().isEmpty() && quarantine.has(old, found)) {
      // Another heal has done it meanwhile.
      return;
    }
    if (before == null || before.outvoted().stream().noneMatch(found::isSame)) {
      throw Obstacle.again("a second look did not confirm it, or it has moved or gone");
    }
    LocatedGroup group = before.group();
    Copy copy = group.allCopies().filter(found::isSame).findAny().orElseThrow();
    requireHealable(before, copy);
    try {
      quarantine.keep(group, copy);
    } catch (IOException e) {
      throw new Obstacle(
          Remedy.ANOTHER_RUN,
          "no copy of it could be kept: " + Failures.describe(e),
          "mend that, or name another place with --quarantine");
    }
    own.confirm();
    lock.confirm();
    if (!copy.listed()) {
      discard(group, copy);
    } else if (!group.hasOther(copy)) {
      MoveOutcome outcome = mover.move(move(before, copy), List.of(), target -> true);
      if (!outcome.isMoved()) {
        throw Obstacle.of(outcome);
      }
    }
    requireSound(checker.apply(awaitRemoval(group, copy, last)), last);
  }

  private void discard(LocatedGroup group, Copy copy) throws Obstacle {
    try {
      replicas.discard(group.block(copy.index()), copy.node());
    } catch (IOException e) {
      throw Obstacle.again("its DataNode did not delete it: " + Failures.describe(e));
    }
    replicas.awaitReports();
  }

  /**
   * Removes the unlisted copies of a group that is whole and sound. A restarted NameNode may list
   * one in place of the block beside it, which then counts as lost. Returns the copies removed.
   */
  List<Copy> removeUnlisted(LocatedGroup old) throws IOException {
    GroupCheck check = dryRun ? null : walker.again(old).map(checker).orElse(null);
    if (check == null || !check.findings().isEmpty()) {
      return List.of();
    }
    LocatedGroup group = check.group();
    List<Copy> removed = new ArrayList<>();
    for (Copy copy :
        group.allCopies().filter(own -> !own.listed() && group.hasOther(own)).toList()) {
      lock.confirm();
      try {
        discard(group, copy);
        removed.add(copy);
      } catch (Obstacle obstacle) {
        LoggerFactory.getLogger(Healer.class)
            .info("A second copy stays: {}", obstacle.getMessage());
      }
    }
    return removed;
  }

  /** Returns the group once the wrong copy has given way to another. */
  private LocatedGroup awaitRemoval(LocatedGroup group, Copy copy, boolean last)
      throws IOException, Obstacle {
    // Some releases delete the wrong replica if two of a group are corrupt at once (HDFS-17003).
    // And a standby NameNode forgets the copy only when its DataNode has deleted it.
    // Until then, HDFS may also be copying it from a DataNode that is leaving, or balancing it.
    boolean copied = mayBeCopied(copy);
    boolean fromDisk = !last || copied || replicas.hasStandby();
    for (long start = ticker.nanos();
        ticker.nanos() - start < PATIENCE_NANOS;
        ticker.sleep(PAUSE_NANOS)) {
      Optional<LocatedGroup> now = walker.again(group).filter(again -> again.hasOther(copy));
      if (now.isEmpty()) {
        continue;
      }
      if (now.get().allCopies().anyMatch(copy::isSame)) {
        lock.confirm();
        replicas.reportCorrupt(group.block(copy.index()), copy.node());
      } else if (!fromDisk || hasGone(group.source(copy))) {
        if (copied) {
          replicas.awaitReports();
          now = walker.again(group);
        }
        return now.orElseThrow(
            () -> Obstacle.again("it was replaced, but its file moved or went before the check"));
      }
    }
    throw Obstacle.again("HDFS has not yet removed the wrong copy, or does not list the new one");
  }

  private boolean mayBeCopied(Copy copy) throws IOException {
    return copy.node().isDecommissionInProgress()
        || copy.node().isEnteringMaintenance()
        || replicas.areMoving();
  }

  private boolean hasGone(Source copy) {
    return !replicas.isOnDisk(copy) && !replicas.isMoving(copy);
  }

  /** In the end every copy must have been read, and agree. */
  private static void requireSound(GroupCheck after, boolean last) throws Obstacle {
    if (after.verdict().ambiguous()) {
      throw new Obstacle(
          Remedy.SALVAGE, "it was replaced, but the group is inconsistent", Finding.SALVAGE);
    }
    if (!after.compared() || (last && !after.findings().isEmpty())) {
      throw Obstacle.again("it was replaced, but the group did not pass its check afterwards");
    }
  }
}
