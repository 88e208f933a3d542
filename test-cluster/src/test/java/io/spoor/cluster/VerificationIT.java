package io.spoor.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Meter;
import io.spoor.hdfs.internal.admin.ClusterClient;
import io.spoor.hdfs.internal.admin.ScrubReport;
import io.spoor.hdfs.internal.admin.Scrubber;
import io.spoor.hdfs.internal.config.Metric;
import io.spoor.hdfs.internal.config.Settings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.PrivilegedExceptionAction;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.apache.hadoop.hdfs.server.namenode.FSEditLog;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Blocks that are wrong under valid checksums, with Hadoop's own validation setting on. */
class VerificationIT {
  private static final int LENGTH = 6 * 3_000_000;
  private static ClusterFixture fixture;

  @BeforeAll
  static void start() throws IOException {
    Configuration conf = InjectedOrder.configuration();
    conf.setBoolean(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_VALIDATION_KEY, true);
    conf.set(Settings.PREFIX + "verify", "false");
    fixture = new ClusterFixture(conf, 10);
  }

  @AfterAll
  static void stop() throws IOException {
    fixture.close();
  }

  @Test
  void validationKeepsTheSavingAndStillCatchesABadCopy() throws Exception {
    InjectedOrder order = fixture.order(fixture.write("RS-6-3", LENGTH), 0);
    ClusterFixture.Outcome outcome = fixture.run(order).endedAs(Metric.TASKS_DIRECT);
    assertThat(outcome.of(Metric.TASKS_VERIFIED)).isOne();
    // Frames and fingerprints add under half a percent to 32 bits in 48.
    assertThat((double) outcome.of(Metric.NETWORK_BYTES))
        .isLessThan(outcome.of(Metric.STOCK_BYTES) * 32 / 48.0 * 1.005);

    DataNodeFaultInjector original = DataNodeFaultInjector.get();
    DataNodeFaultInjector.set(
        new DataNodeFaultInjector() {
          @Override
          public void badDecoding(ByteBuffer[] outputs) {
            outputs[0].put(5, (byte) ~outputs[0].get(5));
          }
        });
    try {
      assertThat(fixture.run(order).exact()).isFalse();
    } finally {
      DataNodeFaultInjector.set(original);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"traffic", "time"})
  void oneWrongHelperIsLeftOutWhereStockWritesAWrongBlock(String objective) throws Exception {
    Group group = fixture.write("RS-6-3", LENGTH);
    InjectedOrder order = fixture.order(group, 0);
    fixture.invert(group, 2, 1_500_000, true);
    long corrupt = fixture.cluster.mini().getNamesystem().getCorruptECBlockGroups();
    ClusterFixture.Outcome outcome = fixture.run(order, objective, () -> null);
    assertThat(outcome.exact()).isTrue();
    assertThat(List.of(outcome.of(Metric.WRONG_HELPERS), outcome.of(Metric.TASKS_VERIFIED)))
        .containsOnly(1L);

    fixture.cluster.set(order.rebuilder(), "enabled", false);
    order.start();
    order.finish();
    assertThat(order.isWritten(0) && !order.isExact(fixture.cluster))
        .as("stock finalizes a wrong block")
        .isTrue();
    order.undo();
    fixture.cluster.set(order.rebuilder(), "enabled", true);

    assertThat(fixture.cluster.mini().getNamesystem().getCorruptECBlockGroups()).isEqualTo(corrupt);
    fixture.cluster.set(order.rebuilder(), "report.wrong.helpers", true);
    assertThat(fixture.run(order).exact()).isTrue();
    await()
        .until(
            () -> fixture.cluster.mini().getNamesystem().getCorruptECBlockGroups() == corrupt + 1);
    fixture.cluster.set(order.rebuilder(), "report.wrong.helpers", false);
  }

  @Test
  void withoutACulpritNothingIsWritten() throws Exception {
    Group group = fixture.write("RS-6-3", LENGTH);
    fixture.invert(group, 2, 100_000, true);
    ClusterFixture.Outcome oneSpare =
        fixture.run(InjectedOrder.of(fixture.cluster, group, List.of(0), List.of(8)));
    fixture.invert(group, 7, 100_000, true);
    ClusterFixture.Outcome twoWrong = fixture.run(fixture.order(group, 0));
    for (ClusterFixture.Outcome outcome : List.of(oneSpare, twoWrong)) {
      assertThat(outcome.exact()).isFalse();
      assertThat(List.of(outcome.of(Metric.INCONSISTENT_STRIPES), outcome.of(Metric.WRONG_HELPERS)))
          .containsExactly(1L, 0L);
    }
  }

