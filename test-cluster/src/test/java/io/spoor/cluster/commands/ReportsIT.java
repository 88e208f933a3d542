package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Decommissioning;
import java.time.Duration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Cases in which {@code status}, {@code doctor}, {@code risk} and {@code estimate} could mislead.
 */
@Tag("slow")
class ReportsIT {
  @Test
  void smallFilesLongListsAndASilentDataNode() throws Exception {
    try (ClusterFixture fixture = new ClusterFixture(EmbeddedCluster.configuration(true), 5)) {
      DistributedFileSystem fs = fixture.cluster.fs();
      Cli cli =
          new Cli(
              fs.getUri().toString(),
              fixture.cli().options()[0],
              "-Ddfs.namenode.stale.datanode.interval=3000");
      DFSTestUtil.writeFile(fs, new Path("/plain/small"), "small");
      assertThat(cli.expect(0, "estimate /plain").out())
          .contains("no Reed-Solomon data", "1 replicated files would not gain");

      fs.enableErasureCodingPolicy("RS-3-2-1024k");
      String deep = "/ec" + ("/" + "d".repeat(200)).repeat(30);
      for (int i = 0; i < 25; i++) {
        Noise.write(
            fs.createFile(new Path((i == 0 ? deep : "/ec") + "/" + i))
                .recursive()
                .ecPolicyName("RS-3-2-1024k")
                .build(),
            i == 0 ? 2 << 20 : 1000);
      }
      await()
          .atMost(Duration.ofSeconds(20))
          .untilAsserted(() -> assertThat(cli.expect(0, "status").out()).startsWith("No backlog"));

      String all = "risk --if-lost /default-rack";
      assertThat(cli.expect(1, all).out().lines())
          .anyMatch(line -> line.contains("..."))
          .allMatch(line -> line.length() < 200);
      assertThat(
              cli.expect(1, "risk --json --if-lost /default-rack").json().findValuesAsText("path"))
          .hasSize(26)
          .contains(deep + "/0");
      assertThat(cli.expect(0, "risk --json --exclude d*").json().get("groups").asInt())
          .isEqualTo(24);

      String name = fixture.cluster.mini().getDataNodes().get(0).getDatanodeId().getXferAddr();
      fixture.cluster.mini().stopDataNode(name);
      await()
          .untilAsserted(
              () ->
                  assertThat(cli.expectAs("guest", 0, "status").out())
                      .contains("SILENT " + name, "rebuilds its blocks in 10 min"));
      // The web port tells whole seconds, so the guest can be told up to one sooner.
      await().until(() -> cli.expect(0, "status").out().contains("SILENT " + name));
      assertThat(cli.expect(1, "doctor").out())
          .contains(name + ": it has been silent")
          .doesNotContain("IPC port");
    }
  }

  @Test
  void aCorruptBlockBesideLeavingHoldersIsNoLoss() throws Exception {
    try (ClusterFixture fixture = new ClusterFixture(InjectedOrder.configuration(), 5)) {
      DistributedFileSystem fs = fixture.cluster.fs();
      Group group = fixture.write("/file", "RS-3-2-64k", 500_000);
      Decommissioning leaving = new Decommissioning(fixture.cluster, fs, 0);
      leaving.leave(group.holder(1));
      leaving.leave(group.holder(2));
      fs.getClient()
          .reportBadBlocks(
              new LocatedBlock[] {
                new LocatedBlock(group.block(0), new DatanodeInfo[] {group.holder(0)})
              });
      assertThat(EmbeddedCluster.groups(fs, "/file").get(0).located().isCorrupt()).isTrue();
      assertThat(fixture.cli().expect(1, "risk --json").json().at("/bySpare/0/spare").asInt())
          .isOne();
    }
  }
}
