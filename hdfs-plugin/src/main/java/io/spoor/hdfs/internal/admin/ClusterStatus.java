package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.admin.ClusterClient.Answer;
import io.spoor.hdfs.internal.config.Metric;
import io.spoor.hdfs.internal.config.Metrics;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.wire.NodeReport;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * What Spoor has done on the live DataNodes since each one started.
 *
 * @param silent the DataNodes that did not report
 * @param metrics the sum of each metric, by its published name
 */
public record ClusterStatus(
    int dataNodes, List<String> silent, long savedBytes, Map<String, Long> metrics) {
  /** Asks every live DataNode. */
  public static ClusterStatus of(ClusterClient cluster) throws IOException {
    List<Answer<NodeReport>> answers = cluster.askAll(NodeClient::describe);
    Map<String, Long> totals = new Metrics().snapshot();
    answers.stream()
        .flatMap(answer -> answer.value().stream())
        .forEach(
            report ->
                report.metrics().forEach((name, value) -> totals.merge(name, value, Long::sum)));
    return new ClusterStatus(
        answers.size(),
        answers.stream().filter(a -> a.value().isEmpty()).map(a -> a.node().getXferAddr()).toList(),
        totals.getOrDefault(Metric.STOCK_BYTES.label(), 0L)
            - totals.getOrDefault(Metric.NETWORK_BYTES.label(), 0L),
        totals);
  }

  /** Returns the sum of one metric. */
  public long total(Metric metric) {
    return metrics.getOrDefault(metric.label(), 0L);
  }
}
