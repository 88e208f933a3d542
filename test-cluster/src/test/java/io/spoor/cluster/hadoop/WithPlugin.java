package io.spoor.cluster.hadoop;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.support.ClusterFixture;
import io.spoor.hdfs.SpoorDataNodePlugin;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.node.SpoorNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Turns the plugin on in one of Hadoop's own test classes, and proves that it took their tasks. */
final class WithPlugin implements BeforeAllCallback, AfterTestExecutionCallback, AfterAllCallback {
  private final Map<Metric, Long> total = new EnumMap<>(Metric.class);
  private final boolean ordersTasks;
  private int plugins;

  /** Some of those classes forbid the NameNode to order any task. */
  WithPlugin(boolean ordersTasks) {
    this.ordersTasks = ordersTasks;
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    Configuration.addDefaultResource("io/spoor/cluster/plugin-on.xml");
  }

  @Override
  public void afterTestExecution(ExtensionContext context) throws Exception {
    Object cluster =
        ClusterFixture.field(context.getRequiredTestClass().getSuperclass(), "cluster")
            .get(context.getRequiredTestInstance());
    for (DataNode node : ((MiniDFSCluster) cluster).getDataNodes()) {
      Object spoor =
          ClusterFixture.field(SpoorDataNodePlugin.class, "node").get(ClusterFixture.plugin(node));
      if (spoor != null) {
        plugins++;
        Map<String, Long> own =
            ((Metrics) ClusterFixture.field(SpoorNode.class, "metrics").get(spoor)).snapshot();
        Arrays.stream(Metric.values())
            .forEach(metric -> total.merge(metric, own.get(metric.label()), Long::sum));
      }
    }
  }

  @Override
  public void afterAll(ExtensionContext context) throws IOException {
    Files.writeString(
        Path.of("target", context.getRequiredTestClass().getSimpleName() + ".txt"), total + "\n");
    assertThat(total.get(Metric.STOCK_ERROR)).isZero();
    assertThat(plugins).isPositive();
    assertThat(total.get(Metric.TASKS_DIRECT) + total.get(Metric.TASKS_RELAYED) > 0)
        .as("tasks by Spoor, of %s", total)
        .isEqualTo(ordersTasks);
  }
}
