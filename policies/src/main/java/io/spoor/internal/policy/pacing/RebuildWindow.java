package io.spoor.internal.policy.pacing;

import java.util.Collection;

/**
 * What one DataNode has to do, and whether that is enough. Time is counted in the NameNode's
 * rounds.
 *
 * <p>A DataNode that leaves orders in its queue at the NameNode has all that Hadoop would hand it,
 * whatever its threads and disks. So it has enough if that queue holds what it may fetch until the
 * next orders come. The queue's length is exact. The count of unfinished blocks is an estimate, and
 * only says which DataNode is the freest.
 */
public final class RebuildWindow {
  /** The weight of the newest round in a rate. */
  private static final double NEWEST = 0.15;

  /** What is kept of the largest fetch, each time that a smaller one leaves orders behind. */
  private static final double KEPT = 0.8;

  /** A DataNode that has emptied its queue may have wanted this many times as much. */
  private static final double GROWTH = 1.5;

  /** Is added to each rate, so that DataNodes which have finished nothing yet can be compared. */
  private static final double LEAST_RATE = 0.5;

  /** With a queue of one, an idle DataNode would start less than at Hadoop's default limit. */
  static final int LEAST_QUEUE = 2;

  /** The work of sending or taking a copy, where a rebuild is 1. */
  private static final double COPY = 0.25;

  /** After so many rounds with no order, what it fetched before says nothing. */
  private static final int FORGET = 10;

  /** One round without an order is usual at the end of a pass. So many in a row are a drought. */
  private static final int DRY = 2;

  /** It has stalled if it did nothing while the others each got on this many times. */
  private static final int STALLED = 4;

  /** A DataNode lags if its load is this many times the mean. */
  private static final double LAGGING = 1.5;

  /** An order that makes a DataNode too busy to be a source counts as this much more load. */
  private static final double CROWDED = 2;

  /** A queue that has not moved for this many rounds is stuck: five minutes, by default. */
  private static final int STUCK = 100;

  private Counts counts;
  private long round;
  private long lastMoved;
  private long lastOrder;
  private long unevenUntil;
  private double unfinished;

  /** The blocks that others are to send to it. */
  private double incoming;

  private double fetchRate;
  private double finishRate;

  private double largestFetch;

  /** The share of max-streams that it is trusted to fetch at once, for want of other evidence. */
  private double credit = 1;

  private double missedTurns;
  private boolean hadOrders;
  private boolean gotOn;
  private boolean ranDry;
  private boolean lags;

  // The NameNode books a round's choices only after the last one, so until then they count here.
  private int newBlocks;
  private int newRebuilds;

  /**
   * What the NameNode counts for the DataNode.
   *
   * @param scheduled the blocks on their way to it, with clients' writes and tasks that have failed
   * @param queuedRebuilds the orders that wait for its heartbeat
   * @param queuedCopies the blocks that it is to send, which wait in the same way
   */
  public record Counts(int scheduled, int queuedRebuilds, int queuedCopies) {}

  /**
   * What a round asks of every DataNode's queue.
   *
   * @param rounds how long it must last while the NameNode offers rebuilds
   * @param gap the further rounds in a row in which the NameNode may offer none
   * @param share the blocks in the NameNode's queue, for each DataNode
   */
  public record Limits(int maxStreams, double rounds, double gap, double share) {}

  public RebuildWindow(long round, Counts counts) {
    this.round = round;
    this.counts = counts;
    lastMoved = round;
    lastOrder = round - FORGET;
    // Orders that are left over show that the blocks on their way to it are rebuilds.
    unfinished = counts.queuedRebuilds == 0 ? 0 : Math.max(counts.queuedRebuilds, counts.scheduled);
  }

  public void observe(long later, Counts now) {
    long passed = later - round;
    int fetched = Math.max(0, queued() - now.queuedRebuilds);
    double finished = settle(now);
    hadOrders = queued() > 0;
    gotOn = fetched > 0 || finished > 0;
    boolean fed = hadOrders || round - lastOrder <= DRY;
    lastOrder = hadOrders ? round : lastOrder;
    ranDry = fed && later - lastOrder > DRY;
    lastMoved = fetched > 0 || !hadOrders ? later : lastMoved;
    missedTurns = gotOn || !hadOrders ? 0 : missedTurns;

    unevenUntil = now.queuedRebuilds > 0 && fetched < fetchRate ? later + FORGET : unevenUntil;

    double kept = Math.pow(1 - NEWEST, (double) passed);
    fetchRate = kept * fetchRate + (1 - kept) * fetched / (double) passed;
    finishRate = kept * finishRate + (1 - kept) * finished / (double) passed;
    if (now.queuedRebuilds == 0) {
      largestFetch = Math.max(largestFetch, GROWTH * fetched);
      credit = later - lastOrder > FORGET ? 1 : credit;
    } else if (fetched > 0) {
      largestFetch = Math.max(fetched, KEPT * largestFetch);
      credit *= KEPT;
    }

    round = later;
    counts = now;
    newBlocks = 0;
    newRebuilds = 0;
  }

