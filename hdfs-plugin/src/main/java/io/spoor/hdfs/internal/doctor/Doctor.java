package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.config.HdfsSettings;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.damage.SuspectList;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.status.ClusterStatus;
import io.spoor.hdfs.internal.status.GroupAtRisk;
import io.spoor.hdfs.internal.status.GroupSample;
import io.spoor.hdfs.internal.status.NameNodeLimits;
import io.spoor.hdfs.internal.status.NameNodeSettings;
import io.spoor.hdfs.internal.status.Pacing;
import io.spoor.hdfs.internal.status.Recovery;
import io.spoor.hdfs.internal.status.ScrubSummary;
import io.spoor.hdfs.internal.status.ShortOrders;
import io.spoor.hdfs.internal.status.Unheard;
import io.spoor.hdfs.internal.status.WrongGroup;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.internal.policy.Survey;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;

/** Checks the installation on every live DataNode. */
public final class Doctor {
  private final List<Finding> findings = new ArrayList<>();

  /** A problem costs the saving or puts data at risk. Anything less is a note. */
  public record Finding(boolean problem, String where, String what, String fix) {}

  /** The plugin on one DataNode. */
  public record Node(
      String name, boolean active, String version, String kernel, int port, boolean portAnswers) {}

  /** What one loss costs under an enabled policy. */
  public record Gain(String policy, Number bitsPerByte, int stockBitsPerByte) {}

  /** All that was found. */
  public record Diagnosis(
      String nameService,
      List<String> otherPools,
      List<Node> dataNodes,
      List<Gain> policies,
      NameNodeLimits nameNodeLimits,
      Pacing pacing,
      ScrubSummary scrub,
      List<Finding> findings) {}

  record Probe(NodeReport report, boolean portAnswers) {}

  private Doctor() {}

  /** Examines a cluster, and changes nothing. */
  public static Diagnosis examine(ClusterClient cluster) throws IOException {
    Doctor doctor = new Doctor();
    List<Answer<Probe>> answers =
        cluster.askAll(
            (client, node) -> {
              NodeReport report = client.describe(node);
              String host = cluster.byHostname() ? node.getHostName() : node.getIpAddr();
              return new Probe(report, answers(host, report.port()));
            });
    Collection<ErasureCodingPolicyInfo> policies = cluster.fs().getAllErasureCodingPolicies();
    boolean brs =
        policies.stream()
            .anyMatch(
                info ->
                    !info.isRemoved() && info.getPolicy().getCodecName().equalsIgnoreCase("brs"));
    int widest =
        policies.stream()
            .filter(ErasureCodingPolicyInfo::isEnabled)
            .mapToInt(
                info -> info.getPolicy().getNumDataUnits() + info.getPolicy().getNumParityUnits())
            .max()
            .orElse(0);
    List<Node> nodes = doctor.examineNodes(cluster, answers, brs, widest);
    List<Gain> gains =
        policies.stream()
            .filter(ErasureCodingPolicyInfo::isEnabled)
            .map(info -> gain(info.getPolicy()))
            .toList();
    doctor.examineCluster(cluster.fs(), nodes, brs);
    doctor.examineDead(cluster);
    List<NodeReport> reports =
        answers.stream().flatMap(a -> a.value().stream()).map(Probe::report).toList();
    SuspectList suspects = SuspectList.gather(cluster, Suspect.FINDINGS);
    for (GroupAtRisk group : GroupAtRisk.of(cluster.fs(), suspects)) {
      doctor.findings.add(new Finding(true, "cluster", group.describe(), GroupAtRisk.NEXT));
    }
    for (WrongGroup group : WrongGroup.of(suspects)) {
      doctor.findings.add(new Finding(true, "data", group.describe(), group.next()));
    }
    return doctor.examineNameNode(cluster, answers, reports, nodes, gains);
  }

  /** One that is silent or decommissioned gets no advice about its ports. */
  private List<Node> examineNodes(
      ClusterClient cluster, List<Answer<Probe>> answers, boolean brs, int widest) {
    Set<String> silent = new HashSet<>();
    for (Unheard node : Unheard.of(cluster, answers.stream().map(Answer::node).toList())) {
      silent.add(node.name());
      findings.add(
          new Finding(true, node.name(), node.describe(), "start it, or mend its host or network"));
    }
    return answers.stream()
        .map(
            answer -> {
              boolean away =
                  answer.value().isEmpty()
                      && (answer.node().isDecommissioned()
                          || silent.contains(answer.node().getXferAddr()));
              return new DataNodeRules(away ? new ArrayList<>() : findings)
                  .examine(answer, brs, widest);
            })
        .toList();
  }

  private void examineDead(ClusterClient cluster) throws IOException {
    for (String name : cluster.dead()) {
      findings.add(
          new Finding(
              true,
              name,
              "the DataNode is dead",
              "start it, or decommission it if it is gone for good"));
    }
  }

  private Diagnosis examineNameNode(
      ClusterClient cluster,
      List<Answer<Probe>> answers,
      List<NodeReport> reports,
      List<Node> nodes,
      List<Gain> gains)
      throws IOException {
    Pacing.Fleet fleet =
        Pacing.Fleet.of(
            cluster.fs(),
            answers.stream().map(Answer::node).toList(),
            ShortOrders.reported(reports.stream()));
    NameNodeSettings settings = NameNodeSettings.read(cluster.fs());
    NameNodeLimits limits = NameNodeLimits.of(settings);
    Pacing pacing = Pacing.read(cluster.fs(), settings, fleet);
    int threads = HdfsSettings.rebuildThreads(cluster.fs().getConf());
    findings.addAll(NameNodeRules.findings(limits, pacing, fleet, threads));
    findings.addAll(StandbyRules.findings(cluster.fs(), settings));
    List<DatanodeInfo> live = answers.stream().map(Answer::node).toList();
    List<RecoveryReport> recoveries =
        reports.stream()
            .flatMap(report -> Optional.ofNullable(report.recovery()).stream())
            .toList();
    ScrubSummary scrub = ScrubSummary.read(cluster);
    GroupSample sample = GroupSample.take(cluster, live);
    findings.addAll(
        DataRules.findings(
            Recovery.of(Recovery.Counts.read(cluster.fs()), sample, recoveries, "", live, 0),
            scrub,
            sample));
    return new Diagnosis(
        cluster.fs().getUri().toString(),
        ClusterStatus.otherPools(cluster, reports.stream()),
        nodes,
        gains,
        limits,
        pacing,
        scrub,
        findings);
  }

  private static boolean answers(String host, int port) {
    try (Socket socket = new Socket()) {
      socket.connect(new InetSocketAddress(host, port), 3000);
      return true;
    } catch (IOException e) {
      return false;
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

  private void examineCluster(DistributedFileSystem fs, List<Node> nodes, boolean brs)
      throws IOException {
    if (nodes.isEmpty()) {
      findings.add(new Finding(true, "cluster", "no DataNode is live", "start them"));
    }
    if (nodes.stream().map(Node::version).filter(version -> !version.isEmpty()).distinct().count()
        > 1) {
      findings.add(
          new Finding(
              false,
              "cluster",
              "the DataNodes run different versions of Spoor",
              "finish the upgrade"));
    }
    if (brs && !fs.getAllErasureCodingCodecs().containsKey("brs")) {
      findings.add(
          new Finding(
              true,
              "NameNode",
              "a brs policy exists, but the codec is not registered",
              "put spoor.jar on every NameNode's class path, and restart it"));
    }
  }
}
