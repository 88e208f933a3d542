package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.config.HdfsSettings;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.config.Version;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.status.ClusterStatus;
import io.spoor.hdfs.internal.status.ClusterStatus.GroupAtRisk;
import io.spoor.hdfs.internal.status.GroupSample;
import io.spoor.hdfs.internal.status.NameNodeLimits;
import io.spoor.hdfs.internal.status.Pacing;
import io.spoor.hdfs.internal.status.Recovery;
import io.spoor.hdfs.internal.status.ScrubSummary;
import io.spoor.hdfs.internal.status.Snapshot;
import io.spoor.hdfs.internal.status.Unheard;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.internal.policy.Survey;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/** Checks the installation on every live DataNode. */
public final class Doctor {

  private static final String RISK = "'spoor risk' names the files, and says how to mend them";
  private final FindingList findings = new FindingList(new ArrayList<>(), "cluster");
  private final ClusterClient cluster;
  private final Snapshot snapshot;
  private final ClusterStatus status;
  private final boolean brs;

  /** A problem costs the saving or puts data at risk. Anything less is a note. */
  public record Finding(boolean problem, String where, String what, String fix) {}

  /** The plugin on one DataNode. */
  public record Node(
      String name, boolean active, String version, String kernel, int port, boolean portAnswers) {}

  /** What one loss costs under an enabled policy. */
  public record Gain(String policy, Number bitsPerByte, int stockBitsPerByte) {}

  /** What is left to do for one daemon. */
  public record Step(String host, String daemon, String todo) {}

  /** All that was found. */
  public record Diagnosis(
      String nameService,
      List<String> otherPools,
      List<Node> dataNodes,
      List<Gain> policies,
      NameNodeLimits nameNodeLimits,
      Pacing pacing,
      ScrubSummary scrub,
      List<Finding> findings,
      List<Step> rollout) {}

  private Doctor(ClusterClient cluster) throws IOException {
    this.cluster = cluster;
    snapshot = Snapshot.take(cluster);
    status = ClusterStatus.of(snapshot);
    brs =
        snapshot.policies().stream()
            .anyMatch(
                info ->
                    !info.isRemoved() && info.getPolicy().getCodecName().equalsIgnoreCase("brs"));
  }

  /** Examines a cluster, and changes nothing. */
  public static Diagnosis examine(ClusterClient cluster) throws IOException {
    return new Doctor(cluster).diagnose();
  }

  private Diagnosis diagnose() throws IOException {
    List<Node> nodes = examineNodes();
    examineCluster(nodes);
    NameNodeLimits limits = NameNodeLimits.of(snapshot.settings().get());
    Pacing pacing = Pacing.read(snapshot);
    int threads = HdfsSettings.rebuildThreads(cluster.fs().getConf());
    NameNodeRules.examine(
        findings.at("NameNode"), limits, pacing, Pacing.Fleet.of(snapshot), threads);
    List<NameNodeState> nameNodes = NameNodeState.all(cluster.fs(), snapshot.settings().get());
    NameNodeRules.examineStandbys(findings, nameNodes, snapshot.settings().get());
    examineData(findings.at("data"));
    return new Diagnosis(
        status.nameService(),
        status.otherPools(),
        nodes,
        snapshot.enabledPolicies().stream().map(Doctor::gain).toList(),
        limits,
        pacing,
        status.scrub(),
        findings.all(),
        Rollout.left(Version.get(), snapshot.answers(), nameNodes));
  }

  private List<Node> examineNodes() {
    Set<String> silent = new HashSet<>();
    for (Unheard node : status.unheard()) {
      silent.add(node.name());
      findings.at(node.name()).problem(node.describe(), "start it, or mend its host or network");
    }
    int widest =
        snapshot.enabledPolicies().stream()
            .mapToInt(policy -> policy.getNumDataUnits() + policy.getNumParityUnits())
            .max()
            .orElse(0);
    Set<DatanodeInfo> open = withOpenPorts();
    List<Node> nodes = new ArrayList<>();
    for (Answer<NodeReport> answer : snapshot.answers()) {
      String name = answer.node().getXferAddr();
      // One that is silent or decommissioned gets no advice about its ports.
      boolean away =
          answer.value().isEmpty() && (answer.node().isDecommissioned() || silent.contains(name));
      FindingList own = away ? new FindingList(new ArrayList<>(), name) : findings.at(name);
      nodes.add(new DataNodeRules(own, brs, widest).examine(answer, open.contains(answer.node())));
    }
    return nodes;
  }

