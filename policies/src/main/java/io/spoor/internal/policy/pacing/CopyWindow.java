package io.spoor.internal.policy.pacing;

/**
 * How many more copies the NameNode may queue for one leaving DataNode to send. An empty queue may
 * be filled with all that one heartbeat can hand over. A queue that is not empty shows that the
 * DataNode has all it can do, and is only topped up to what it has lately fetched.
 */
public final class CopyWindow {
  private static final int LEAST = 4;

  /** What is kept in each round of the most that it has fetched, and the margin on that. */
  private static final double KEPT = 0.8;

  private static final double MARGIN = 1.5;

  private long round;
  private int queued;
  private int given;
  private double fetched;

  public CopyWindow(long round, int queued) {
    this.round = round;
    this.queued = queued;
  }

  /** Takes the queue of a round. Within one round, later calls change nothing. */
  public void observe(long later, int now) {
    if (later > round) {
      int gone = queued + given - now;
      fetched = Math.max(gone, fetched * Math.pow(KEPT, (double) (later - round)));
      round = later;
      queued = now;
      given = 0;
    }
  }

  /** Tells whether it may get one more, where a heartbeat hands over at most so many. */
  public boolean admits(int hardLimit) {
    double limit = queued == 0 ? hardLimit : Math.min(hardLimit, Math.max(LEAST, MARGIN * fetched));
    return queued + given < limit;
  }

  /** Counts a copy that it is to send. */
  public void give() {
    given++;
  }
}