  /**
   * Strikes off the blocks that have arrived, and returns the rebuilds among them. The NameNode
   * does not say which were rebuilds, so each kind is taken to have had its share.
   */
  private double settle(Counts now) {
    double rebuilds = unfinished + newRebuilds;
    double all = unfinished + incoming + newBlocks;
    int arrived = Math.max(0, counts.scheduled + newBlocks - now.scheduled);
    double left = Math.max(0, Math.min(all - arrived, now.scheduled));
    unfinished = Math.max(now.queuedRebuilds, all == 0 ? 0 : left * rebuilds / all);
    incoming = Math.max(0, left - unfinished);
    return Math.max(0, rebuilds - unfinished);
  }

  /**
   * Sets the windows of a round beside each other. A DataNode that does nothing while the others
   * get on may hang, but where all are slow, none does.
   */
  public static void compare(Collection<RebuildWindow> all) {
    int waiting = 0;
    int moving = 0;
    double load = 0;
    double rate = 0;
    for (RebuildWindow window : all) {
      waiting += window.hadOrders ? 1 : 0;
      load += window.hadOrders ? window.load() : 0;
      rate += window.hadOrders ? window.finishRate : 0;
      moving += window.hadOrders && window.gotOn ? 1 : 0;
    }
    for (RebuildWindow window : all) {
      window.missedTurns += window.hadOrders && !window.gotOn ? (double) moving / waiting : 0;
      if (window.unfinished < 1 && waiting > 0) {
        // It finished little only because it was given little, and must not look slow for that.
        window.finishRate = Math.max(window.finishRate, rate / waiting);
      }
      window.lags = window.counts.queuedRebuilds > 0 && window.load() * waiting > LAGGING * load;
    }
  }

  /** Returns the rebuilds in its queue at the NameNode, with those of the round under way. */
  private int queued() {
    return counts.queuedRebuilds + newRebuilds;
  }

  /** Tells whether its queue holds all that it may fetch until the next orders come. */
  public boolean hasEnough(Limits limits) {
    // At max-streams it would stop being a source, and copies count against the same limit.
    int room = limits.maxStreams - 1 - counts.queuedCopies;
    // One that lags has more than its share already, and only needs to be kept going.
    double atOnce = lags ? 0 : room;
    if (credit < 1) {
      double likely = Math.max(largestFetch, credit * limits.maxStreams);
      // Towards the end the queues shrink, so that the last groups go to whoever is free first.
      atOnce = Math.min(atOnce, Math.min(likely, limits.share / 2));
    }
    // More than there is room for is safe only if each heartbeat takes its share away.
    double byRate =
        Math.min(limits.rounds * fetchRate, round < unevenUntil ? room : Double.MAX_VALUE);
    double steady = Math.max(LEAST_QUEUE, Math.max(atOnce, byRate));
    // Gaps lower the rate itself, so it cannot tell how much they take.
    double forGap = limits.gap * Math.max(atOnce, fetchRate);
    return isStalled() || queued() >= steady + Math.floor(forGap);
  }

  /** Returns how well it suits as the next rebuilder. */
  public Standing standing(Limits limits) {
    boolean crowded = queued() + counts.queuedCopies + 1 >= limits.maxStreams;
    return new Standing(isStalled(), hasEnough(limits), load() * (crowded ? CROWDED : 1));
  }

  /** Returns a measure of how long a new rebuild would wait for it. */
  private double load() {
    double copies = incoming + newBlocks - newRebuilds + counts.queuedCopies;
    return (unfinished + newRebuilds + COPY * copies) / (LEAST_RATE + finishRate);
  }

  /** Tells whether the NameNode leaves it out of orders now. */
  public boolean isBusySource(int maxStreams) {
    return counts.queuedRebuilds + counts.queuedCopies >= maxStreams;
  }

  /** Tells whether it has orders waiting, and does nothing while others get on. */
  public boolean isStalled() {
    return missedTurns >= STALLED;
  }

  /** Tells whether it had orders lately, and has now been without for longer than is usual. */
  public boolean hasRunDry() {
    return queued() == 0 && ranDry;
  }

  /** Tells whether it has long had orders waiting, and has fetched none. */
  public boolean isStuck() {
    return round - lastMoved >= STUCK;
  }

  /** Counts a block that it is to get. Only a group's first target rebuilds. */
  public void give(Need.Kind kind, boolean first) {
    newBlocks++;
    newRebuilds += first && kind != Need.Kind.MAYBE_COPY ? 1 : 0;
  }
}
