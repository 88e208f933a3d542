package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.ipc.OrderReport;
import io.spoor.hdfs.internal.text.Figures;
import java.util.List;
import java.util.function.Supplier;

/**
 * The NameNode's recent orders that left out a busy holder, which the rebuilder did not find.
 *
 * @param loss what that costs; empty, like the cure, if they are too few to matter
 */
public record ShortOfSources(Number share, String loss, String cure) {
  // A few happen in any recovery. The counts fade, so a recovery is forgotten some hours later.
  private static final double FEWEST = 5;
  private static final double LEAST_SHARE = 0.05;

  public static ShortOfSources of(List<OrderReport> reports, Supplier<Pacing> pacing) {
    double orders = reports.stream().mapToDouble(OrderReport::recent).sum();
    double shortOnes = reports.stream().mapToDouble(OrderReport::shortOfSources).sum();
    double share = orders == 0 ? 0 : shortOnes / orders;
    if (shortOnes < FEWEST || share < LEAST_SHARE) {
      return new ShortOfSources(Figures.rounded(share), "", "");
    }
    return new ShortOfSources(
        Figures.rounded(share),
        Math.round(100 * share)
            + "% of recent orders were short of sources, since the NameNode leaves out DataNodes whose queues are full, and the rebuilders did not find those. Such rebuilds save less or nothing, and with no spare source they are not verified",
        pacing.get().cure());
  }

  public boolean matters() {
    return !loss.isEmpty();
  }
}
