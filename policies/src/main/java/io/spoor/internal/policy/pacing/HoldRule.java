package io.spoor.internal.policy.pacing;

import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Decides which groups may be held back at all. Time is counted in the NameNode's rounds.
 *
 * <p>A held group comes up again only in the NameNode's next pass over its queue, which may be far
 * off. That costs nothing only if every group that gets its place is in as much danger, and if its
 * DataNodes have work meanwhile. So only the mildest groups wait, and only while the queue offers
 * rebuilds steadily.
 */
public final class HoldRule {
  /** The most rounds of barren blocks that the DataNodes' queues are asked to bridge. */
  private static final int LONGEST_GAP = 3;

  /** Copies wait for a sender for so many rounds on end, since one may hide a lost block. */
  private static final int PATIENCE = 100;

  private final double heartbeatRounds;

  /** For each number of blocks to spare, the round until which such a group counts as seen. */
  private final NavigableMap<Integer, Long> seenUntil = new TreeMap<>();

  private RepairQueue queue = new RepairQueue(0, 1, 1, 0, 0, 0);
  private long round;
  private long lossUntil;
  private long pausedUntil;
  private long patientFrom;
  private long passEnds;
  private int unplacedInPass;
  private int unplacedBefore;
  private long barren;

  /** Takes the length of a heartbeat, in rounds. */
  public HoldRule(double heartbeatRounds) {
    this.heartbeatRounds = heartbeatRounds;
  }

  public void beginRound(long number, RepairQueue now) {
    boolean quiet = number - round > PATIENCE;
    round = number;
    queue = now;
    if (round >= passEnds) {
      unplacedBefore = round < passEnds + now.pass() ? unplacedInPass : 0;
      unplacedInPass = 0;
      passEnds = round + now.pass();
    }
    barren = Math.min(now.blocks(), now.barren() + Math.max(unplacedInPass, unplacedBefore));
    seenUntil.values().removeIf(until -> until < round);
    if (round >= patientFrom + PATIENCE) {
      // After a long quiet nothing has waited, so no pass need be let through.
      patientFrom = quiet ? round : round + now.pass() + 1;
    }
  }

  /** Notes a group that the NameNode asks about. */
  public void see(Need need) {
    seenUntil.put(need.spare(), lately());
    if (need.kind() != Need.Kind.MAYBE_COPY) {
      // Those that look like copies may be the last of the groups that lost a block.
      lossUntil = lately() + PATIENCE;
    }
  }

  /** Notes a group for which there is no target. It will waste a place in the next pass too. */
  public void seeUnplaceable() {
    unplacedInPass++;
  }

  /** Notes that a DataNode has run out of orders while a group was held for it. */
  public void seeStarved() {
    pausedUntil = lately();
  }

  /** Returns the round by which all that is in the queue now has come up, with a pass to spare. */
  private long lately() {
    return round + 2L * queue.pass();
  }

  /** Returns the round by which a group that is held now has come up again. */
  public long comesBack() {
    return round + queue.pass() + 1;
  }

  private double gap(long blocks) {
    return (double) Math.min(queue.blocks(), blocks) / queue.perRound();
  }

  /**
   * Returns what each DataNode's queue must last for: a heartbeat, the thin round at the end of a
   * pass, and all barren blocks in a row.
   */
  public RebuildWindow.Limits limits(int nodes) {
    return new RebuildWindow.Limits(
        queue.maxStreams(),
        heartbeatRounds + 1,
        Math.min(LONGEST_GAP, gap(barren + queue.leaving())),
        (double) queue.blocks() / Math.max(1, nodes));
  }

  /**
   * Within a round, each replicated block counts against its source, even if it finds no target.
   * The NameNode skips a group with more busy holders than it has to spare, and could do so in
   * every pass.
   */
  private boolean isSureToComeBack(Need need) {
    return need.isMild() && queue.replicated() < (need.spare() + 1L) * queue.maxStreams();
  }

  /**
   * Tells whether the group may wait for a DataNode to have room. At Hadoop's default limit none
   * may, since a DataNode with enough to do is no source either way.
   */
  public boolean mayWaitForTarget(Need need) {
    return isSureToComeBack(need)
        && queue.maxStreams() > RebuildWindow.LEAST_QUEUE
        && seenUntil.higherKey(need.spare()) == null
        && round > pausedUntil
        && gap(barren + queue.leaving()) <= LONGEST_GAP;
  }

  /**
   * Tells whether the group may wait for a leaving DataNode to have room. While groups with a lost
   * block are about, one that looks like a copy may well be such a group.
   */
  public boolean mayWaitForSender(Need need) {
    return need.kind() == Need.Kind.MAYBE_COPY
        && isSureToComeBack(need)
        && round > lossUntil
        && round >= patientFrom
        && gap(barren) <= LONGEST_GAP;
  }
}
