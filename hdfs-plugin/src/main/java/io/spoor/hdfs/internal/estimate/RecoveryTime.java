package io.spoor.hdfs.internal.estimate;

import java.util.stream.IntStream;

/**
 * The least time in which the other DataNodes can rebuild what one held, by arithmetic alone.
 *
 * @param linkRate the bytes a second that each DataNode's link can spare
 * @param diskRate the same for all its disks together
 */
public record RecoveryTime(int dataNodes, long linkRate, long diskRate) {
  private static final int MIXES = 100;

  /** Returns stock's seconds. */
  public double stock(Estimator.Cost cost) {
    return mixed(cost, 0);
  }

  /** Returns Spoor's seconds. Objective auto takes fewer helpers as far as disks are the limit. */
  public double spoor(Estimator.Cost cost) {
    return IntStream.rangeClosed(0, MIXES)
        .mapToDouble(i -> mixed(cost, (double) i / MIXES))
        .min()
        .orElseThrow();
  }

  private double mixed(Estimator.Cost cost, double share) {
    double network = share * (double) cost.network() + (1 - share) * (double) cost.stockNetwork();
    double disk =
        share * (double) cost.disk()
            + (1 - share) * (double) cost.stockDisk()
            + (double) cost.lost();
    return Math.max(network / (double) linkRate, disk / (double) diskRate)
        / Math.max(1, dataNodes - 1);
  }
}
