package io.spoor.cluster.versions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.hdfs.SpoorDataNodePlugin;
import io.spoor.hdfs.SpoorPlacementPolicy;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import javax.management.ObjectName;
import org.apache.commons.lang3.ThreadUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * An operator installs Spoor node by node, checks it, watches it, switches it off and removes it.
 */
@Tag("slow")
class UpgradeIT {
  private ClusterFixture fixture;
  private Cli cli;
  private Group group;

  private DataNode restart(DataNode node, boolean plugin) throws IOException {
    MiniDFSCluster mini = fixture.cluster.mini();

    DatanodeID id = node.getDatanodeId();
    MiniDFSCluster.DataNodeProperties stopped = mini.stopDataNode(id.getXferAddr());
    try {
      ((Configuration) ClusterFixture.field(stopped.getClass(), "conf").get(stopped))
          .set(
              DFSConfigKeys.DFS_DATANODE_PLUGINS_KEY,
              plugin ? SpoorDataNodePlugin.class.getName() : "");
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
    mini.restartDataNode(stopped, false);
    mini.waitActive();
    DataNode restarted = mini.getDataNodes().get(mini.getDataNodes().size() - 1);
    EmbeddedCluster.await("the restart", restarted::isDatanodeFullyStarted);
    // It has new ports.
    group.holders().values().stream()
        .filter(holder -> holder.getDatanodeUuid().equals(id.getDatanodeUuid()))
        .forEach(holder -> holder.updateRegInfo(restarted.getDatanodeId()));
    return restarted;
  }

  @Test
  void theWholeLifeOfAnInstallation() throws Exception {
    Configuration conf = InjectedOrder.configuration();
    conf.unset(DFSConfigKeys.DFS_DATANODE_PLUGINS_KEY);
    conf.setBoolean("hadoop.prometheus.endpoint.enabled", true);
    conf.set(
        DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, SpoorPlacementPolicy.class.getName());
    conf.set(Settings.PREFIX + "objectve", "time");
    try (ClusterFixture started = new ClusterFixture(conf, 10)) {
      fixture = started;
      cli = fixture.cli();
      group = fixture.write("/file", "RS-6-3", 24 << 20);
      JsonNode estimate = cli.run("estimate", "/", "--json").json();
      assertThat(
              estimate.get("networkBytes").asDouble()
                  / estimate.get("stockNetworkBytes").asDouble())
          .isBetween(0.64, 0.68);
      assertThat(estimate.get("diskBytes").asLong()).isEqualTo(8L * (4 << 20));
      assertThat(cli.run("doctor").out())
          .contains("and 9 more: the plugin is not running", "dfs.datanode.plugins");
      assertThat(cli.run("doctor", "--json").json().get("rollout").findValuesAsText("todo"))
          .hasSize(10)
          .allMatch(todo -> todo.startsWith("has no plugin"));

      install();
      watch();
      assertThat(cli.run("set", "Enabled=OFF").exit()).isZero();
      fixture.run(fixture.order(group, 0)).endedAs(Metric.STOCK_DISABLED);
      assertThat(cli.run("doctor").out()).contains("switched off");

      for (DataNode node : List.copyOf(fixture.cluster.mini().getDataNodes())) {
        restart(node, false);
      }
      InjectedOrder order = fixture.order(group, 0);
      order.start();
      order.finish();
      assertThat(order.isExact(fixture.cluster)).isTrue();
      await()
          .atMost(Duration.ofSeconds(30))
          .until(
              () ->
                  ThreadUtils.getAllThreads().stream()
                      .map(Thread::getName)
                      .noneMatch(name -> name.startsWith("spoor-")));
    }
  }

  /** Rebuilds block 0, which must end in this way, and returns how many helpers failed. */
  private long failures(Metric way) throws Exception {
    return fixture.run(fixture.order(group, 0)).endedAs(way).of(Metric.HELPER_FAILURES);
  }

  private void install() throws Exception {
    DataNode rebuilder = restart(fixture.order(group, 0).rebuilder(), true);
    assertThat(failures(Metric.STOCK_NO_HELPERS)).isEqualTo(8);
    assertThat(failures(Metric.STOCK_NO_HELPERS)).as("asked again").isZero();

    for (int index = 0; index < 8; index++) {
      restart(fixture.holder(group, index), true);
    }
    fixture.restartPlugin(rebuilder);
    assertThat(failures(Metric.TASKS_DIRECT)).isOne();

    // A stopped plugin still answers, and names no port.
    ClusterFixture.plugin(restart(fixture.holder(group, 8), true)).stop();
    fixture.restartPlugin(rebuilder);
    assertThat(failures(Metric.TASKS_DIRECT)).isOne();
    assertThat(failures(Metric.TASKS_DIRECT)).isZero();

    // A helper that comes back on another port is found again.
    fixture.restartPlugin(fixture.holder(group, 8));
    fixture.restartPlugin(fixture.holder(group, 3));
    assertThat(failures(Metric.TASKS_DIRECT)).isZero();
  }

  private void watch() throws Exception {
    Cli.Result doctor = cli.run("doctor", "--json");
    assertThat(doctor.exit()).isOne();
    assertThat(doctor.json().get("rollout")).isEmpty();
    assertThat(doctor.json().get("dataNodes").findValuesAsText("portAnswers"))
        .hasSize(10)
        .containsOnly("true");
    assertThat(doctor.json().get("findings").findValuesAsText("what"))
        .filteredOn(what -> !what.contains("Java kernel"))
        .hasSize(10)
        .allMatch(what -> what.contains("objectve"));
    // With no web port to ask, this host's settings stand in.
    assertThat(new Cli(cli.uri(), "-Ddfs.namenode.http-address=127.0.0.1:0").run("doctor").out())
        .contains("web port", "max-streams to 32", "RS-6-3-1024k");

    JsonNode status = cli.run("status", "--json").json();
    assertThat(status.get("metrics").get("TasksDirect").asInt()).isEqualTo(3);
    assertThat(status.get("savedBytes").asLong()).isBetween(17L << 20, 20L << 20);
    assertThat(cli.run("status").out()).contains("10 of 10 DataNodes", "saved");

    DataNode rebuilder = fixture.order(group, 0).rebuilder();
    var jmx = ManagementFactory.getPlatformMBeanServer();
    // JMX shows a snapshot that is up to ten seconds old.
    ObjectName all = new ObjectName("Hadoop:name=Spoor-" + rebuilder.getXferPort() + "*,*");
    await()
        .atMost(Duration.ofSeconds(40))
        .untilAsserted(
            () -> {
              List<Object> counts = new ArrayList<>();
              for (ObjectName each : jmx.queryNames(all, null)) {
                counts.add(jmx.getAttribute(each, "TasksDirect"));
              }
              assertThat(counts).contains(3L);
            });

    org.apache.hadoop.metrics2.lib.DefaultMetricsSystem.instance().publishMetricsNow();
    String prom;
    // A JVM has one Prometheus sink, and here the NameNode's web server registered it first.
    int port = fixture.cluster.mini().getNameNode().getHttpAddress().getPort();
    try (InputStream in = new URL("http://127.0.0.1:" + port + "/prom").openStream()) {
      prom = new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
    for (String file : List.of("grafana-dashboard.json", "prometheus-alerts.yml")) {
      String text =
          Files.readString(Path.of(System.getProperty("spoor.checkout"), "release", "etc", file));
      assertThat(
              Pattern.compile("spoor_[a-z_]+")
                  .matcher(text)
                  .results()
                  .map(java.util.regex.MatchResult::group))
          .isNotEmpty()
          .allMatch(name -> prom.contains("\n" + name + "{"));
    }
  }
}
