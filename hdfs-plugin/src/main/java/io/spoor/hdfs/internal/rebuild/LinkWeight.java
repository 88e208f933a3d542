package io.spoor.hdfs.internal.rebuild;

/**
 * What links count for, beside disks. A flow books bytes on its disks and its links alike, so their
 * backlogs do not show which of the two is full. The waiting does. The shares here were measured on
 * the scale model.
 */
final class LinkWeight {
  /**
   * The network's share of the waiting above which links gain weight. It is over a half, since a
   * helper reads ahead while its frames queue.
   */
  private static final double BALANCED_SHARE = 0.7;

  private static final double STEP = 0.3;
  private static final double LEAST = 0.1;

  /** Up to this share, the links leave no disk idle. */
  private static final double HARMLESS_SHARE = 0.4;

  /** The weight of the newest flow in the recent share. */
  private static final double NEWEST = 0.1;

  private double weight = 1;
  private double recentShare;

  /** Takes in the share of its time for which a flow waited for the network. */
  synchronized void learn(double networkShare) {
    weight =
        Math.max(LEAST, Math.min(1, weight * Math.exp(STEP * (networkShare - BALANCED_SHARE))));
    recentShare += NEWEST * (networkShare - recentShare);
  }

  /** Returns the factor on a link's time, which falls while flows wait mostly for disks. */
  synchronized double get() {
    return weight;
  }

  /**
   * Returns the share of ranges that should save traffic, though whole blocks seem cheaper. Where
   * disks and links are about equally full, the weight alone lets some rebuilders take only whole
   * blocks. Their tasks then queue at their own links, and give the disks no new work.
   */
  synchronized double relief() {
    return Math.max(0, recentShare - HARMLESS_SHARE);
  }
}
