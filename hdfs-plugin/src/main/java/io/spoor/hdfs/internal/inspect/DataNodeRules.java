package io.spoor.hdfs.internal.inspect;

import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.inspect.Doctor.Finding;
import io.spoor.hdfs.internal.inspect.Doctor.Node;
import io.spoor.hdfs.internal.inspect.Doctor.Probe;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.hdfs.internal.wire.NodeReport;
import java.util.List;

/** What the doctor finds amiss with one DataNode. Its findings are added to the list. */
record DataNodeRules(List<Finding> findings) {
  Node examine(Answer<Probe> answer, boolean brs) {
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
    return examineReport(
        name, answer.value().get().report(), answer.value().get().portAnswers(), brs);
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
}
