package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.BlockGroupWalker;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.hadoop.hdfs.protocol.DatanodeID;

/**
 * Replaces located blocks, one at a time. The target itself reports the wrong block as corrupt,
 * just before it finalizes the new one. So whenever this process is killed, no good block is lost.
 */
public final class Healer {
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  private final BlockGroupWalker walker;
  private final Function<LocatedGroup, GroupCheck> checker;
  private final BlockMover mover;
  private final Quarantine quarantine;
  private final Ticker ticker;
  private final boolean dryRun;

  /**
   * What became of a wrong block.
   *
   * @param outcome {@code healed}, {@code wouldHeal} or {@code left}
   * @param detail where its copy is, or why it was left
   */
  public record Heal(String file, String block, int index, String outcome, String detail) {
    static final String HEALED = "healed";
  }

  /** What can keep a block from being healed. Some have words to follow. */
  private enum Cause {
    AMBIGUOUS("the evidence on its group has several readings"),
    INCOMPLETE(
        "another block of its group is missing, damaged or out of reach: heal it once that is mended"),
    TOO_FEW("too few blocks agree to verify a rebuild"),
    NOT_CONFIRMED("a second look did not confirm it, or its file has gone"),
    NO_COPY("no copy of it could be kept: "),
    NOT_MOVED(""),
    STILL_WRONG("it was rebuilt, but the group did not pass its check afterwards"),
    NOT_REPLACED(
        "it was rebuilt, but the NameNode has not yet replaced the old replica: run this again");

    private final String words;

    Cause(String words) {
      this.words = words;
    }
  }

  private record Obstacle(Cause cause, String detail) {
    static Optional<Obstacle> of(Cause cause) {
      return Optional.of(new Obstacle(cause, ""));
    }
  }

  /**
   * Creates a healer.
   *
   * @param checker compares a group's blocks, each time with other coefficients
   */
  Healer(
      BlockGroupWalker walker,
      Function<LocatedGroup, GroupCheck> checker,
      BlockMover mover,
      Quarantine quarantine,
      Ticker ticker,
      boolean dryRun) {
    this.walker = walker;
    this.checker = checker;
    this.mover = mover;
    this.quarantine = quarantine;
    this.ticker = ticker;
    this.dryRun = dryRun;
  }

  /** Treats the wrong blocks of a group. What stops one stops those after it. */
  List<Heal> heal(GroupCheck first) throws IOException {
    List<Heal> heals = new ArrayList<>();
    LocatedGroup group = first.group();
    Optional<Obstacle> obstacle = Optional.empty();
    for (int index : first.verdict().wrong()) {
      if (obstacle.isEmpty()) {
        obstacle = dryRun ? obstacle(first) : replace(group, index);
      }
      heals.add(
          new Heal(
              group.file(),
              group.block(index).getBlockName(),
              index,
              obstacle.isPresent() ? "left" : dryRun ? "wouldHeal" : Heal.HEALED,
              obstacle
                  .map(why -> why.cause.words + why.detail)
                  .orElseGet(() -> quarantine.copyOf(group, index).toString())));
    }
    return heals;
  }

  private static Optional<Obstacle> obstacle(GroupCheck check) {
    int sound = check.agreeing().size() + check.group().zeros().size();
    if (check.verdict().ambiguous()) {
      return Obstacle.of(Cause.AMBIGUOUS);
    }
    if (sound + check.verdict().wrong().size() < check.group().width()) {
      return Obstacle.of(Cause.INCOMPLETE);
    }
    return sound > check.group().policy().getNumDataUnits()
        ? Optional.empty()
        : Obstacle.of(Cause.TOO_FEW);
  }

  /** The verdict is taken afresh, since the group may have changed. */
  private Optional<Obstacle> replace(LocatedGroup old, int index) throws IOException {
    GroupCheck before =
        walker
            .again(old)
            .map(checker)
            .filter(check -> check.verdict().wrong().contains(index))
            .orElse(null);
    if (before == null) {
      return Obstacle.of(Cause.NOT_CONFIRMED);
    }
    Optional<Obstacle> obstacle = obstacle(before);
    if (obstacle.isPresent()) {
      return obstacle;
    }
    LocatedGroup group = before.group();
    try {
      quarantine.keep(group, index);
    } catch (IOException e) {
      return Optional.of(new Obstacle(Cause.NO_COPY, Failures.describe(e)));
    }
    Set<Integer> wrong = before.verdict().wrong();
    MoveOutcome outcome =
        mover.move(new Move(group, index, group.copy(index).node(), wrong), List.of());
    return outcome.isMoved()
        ? awaitReplacement(group, index, wrong.size() > 1)
        : Optional.of(new Obstacle(Cause.NOT_MOVED, outcome.describe()));
  }

  private Optional<Obstacle> awaitReplacement(LocatedGroup group, int index, boolean more)
      throws IOException {
    DatanodeID holder = group.copy(index).node();
    for (long start = ticker.nanos();
        ticker.nanos() - start < PATIENCE_NANOS;
        ticker.sleep(PAUSE_NANOS)) {
      Optional<LocatedGroup> now =
          walker
              .again(group)
              .filter(
                  again ->
                      again.copies().containsKey(index)
                          && !again.copy(index).node().equals(holder));
      // Some releases delete the wrong replica if two of a group are corrupt at once (HDFS-17003).
      if (now.isPresent() && !(more && quarantine.isOnDisk(group.source(index)))) {
        GroupCheck after = checker.apply(now.get());
        return after.compared() && !after.verdict().ambiguous() && after.agreeing().contains(index)
            ? Optional.empty()
            : Obstacle.of(Cause.STILL_WRONG);
      }
    }
    return Obstacle.of(Cause.NOT_REPLACED);
  }
}
