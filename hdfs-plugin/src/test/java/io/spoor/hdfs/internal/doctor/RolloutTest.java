package io.spoor.hdfs.internal.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.doctor.Doctor.Step;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.status.NameNodeSettings;
import io.spoor.hdfs.internal.status.Pacing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.ipc.RpcNoSuchProtocolException;
import org.junit.jupiter.api.Test;

class RolloutTest {
  private static Answer<NodeReport> running(int node, String version) {
    NodeReport report = new Gson().fromJson("{version:'" + version + "'}", NodeReport.class);
    return new Answer<>(Groups.node(node), Optional.of(report), Optional.empty());
  }

  private static Answer<NodeReport> failing(int node, Class<?> failure) {
    return new Answer<>(
        Groups.node(node),
        Optional.empty(),
        Optional.of(new RemoteException(failure.getName(), "")));
  }

  /** Without a version it is stock. */
  private static NameNodeState nameNode(String id, boolean active, String version, int streams) {
    Configuration conf = new Configuration(false);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY, streams);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY, 2 * streams);
    if (version != null) {
      conf.set(DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, Pacing.POLICY);
    }
    return new NameNodeState(
        "NameNode " + id,
        "host-" + id,
        active,
        Optional.of(new NameNodeSettings(conf, true)),
        Optional.ofNullable(version));
  }

  @Test
  void anInstallationListsEachDaemonThatLacksSpoor() {
    List<Step> steps =
        Rollout.left(
            "0.3.0",
            List.of(
                running(1, "0.3.0"),
                failing(2, RpcNoSuchProtocolException.class),
                failing(3, IOException.class)),
            List.of(nameNode("a", false, "0.3.0", 2), nameNode("b", true, null, 32)));
    assertThat(steps)
        .containsExactly(
            new Step(
                Groups.node(2).getHostName(),
                "DataNode " + Groups.node(2).getXferAddr(),
                "has no plugin: install 0.3.0, and restart it"),
            new Step(
                Groups.node(3).getHostName(),
                "DataNode " + Groups.node(3).getXferAddr(),
                "does not answer: see its finding"),
            new Step("host-a", "NameNode a", "has low limits: install 0.3.0, and restart it"),
            new Step(
                "host-b", "active NameNode b", "does not pace: install 0.3.0, and restart it"));
  }

  @Test
  void anUpgradeAimsAtTheLatestReleaseWhicheverRunsTheCommand() {
    for (String own : List.of("0.9.0", "0.10.0")) {
      assertThat(
              Rollout.left(
                  own,
                  List.of(running(1, "0.10.0"), running(2, "0.9.0")),
                  List.of(nameNode("a", false, "0.10.0", 32), nameNode("b", true, "", 32))))
          .extracting(Step::todo)
          .containsExactly(
              "runs 0.9.0: install 0.10.0, and restart it",
              "runs an earlier release: install 0.10.0, and restart it");
    }
  }

  @Test
  void aStandbyThatIsAheadIsNoProblemButOneThatIsBehindIs() {
    for (boolean ahead : List.of(true, false)) {
      NameNodeState standby = nameNode("a", false, ahead ? "0.3.0" : null, 32);
      NameNodeState active = nameNode("b", true, ahead ? null : "0.3.0", 32);
      FindingList findings = new FindingList(new ArrayList<>(), "");
      NameNodeRules.examineStandbys(
          findings, List.of(standby, active), active.settings().orElseThrow());
      assertThat(findings.all()).hasSize(ahead ? 0 : 1);
    }
  }
}
