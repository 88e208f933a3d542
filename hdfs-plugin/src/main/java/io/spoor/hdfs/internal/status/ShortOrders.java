package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.ipc.OrderReport;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The NameNode's recent orders, and those of them that left out a holder which was not found. */
public record ShortOrders(double orders, double shortOnes) {
  // A few happen in any recovery. The counts fade, so a recovery is forgotten some hours later.
  private static final double FEWEST = 5;
  private static final double LEAST_SHARE = 0.05;

  /** Returns the figures of the DataNodes that have any. */
  public static List<OrderReport> reported(Stream<NodeReport> reports) {
    return reports.flatMap(report -> Optional.ofNullable(report.orders()).stream()).toList();
  }

  public static ShortOrders of(List<OrderReport> reports) {
    return new ShortOrders(
        reports.stream().mapToDouble(OrderReport::recent).sum(),
        reports.stream().mapToDouble(OrderReport::shortOfSources).sum());
  }

  public boolean matter() {
    return shortOnes >= FEWEST && share() >= LEAST_SHARE;
  }

  double share() {
    return orders == 0 ? 0 : shortOnes / orders;
  }

  public String describe() {
    return Math.round(100 * share())
        + "% of recent orders were short of sources, since the NameNode leaves out DataNodes whose queues are full, and the rebuilders did not find those. Such rebuilds save less or nothing, and with no spare source they are not verified";
  }
}
