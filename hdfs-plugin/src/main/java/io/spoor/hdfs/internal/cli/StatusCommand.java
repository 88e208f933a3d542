package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cli.Hadoop.Answer;
import io.spoor.hdfs.internal.config.Metric;
import io.spoor.hdfs.internal.wire.NodeClient;
import java.io.IOException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;

/** {@code spoor status}. */
@Command(
    name = "status",
    description = "Adds up what Spoor has done on the live DataNodes since each one started.",
    footer = {"", "Example:", "  spoor status --json"})
final class StatusCommand extends Report {
  private final Map<String, Long> totals = new LinkedHashMap<>();

  @Override
  public Integer call() throws IOException {
    List<Answer> answers = hadoop().askAll(hadoop().fileSystem(), NodeClient::describe);
    Arrays.stream(Metric.values()).forEach(metric -> totals.put(metric.label(), 0L));
    answers.forEach(
        answer ->
            answer
                .report()
                .ifPresent(
                    report ->
                        report
                            .metrics()
                            .forEach((name, value) -> totals.merge(name, value, Long::sum))));
    List<String> silent =
        answers.stream()
            .filter(a -> a.report().isEmpty())
            .map(a -> a.node().getXferAddr())
            .toList();
    long saved = total(Metric.STOCK_BYTES) - total(Metric.NETWORK_BYTES);
    print(
        Output.object(
            "dataNodes", answers.size(), "silent", silent, "savedBytes", saved, "metrics", totals),
        () -> {
          say(
              "%d of %d DataNodes report.%s",
              answers.size() - silent.size(),
              answers.size(),
              silent.isEmpty() ? "" : " 'spoor doctor' tells why the others do not.");
          say(
              "Helpers sent %s where stock would have read %s: %s saved.",
              Output.bytes(total(Metric.NETWORK_BYTES)),
              Output.bytes(total(Metric.STOCK_BYTES)),
              Output.bytes(saved));
          out().println();
          out()
              .print(
                  Output.table(
                      EnumSet.range(Metric.TASKS_DIRECT, Metric.INCONSISTENT_STRIPES).stream()
                          .<List<?>>map(metric -> List.of(metric.description(), total(metric)))
                          .toList()));
        });
    return 0;
  }

  private long total(Metric metric) {
    return totals.getOrDefault(metric.label(), 0L);
  }
}
