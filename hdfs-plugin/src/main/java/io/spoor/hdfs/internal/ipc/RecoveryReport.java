package io.spoor.hdfs.internal.ipc;

import java.util.concurrent.TimeUnit;

/**
 * The latest recovery as one DataNode has seen it: the NameNode's orders since the last long pause.
 *
 * @param id names this DataNode's part in it; empty if it has had no order
 * @param threads the orders that it runs at once
 * @param progress the sum of the shares that are done of the running orders
 * @param noSpare the running and waiting orders whose groups have no block to spare
 * @param perSecond the orders that it has lately finished
 * @param ageMillis the time since its first order
 * @param idleMillis the time since its last order ended, or 0
 */
public record RecoveryReport(
    String id,
    int threads,
    int running,
    int waiting,
    double progress,
    int noSpare,
    double perSecond,
    long savedBytes,
    long ageMillis,
    long idleMillis) {
  /**
   * A pause of this length ends a recovery. The NameNode takes ten minutes to notice a further
   * death.
   */
  public static final long PAUSE_MILLIS = TimeUnit.MINUTES.toMillis(30);
}
