package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Data that was written while the cluster had one rack. */
@Tag("slow")
class BadPlacementIT {
  @Test
  void riskAndDoctorFindItAndTheAdviceMendsIt() throws Exception {
    try (ClusterFixture fixture = new ClusterFixture(EmbeddedCluster.configuration(true), 5, 1)) {
      Cli cli = fixture.cli();
      MiniDFSCluster mini = fixture.cluster.mini();
      fixture.write("/file", "RS-3-2-64k", 1_000_000);
      fixture.cluster.fs().setTimes(new Path("/file"), -1, 1000);
      assertThat(cli.expect(0, "risk").out()).contains("in one rack", "needs 3 racks");
      // The NameNode looks at all placements once, when it first has two racks.
      ClusterFixture.field(DatanodeManager.class, "hasClusterEverBeenMultiRack")
          .set(mini.getNamesystem().getBlockManager().getDatanodeManager(), true);
      mini.startDataNodes(
          mini.getConfiguration(0), 2, true, null, new String[] {"/rack1", "/rack1"});
      assertThat(cli.expect(1, "risk").out()).contains("needs 3 racks of 2 DataNodes");
      assertThat(cli.expect(1, "doctor").out()).contains("too few racks");
      mini.startDataNodes(
          mini.getConfiguration(0), 2, true, null, new String[] {"/rack2", "/rack2"});
      mini.waitActive();
      assertThat(cli.expect(1, "risk").out())
          .contains(
              "the racks allow better", "/file", "'spoor convert --policy same --idle 0 PATH'");
      assertThat(cli.expect(1, "doctor").out()).contains("losing one rack");
      assertThat(fixture.cluster.fs().getFileStatus(new Path("/file")).getAccessTime())
          .isEqualTo(1000);
      assertThat(cli.expect(0, "convert --policy same --idle 0 /").out())
          .startsWith("Converted 1 files");
      assertThat(cli.expect(0, "convert --policy same --idle 0 /").out())
          .startsWith("Converted no file");
      cli.expect(0, "risk");
    }
  }
}
