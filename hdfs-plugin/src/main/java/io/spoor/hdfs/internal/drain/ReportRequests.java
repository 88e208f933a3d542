package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.config.Ticker;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Spaces the requests for full block reports, which are dear. The NameNode does not count a report
 * that comes before the DataNode's first heartbeat since a failover, so the second follows soon.
 */
final class ReportRequests {
  private static final long OVER_A_HEARTBEAT = TimeUnit.SECONDS.toNanos(4);
  private static final long PAUSE = TimeUnit.SECONDS.toNanos(20);

  private final Ticker ticker;
  private final Map<String, Long> due = new HashMap<>();

  ReportRequests(Ticker ticker) {
    this.ticker = ticker;
  }

  boolean isDue(String node) {
    Long at = due.get(node);
    return at == null || ticker.nanos() - at >= 0;
  }

  /** Notes a request. One that has long been due is taken for the first after another failover. */
  void made(String node) {
    long now = ticker.nanos();
    Long at = due.get(node);
    due.put(node, now + (at == null || now - at > PAUSE ? OVER_A_HEARTBEAT : PAUSE));
  }
}
