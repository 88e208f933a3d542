package io.spoor.cluster.hadoop;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.support.ClusterFixture;
import io.spoor.hdfs.internal.metrics.Metric;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.io.ElasticByteBufferPool;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Turns the plugin on in one of Hadoop's own test classes, and proves that it took their tasks. */
final class WithPlugin implements BeforeAllCallback, AfterTestExecutionCallback, AfterAllCallback {
  private static final String FOLDER = "io/spoor/cluster/";

  private final Map<Metric, Long> total = new EnumMap<>(Metric.class);
  private final boolean ordersTasks;
  private final List<String> resources;

  /** Some of those classes forbid the NameNode to order any task. They get Spoor's coder too. */
  WithPlugin(boolean ordersTasks) {
    this.ordersTasks = ordersTasks;
    resources =
        ordersTasks
            ? List.of(FOLDER + "plugin-on.xml")
            : List.of(FOLDER + "plugin-on.xml", FOLDER + "coder-on.xml");
  }

  @Override
  public void beforeAll(ExtensionContext context) throws Exception {
    resources.forEach(Configuration::addDefaultResource);
    emptyBufferPool();
  }

  /**
   * The pool is static, and Hadoop's checksum of a lost block fails on a buffer that an earlier
   * class has made longer than it asks for.
   */
  private static void emptyBufferPool() throws ReflectiveOperationException {
    Class<?> owner =
        Class.forName("org.apache.hadoop.hdfs.server.datanode.erasurecode.StripedReconstructor");
    ElasticByteBufferPool pool =
        (ElasticByteBufferPool) ClusterFixture.field(owner, "BUFFER_POOL").get(null);
    while (pool.size(false) > 0) {
      pool.getBuffer(false, 0);
    }
  }

  @Override
  public void afterTestExecution(ExtensionContext context) throws Exception {
    Object cluster =
        ClusterFixture.field(context.getRequiredTestClass().getSuperclass(), "cluster")
            .get(context.getRequiredTestInstance());
    ClusterFixture.metrics((MiniDFSCluster) cluster)
        .forEach((metric, value) -> total.merge(metric, value, Long::sum));
  }

  @Override
  public void afterAll(ExtensionContext context) throws Exception {
    ((List<?>) ClusterFixture.field(Configuration.class, "defaultResources").get(null))
        .removeAll(resources);
    Configuration.reloadExistingConfigurations();
    Files.writeString(
        Path.of("target", context.getRequiredTestClass().getSimpleName() + ".txt"), total + "\n");
    assertThat(total).as("the metrics of running plugins").containsEntry(Metric.STOCK_ERROR, 0L);
    assertThat(total.get(Metric.TASKS_DIRECT) + total.get(Metric.TASKS_RELAYED) > 0)
        .as("tasks by Spoor, of %s", total)
        .isEqualTo(ordersTasks);
  }
}
