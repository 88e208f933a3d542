package io.spoor.internal.policy;

/**
 * How busy one disk or one direction of a link is. Only ratios matter, so any unit of time will do.
 *
 * @param queued the time for the work that it has accepted already
 * @param own the time for one block's bytes of the range that is being planned
 */
public record Load(double queued, double own) {
  /** A resource that takes no time. */
  public static final Load NONE = new Load(0, 0);

  /** Checks that both are times. */
  public Load {
    if (!(queued >= 0 && own >= 0) || Double.isInfinite(queued + own)) {
      throw new IllegalArgumentException("a load is two times of zero or more");
    }
  }

  /**
   * Returns what it costs to add some blocks: the growth of the square of the time until all is
   * done. Squares make a busy resource dear, so the least sum spreads the work by speed.
   *
   * @param floor time up to which nothing is counted
   */
  double cost(double blocks, double floor) {
    double before = Math.max(0, queued - floor);
    double after = Math.max(0, queued + blocks * own - floor);
    return after * after - before * before;
  }
}
