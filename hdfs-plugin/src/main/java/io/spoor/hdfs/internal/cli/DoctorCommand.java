package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cli.Hadoop.Answer;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.wire.NodeClient;
import io.spoor.hdfs.internal.wire.NodeReport;
import io.spoor.policy.Survey;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import picocli.CommandLine.Command;

/** {@code spoor doctor}. */
@Command(
    name = "doctor",
    description =
        "Checks the installation on every live DataNode, and says how to mend what is amiss.",
    footer = {"", "Example:", "  spoor doctor -fs hdfs://namenode:8020"})
final class DoctorCommand extends Report {
  /** The limits at which every task of a lost DataNode kept all its helpers. */
  private static final Map<String, Integer> STREAM_LIMITS =
      new TreeMap<>(
          Map.of(
              DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY,
              32,
              DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY,
              64));

  private final List<Finding> findings = new ArrayList<>();

  /** A problem costs the saving or puts data at risk. Anything less is a note. */
  private record Finding(boolean problem, String where, String what, String fix) {}

  private record Node(
      String name, boolean active, String version, String kernel, int port, boolean portAnswers) {}

  private record Gain(String policy, Number bitsPerByte, int stockBitsPerByte) {}

  @Override
  public Integer call() throws IOException {
    DistributedFileSystem fs = hadoop().fileSystem();
    Set<String> answering = ConcurrentHashMap.newKeySet();
    List<Answer> answers =
        hadoop()
            .askAll(
                fs,
                (client, node) -> {
                  NodeReport report = client.describe(node);
                  if (answers(
                      Hadoop.byHostname(fs) ? node.getHostName() : node.getIpAddr(),
                      report.port())) {
                    answering.add(node.getXferAddr());
                  }
                  return report;
                });
    List<ErasureCodingPolicyInfo> policies = List.copyOf(fs.getAllErasureCodingPolicies());
    boolean brs =
        policies.stream()
            .anyMatch(
                info ->
                    !info.isRemoved() && info.getPolicy().getCodecName().equalsIgnoreCase("brs"));
    List<Node> nodes =
        answers.stream()
            .map(a -> examine(a, answering.contains(a.node().getXferAddr()), brs))
            .toList();
    List<Gain> gains =
        policies.stream()
            .filter(ErasureCodingPolicyInfo::isEnabled)
            .map(info -> gain(info.getPolicy()))
            .toList();
    examineCluster(fs, nodes, brs);
    print(
        Output.object("dataNodes", nodes, "policies", gains, "findings", findings),
        () -> show(nodes, gains));
    return findings.stream().anyMatch(Finding::problem) ? Main.FOUND : 0;
  }

  private static boolean answers(String host, int port) {
    try (Socket socket = new Socket()) {
      socket.connect(new InetSocketAddress(host, port), 3000);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private Node examine(Answer answer, boolean portAnswers, boolean brs) {
    String name = answer.node().getXferAddr();
    if (answer.report().isEmpty()) {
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
    return examine(name, answer.report().get(), portAnswers, brs);
  }

  private Node examine(String name, NodeReport report, boolean portAnswers, boolean brs) {
    boolean enabled =
        Settings.isOn(report.settings().getOrDefault(Settings.PREFIX + "enabled", "true"));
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
    return new Gain(policy.getName(), Output.number(bits), stock);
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
    // A NameNode does not tell its settings over RPC, so this host's stand in for them.
    List<String> low =
        STREAM_LIMITS.entrySet().stream()
            .filter(limit -> fs.getConf().getInt(limit.getKey(), 0) < limit.getValue())
            .map(limit -> limit.getKey() + " to " + limit.getValue())
            .toList();
    if (!low.isEmpty()) {
      findings.add(
          new Finding(
              true,
              "NameNode",
              "by this host's configuration its stream limits are low, so after a DataNode is lost it leaves busy helpers out of most tasks",
              "raise " + String.join(" and ", low)));
    }
  }

  private void show(List<Node> nodes, List<Gain> gains) {
    List<List<?>> table =
        new ArrayList<>(
            List.of(List.of("DataNode", "active", "version", "kernel", "port", "answers")));
    nodes.forEach(
        n ->
            table.add(
                List.of(
                    n.name,
                    n.active ? "yes" : "no",
                    n.version,
                    n.kernel,
                    n.port == 0 ? "" : n.port,
                    n.portAnswers ? "yes" : "no")));
    out().println(Output.table(table));
    List<List<?>> policies =
        new ArrayList<>(
            List.of(List.of("Enabled policy", "bits for one loss", "stock", "traffic")));
    gains.forEach(
        g ->
            policies.add(
                List.of(
                    g.policy,
                    g.bitsPerByte,
                    g.stockBitsPerByte,
                    Output.change(g.bitsPerByte.doubleValue(), g.stockBitsPerByte))));
    out().println(Output.table(policies));
    // On a large cluster the same finding holds for many DataNodes.
    findings.stream()
        .collect(
            Collectors.groupingBy(
                f -> new Finding(f.problem, "", f.what, f.fix),
                LinkedHashMap::new,
                Collectors.mapping(Finding::where, Collectors.toList())))
        .forEach(
            (f, places) -> {
              say(
                  "%s %s%s: %s.",
                  f.problem ? "PROBLEM" : "Note",
                  places.get(0),
                  places.size() > 1 ? " and " + (places.size() - 1) + " more" : "",
                  f.what);
              say("  Fix: %s.", f.fix);
            });
    if (findings.isEmpty()) {
      say("All is well.");
    }
  }
}