  @Test
  void scrubNamesTheWrongBlockFromUnderOnePercentOfTheBytes() throws Exception {
    String odd = "/scrub/a \"b\"\n\u00e9";
    Group group = fixture.write(odd, "RS-6-3", 60_000_000);
    Group small = fixture.write("/scrub/in/small", "RS-3-2", 10);
    fixture.write("/scrub/xor", "XOR-2-1-1024k", 10);
    Meter before = Meter.read(fixture.cluster);
    Cli.Result clean = fixture.cli().run("scrub", "/scrub", "--json");
    long moved = Meter.read(fixture.cluster).since(before).loopbackBytes();
    assertThat(clean.exit()).as(clean.toString()).isZero();
    assertThat(clean.json().get("groups").asInt()).isEqualTo(3);
    assertThat(clean.json().get("diskBytes").asLong())
        .isGreaterThan(90_000_000)
        .isGreaterThan(100 * moved);

    fixture.invert(group, 7, 9_000_000, true);
    fixture.invert(small, 3, 0, true);
    Cli.Result found = fixture.cli().run("scrub", "/scrub", "--json", "--rate", "1g");
    assertThat(found.exit()).isOne();
    JsonNode findings = found.json().get("findings");
    assertThat(findings.findValuesAsText("file")).containsExactly(odd, "/scrub/in/small");
    assertThat(findings.findValuesAsText("index")).containsExactly("7", "3");
    assertThat(findings.get(0).get("node").asText()).isEqualTo(group.holder(7).getXferAddr());
    assertThat(fixture.cli().run("scrub", "/scrub").out())
        .hasLineCount(3)
        .contains("WRONG /scrub/a \"b\"\\u000a");

    fixture.invert(small, 4, 0, true);
    assertThat(fixture.cli().run("scrub", "/scrub/in").out()).contains("INCONSISTENT");
    assertThat(fixture.cli().run("scrub", "/nowhere").err())
        .hasLineCount(1)
        .contains("does not exist");
  }

  @Test
  void scrubAndEstimateLeaveAccessTimesAlone() throws Exception {
    fixture.write("/cold/file", "RS-3-2", 1000);
    var file = new org.apache.hadoop.fs.Path("/cold/file");
    fixture.cluster.fs().setTimes(file, -1, 1000);
    FSEditLog edits = fixture.cluster.mini().getNamesystem().getEditLog();
    long last = edits.getLastWrittenTxId();
    for (String command : List.of("scrub", "estimate")) {
      assertThat(fixture.cli().run(command, "/cold", "--json").json().get("groups").asInt())
          .isOne();
    }
    assertThat(fixture.cluster.fs().getFileStatus(file).getAccessTime()).isEqualTo(1000);
    assertThat(edits.getLastWrittenTxId()).isEqualTo(last);
    fixture.cluster.fs().open(file).close();
    assertThat(fixture.cluster.fs().getFileStatus(file).getAccessTime()).isGreaterThan(1000);
  }

  @Test
  void aFileThatIsReplacedAfterTheListingIsJudgedByItsNewPolicy() throws Exception {
    fixture.write("/swap/file", "RS-3-2", 1000);
    fixture.write("/other", "RS-6-3", 7 << 20);
    DistributedFileSystem fs = org.mockito.Mockito.spy(fixture.cluster.fs());
    DFSClient real = fs.getClient();
    DFSClient client = org.mockito.Mockito.spy(real);
    org.mockito.Mockito.doReturn(client).when(fs).getClient();
    org.mockito.Mockito.doAnswer(
            listing -> {
              Object page = listing.callRealMethod();
              real.rename("/other", "/swap/file", org.apache.hadoop.fs.Options.Rename.OVERWRITE);
              return page;
            })
        .when(client)
        .listPaths("/swap", new byte[0], false);
    try (ClusterClient cluster = new ClusterClient(fs)) {
      ScrubReport report =
          Scrubber.scrub(
              cluster,
              new Scrubber.Options(
                  List.of(new org.apache.hadoop.fs.Path("/swap")),
                  1L << 40,
                  1L << 40,
                  "",
                  Optional.empty(),
                  Optional.empty(),
                  false),
              (share, words) -> {});
      assertThat(report.findings()).isEmpty();
      assertThat(report.diskBytes()).isEqualTo((7L + 6) << 20);
    }
  }

  @Test
  void onlyAReaderCanScrub() throws Exception {
    fixture.write("/private", "RS-3-2", 1000);
    fixture
        .cluster
        .fs()
        .setPermission(new org.apache.hadoop.fs.Path("/private"), new FsPermission("600"));
    Cli cli = fixture.cli();
    Cli.Result result =
        UserGroupInformation.createUserForTesting("guest", new String[] {"guests"})
            .doAs((PrivilegedExceptionAction<Cli.Result>) () -> cli.run("scrub", "/private"));
    assertThat(result.exit()).isEqualTo(3);
    assertThat(result.out()).contains("permission denied", "Checked 0 block groups");
  }
}
