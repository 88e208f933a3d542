package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.inspect.ClusterStatus;
import io.spoor.hdfs.internal.inspect.GroupAtRisk;
import io.spoor.hdfs.internal.metrics.Limit;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.text.Figures;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import picocli.CommandLine.Command;

/** {@code spoor status}. */
@Command(
    name = "status",
    description = "Adds up what Spoor has done on the live DataNodes since each one started.",
    footer = {"", "Example:", "  spoor status --json"})
final class StatusCommand extends ReportCommand {
  private static final int NAMED = 5;

  @Override
  public Integer call() throws IOException {
    ClusterStatus status = ClusterStatus.of(hadoop().cluster());
    print(status, () -> show(status));
    return 0;
  }

  private void show(ClusterStatus status) {
    say(
        "%d of %d DataNodes report.%s",
        status.dataNodes() - status.silent().size(),
        status.dataNodes(),
        status.silent().isEmpty() ? "" : " 'spoor doctor' tells why the others do not.");
    tell("Dead", status.dead(), Integer.MAX_VALUE);
    tell("Spoor is switched off", status.switchedOff(), status.dataNodes());
    tell("Verification is switched off", status.unverified(), status.dataNodes());
    status
        .objectives()
        .forEach((name, nodes) -> tell("Objective " + name, nodes, status.dataNodes()));
    say(
        "Helpers sent %s where stock would have read %s: %s saved.",
        Figures.size(status.total(Metric.NETWORK_BYTES)),
        Figures.size(status.total(Metric.STOCK_BYTES)),
        Figures.size(status.savedBytes()));
    status.atRisk().forEach(group -> say("%s; %s.", group.describe(), GroupAtRisk.NEXT));
    if (!status.shortOfSources().loss().isEmpty()) {
      say("%s.", status.shortOfSources().loss());
      say("  Fix: %s.", status.shortOfSources().cure());
    }
    Comparator<Limit> byShare = Comparator.comparingDouble(limit -> share(status, limit));
    for (Limit limit : Arrays.stream(Limit.values()).sorted(byShare.reversed()).toList()) {
      if (share(status, limit) >= 0.2) {
        say(
            "Recent rebuilds waited for %s%s, %.0f%% of the time. What helps: %s.",
            limit.cause(),
            limit == Limit.SLOW_NODE ? " " + status.slowNodes() : "",
            100 * share(status, limit),
            limit.remedy());
      }
    }
    out().println();
    out()
        .print(
            Output.table(
                EnumSet.range(Metric.TASKS_DIRECT, Metric.INCONSISTENT_STRIPES).stream()
                    .<List<?>>map(metric -> List.of(metric.description(), status.total(metric)))
                    .toList()));
  }

  private void tell(String what, List<String> nodes, int all) {
    if (nodes.size() == all && all > 0) {
      say("%s: all %d live DataNodes.", what, all);
    } else if (!nodes.isEmpty()) {
      say(
          "%s: %s%s.",
          what,
          String.join(", ", nodes.subList(0, Math.min(NAMED, nodes.size()))),
          nodes.size() > NAMED ? " and " + (nodes.size() - NAMED) + " more" : "");
    }
  }

  private static double share(ClusterStatus status, Limit limit) {
    return status.limitedBy().getOrDefault(limit.label(), 0).doubleValue();
  }
}
