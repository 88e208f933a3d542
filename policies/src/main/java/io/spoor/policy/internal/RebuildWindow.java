package io.spoor.policy.internal;

/**
 * How many more rebuilds one DataNode may be given. Time is counted in the NameNode's rounds.
 *
 * <p>Two bounds apply. The DataNode's queue at the NameNode must stay under {@code max-streams}, or
 * other orders leave that DataNode out; this count is exact. And its unfinished rebuilds should be
 * what it has threads for, and what it finishes until the next orders can reach it. This count is
 * an estimate, which errs towards giving more work, since the first bound still holds then.
 */
public final class RebuildWindow {
  /** A rebuild that was handed over this many rounds ago is taken to have ended, or failed. */
  private static final int MEMORY = 10;

  /** The weight of the newest round in the rate. */
  private static final double NEWEST = 0.4;

  /** A queue that has not moved for this many rounds is stuck: five minutes, by default. */
  private static final int STUCK = 100;

  private final int[] givenInRound = new int[MEMORY];
  private Counts counts;
  private long round;
  private long lastMoved;
  private int unfinished;

  /** Rebuilds finished in a round. */
  private double rate;

  // The NameNode books a round's choices only after the last one, so until then they count here.
  private int newBlocks;
  private int newRebuilds;
  private int newOrders;

  /**
   * What the NameNode counts for the DataNode.
   *
   * @param scheduled the blocks on their way to it, with clients' writes and tasks that have failed
   * @param queuedRebuilds the orders that wait for its heartbeat
   * @param queuedCopies the blocks that it is to send, which wait in the same way
   */
  public record Counts(int scheduled, int queuedRebuilds, int queuedCopies) {}

  /**
   * The settings that matter.
   *
   * @param threads the rebuilds that a DataNode runs at once
   * @param heartbeatRounds the length of a heartbeat, in rounds
   */
  public record Limits(int maxStreams, int threads, double heartbeatRounds) {}

  /** Starts from a DataNode that has no rebuild but those in its queue. */
  public RebuildWindow(long round, Counts counts) {
    this.round = round;
    this.counts = counts;
    lastMoved = round;
    unfinished = counts.queuedRebuilds;
  }

  /** Returns the round of the latest counts. */
  public long round() {
    return round;
  }

  /** Takes the counts of a later round. */
  public void observe(long later, Counts now) {
    long passed = later - round;
    int finished = Math.max(0, counts.scheduled + newBlocks - now.scheduled);
    finished = Math.min(finished, unfinished + newRebuilds);
    double kept = Math.pow(1 - NEWEST, (double) passed);
    rate = kept * rate + (1 - kept) * finished / (double) passed;

    givenInRound[(int) (round % MEMORY)] = newRebuilds;
    for (long skipped = round + 1; skipped < Math.min(later, round + 1 + MEMORY); skipped++) {
      givenInRound[(int) (skipped % MEMORY)] = 0;
    }
    int recent = 0;
    for (int given : givenInRound) {
      recent += given;
    }
    int estimate = Math.min(unfinished + newRebuilds - finished, Math.min(recent, now.scheduled));
    unfinished = Math.max(now.queuedRebuilds, estimate);

    if (counts.queuedRebuilds == 0 || now.queuedRebuilds < counts.queuedRebuilds + newOrders) {
      lastMoved = later;
    }
    round = later;
    counts = now;
    newBlocks = 0;
    newRebuilds = 0;
    newOrders = 0;
  }

  /** Tells whether it can take one more order of this kind. */
  public boolean admits(Need.Kind kind, Limits limits) {
    int queued = counts.queuedRebuilds + newOrders;
    boolean room = queued < queueLimit(limits);
    return switch (kind) {
      case NO_SPARE -> true;
      case SEVERAL_LOST -> room && taken() < 2 * size(limits);
      case ONE_LOST -> room && taken() < size(limits);
      case MAYBE_COPY -> room && queued < size(limits);
    };
  }

  private int queueLimit(Limits limits) {
    // A full queue does no harm if the next heartbeat empties it.
    boolean empties = counts.queuedRebuilds == 0 && unfinished <= Math.round(rate);
    // Copies count against the same limit, and the next round may bring as many again.
    return Math.max(1, limits.maxStreams - (empties ? 0 : 1) - 2 * counts.queuedCopies);
  }

  private int taken() {
    return unfinished + newRebuilds;
  }

  /** Returns the number of unfinished rebuilds that keeps it busy. */
  public double size(Limits limits) {
    // The next orders come a round and a heartbeat from now. Half as much again allows for chance.
    double ahead = 1.5 * (1 + limits.heartbeatRounds) * rate;
    return limits.threads + Math.max(limits.threads / 2.0, ahead);
  }

  /** Returns the share of its window that is taken. */
  public double load(Limits limits) {
    return taken() / size(limits);
  }

  /** Tells whether the NameNode leaves it out of orders now. */
  public boolean isBusySource(Limits limits) {
    return counts.queuedRebuilds + counts.queuedCopies >= limits.maxStreams;
  }

  /** Tells whether it has long had orders waiting, and has fetched none. */
  public boolean isStuck() {
    return round - lastMoved >= STUCK;
  }

  /** Counts a block that it is to get. Only a group's first target rebuilds. */
  public void give(Need.Kind kind, boolean first) {
    newBlocks++;
    newRebuilds += first && kind != Need.Kind.MAYBE_COPY ? 1 : 0;
    newOrders += first ? 1 : 0;
  }
}
