package io.spoor.cluster.scrub;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.scrub.ScrubOptions;
import io.spoor.hdfs.internal.scrub.ScrubReport;
import io.spoor.hdfs.internal.scrub.Scrubber;
import java.io.IOException;
import java.security.PrivilegedExceptionAction;
import java.util.List;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.server.namenode.FSEditLog;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a scrub reads and changes, and who may run it. */
@SharedCluster.Use
@Tag("slow")
class ScrubAccessIT {
  private static ClusterFixture fixture;

  @BeforeAll
  static void start() throws IOException {
    fixture = SharedCluster.get();
  }

  @Test
  void scrubNamesTheWrongBlockFromUnderOnePercentOfTheBytes() throws Exception {
    String odd = "/scrub/a \"b\"\n\u00e9";
    Group group = fixture.write(odd, "RS-6-3", 60_000_000);
    Group small = fixture.write("/scrub/in/small", "RS-3-2", 10);
    fixture.write("/scrub/xor", "XOR-2-1-1024k", 10);

    Cli.Result clean = fixture.cli().run("scrub", "/scrub", "--json");

    assertThat(clean.exit()).as(clean.toString()).isZero();
    assertThat(clean.json().get("groups").asInt()).isEqualTo(3);
    assertThat(clean.json().get("diskBytes").asLong())
        .isGreaterThan(90_000_000)
        .isGreaterThan(100 * clean.json().get("networkBytes").asLong());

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
                  ScrubOptions.checking(List.of(new org.apache.hadoop.fs.Path("/swap"))),
                  (share, words) -> {})
              .report();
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