  /** Returns the DataNodes whose projection ports answer from here. */
  private Set<DatanodeInfo> withOpenPorts() {
    Map<DatanodeInfo, Integer> ports = new HashMap<>();
    for (Answer<NodeReport> answer : snapshot.answers()) {
      answer.value().ifPresent(report -> ports.put(answer.node(), report.port()));
    }
    return cluster
        .askEach(List.copyOf(ports.keySet()), (client, node) -> knock(node, ports))
        .stream()
        .flatMap(answer -> answer.value().stream())
        .collect(Collectors.toSet());
  }

  private DatanodeInfo knock(DatanodeInfo node, Map<DatanodeInfo, Integer> ports)
      throws IOException {
    try (Socket socket = new Socket()) {
      String host = cluster.byHostname() ? node.getHostName() : node.getIpAddr();
      socket.connect(new InetSocketAddress(host, ports.getOrDefault(node, 0)), 3000);
      return node;
    }
  }

  private static Gain gain(ErasureCodingPolicy policy) {
    int stock = 8 * policy.getNumDataUnits();
    double bits =
        Policies.of(policy)
            .map(ours -> Survey.of(ours.code(), 1, 0).meanBits())
            .orElse((double) stock);
    return new Gain(policy.getName(), Figures.rounded(bits), stock);
  }

  private void examineCluster(List<Node> nodes) throws IOException {
    if (nodes.isEmpty()) {
      findings.problem("no DataNode is live", "start them");
    }
    if (nodes.stream().map(Node::version).filter(version -> !version.isEmpty()).distinct().count()
        > 1) {
      findings.note("the DataNodes run different versions of Spoor", "finish the upgrade");
    }
    if (brs && !cluster.fs().getAllErasureCodingCodecs().containsKey("brs")) {
      findings
          .at("NameNode")
          .problem(
              "a brs policy exists, but the codec is not registered",
              "run 'bin/spoor install' on every NameNode's host, and restart it");
    }
    for (String name : status.dead()) {
      findings
          .at(name)
          .problem("the DataNode is dead", "start it, or decommission it if it is gone for good");
    }
    status.atRisk().forEach(group -> findings.problem(group.describe(), GroupAtRisk.NEXT));
    status.wrong().forEach(group -> findings.at("data").problem(group.describe(), group.next()));
  }

  /** Finds what is amiss with the data, without a walk. */
  private void examineData(FindingList findings) {
    GroupSample sample = snapshot.sample().get();
    Recovery recovery = status.recovery();
    ScrubSummary scrub = status.scrub();
    if (recovery.lost() > 0) {
      findings.problem(
          recovery.lost() + " block groups have too few blocks to be read",
          "bring dead DataNodes back; " + RISK);
    }
    if (recovery.noSpare() > 0) {
      findings.problem(
          "at least " + recovery.noSpare() + " block groups have no block to spare", RISK);
    }
    if (recovery.lost() + recovery.noSpare() == 0 && sample.lacking() > 0) {
      findings.note(
          "at least " + sample.lacking() + " block groups lack a block, or must move one",
          "let HDFS rebuild them; 'spoor status' says how that is going");
    }
    if (sample.tooFewRacks()) {
      findings.problem(
          "losing one rack would destroy some block groups, since there are too few racks for their policy",
          RISK);
    }
    if (sample.misplaced()) {
      findings.problem(
          "losing one rack would destroy some block groups, though the racks allow better", RISK);
    }
    if (scrub.openFindings() > 0) {
      findings.problem(scrub.describeFindings(), scrub.next());
    }
    if (!scrub.problem().isEmpty()) {
      findings.problem("scrub's findings cannot be read", scrub.problem());
    }
  }
}
