package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.admin.ClusterClient.Answer;
import io.spoor.hdfs.internal.config.Figures;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.config.Values;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.wire.NodeReport;
import io.spoor.policy.Survey;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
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
      List<Node> dataNodes,
      List<Gain> policies,
      NameNodeLimits nameNodeLimits,
      Pacing pacing,
      List<Finding> findings) {}

  private record Probe(NodeReport report, boolean portAnswers) {}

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
    List<Node> nodes = answers.stream().map(answer -> doctor.examineNode(answer, brs)).toList();
    List<Gain> gains =
        policies.stream()
            .filter(ErasureCodingPolicyInfo::isEnabled)
            .map(info -> gain(info.getPolicy()))
            .toList();
    doctor.examineCluster(cluster.fs(), nodes, brs);
    for (String name : cluster.dead()) {
      doctor.findings.add(
          new Finding(
              true,
              name,
              "the DataNode is dead",
              "start it, or decommission it if it is gone for good"));
    }
    List<NodeReport> reports =
        answers.stream().flatMap(a -> a.value().stream()).map(Probe::report).toList();
    for (GroupAtRisk group : GroupAtRisk.of(cluster.fs(), reports.stream())) {
      doctor.findings.add(
          new Finding(
              true,
              "cluster",
              group.describe(),
              "restore the file, or save its data and accept a rebuild as docs/scrub.md says"));
    }
    Pacing.Fleet fleet =
        Pacing.Fleet.of(
            cluster.fs(),
            answers.stream().map(Answer::node).toList(),
            ShortOrders.reported(reports.stream()));
    NameNodeSettings settings = NameNodeSettings.read(cluster.fs());
    NameNodeLimits limits = NameNodeLimits.of(settings);
    Pacing pacing = Pacing.read(cluster.fs(), settings, fleet);
    int threads =
        cluster
            .fs()
            .getConf()
            .getInt(
                DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_KEY,
                DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_DEFAULT);
    doctor.findings.addAll(NameNodeRules.findings(limits, pacing, fleet, threads));
    return new Diagnosis(nodes, gains, limits, pacing, doctor.findings);
  }

  private static boolean answers(String host, int port) {
    try (Socket socket = new Socket()) {
      socket.connect(new InetSocketAddress(host, port), 3000);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private Node examineNode(Answer<Probe> answer, boolean brs) {
    String name = answer.node().getXferAddr();
    if (answer.value().isEmpty()) {
      boolean absent = answer.failure().filter(NodeClient::lacksPlugin).isPresent();
      String install =
          "put spoor.jar on its class path, add io.spoor.hdfs.SpoorDataNodePlugin to dfs.datanode.plugins, and restart it";
      String fix =
          answer.failure().filter(NodeClient::isUnauthorized).isPresent()
              ? "add this user to security.spoor.protocol.acl, or if the plugin is not running there, "
                  + install
              : "check that its IPC port "
                  + answer.node().getIpcPort()
                  + " can be reached from here";
      findings.add(
          new Finding(
              true,
              name,
              answer.problem()
                  + (brs && absent ? ", and without the jar it cannot rebuild brs blocks" : ""),
              absent ? install : fix));
      return new Node(name, false, "", "", 0, false);
    }
    return examineReport(name, answer.value().get().report, answer.value().get().portAnswers, brs);
  }

  private Node examineReport(String name, NodeReport report, boolean portAnswers, boolean brs) {
    boolean enabled = Values.flag(report.setting("enabled"));
    if (!report.inactive().isEmpty()) {
      findings.add(
          new Finding(
              true,
              name,
              "Spoor " + report.inactive(),
              "see that DataNode's log; Spoor is tested on Hadoop 3.3.6, 3.4 and 3.5"));
    } else if (!portAnswers) {
      findings.add(
          new Finding(
              true,
              name,
              "port " + report.port() + " does not answer from here",
              "set " + Settings.PREFIX + "port to a fixed port, and open it in the firewall"));
    }
    if (!enabled) {
      findings.add(
          new Finding(true, name, "Spoor is switched off", "run 'spoor set enabled=true'"));
    }
    report
        .complaints()
        .forEach(
            complaint ->
                findings.add(
                    new Finding(true, name, complaint, "correct hdfs-site.xml, and restart it")));
    if (report.kernel().equals("java")) {
      findings.add(
          new Finding(
              false,
              name,
              "it uses the slower Java kernel",
              "its log says why; for a noexec temp folder set -Dspoor.native.dir"));
    }
    if (brs && !report.codecs().contains("brs")) {
      findings.add(
          new Finding(
              true,
              name,
              "the codec brs is not registered",
              "use the spoor.jar of a release, unchanged"));
    }
    return new Node(
        name,
        enabled && report.inactive().isEmpty(),
        report.version(),
        report.kernel(),
        report.port(),
        portAnswers);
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
