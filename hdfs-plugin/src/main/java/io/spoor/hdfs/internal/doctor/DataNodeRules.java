package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.doctor.Doctor.Node;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.text.Values;
import java.io.IOException;
import org.apache.hadoop.hdfs.DFSConfigKeys;

/**
 * What the doctor finds amiss with one DataNode.
 *
 * @param brs whether a policy has that codec
 * @param widest the blocks of the widest enabled policy
 */
record DataNodeRules(FindingList findings, boolean brs, int widest) {
  private static final String INSTALL =
      "run 'bin/spoor install' on its host, which adds the jar and sets dfs.datanode.plugins, and restart it";

  Node examine(Answer<NodeReport> answer, boolean portAnswers) {
    String name = answer.node().getXferAddr();
    if (answer.value().isEmpty()) {
      examineFailure(answer);
      return new Node(name, false, "", "", 0, false);
    }
    NodeReport report = answer.value().get();
    boolean enabled = Values.flag(report.setting("enabled"));
    examineSettings(report);
    examinePlugin(report, enabled, portAnswers);
    return new Node(
        name,
        enabled && report.inactive().isEmpty(),
        report.version(),
        report.kernel(),
        report.port(),
        portAnswers);
  }

  private void examineFailure(Answer<NodeReport> answer) {
    IOException failure = answer.failure().orElseThrow();
    String what = answer.problem();
    if (NodeClient.lacksPlugin(failure)) {
      findings.problem(
          what + (brs ? ", and without the jar it cannot rebuild brs blocks" : ""), INSTALL);
    } else if (NodeClient.isOtherRelease(failure)) {
      findings.problem(
          what + ", so it and the DataNodes of this one leave each other out",
          "finish the upgrade");
    } else if (NodeClient.isUnauthorized(failure)) {
      findings.problem(
          what,
          "add this user to security.spoor.protocol.acl, or if the plugin is not running there, "
              + INSTALL);
    } else {
      findings.problem(
          what,
          "check that its IPC port " + answer.node().getIpcPort() + " can be reached from here");
    }
  }

  private void examineSettings(NodeReport report) {
    if (!Values.flag(report.setting("verify"))) {
      findings.problem(
          "verification is off, so a rebuild can spread a wrong block",
          "run 'spoor set verify=true', and correct hdfs-site.xml if it is set there");
    }
    int threads = report.recovery().threads();
    int most = Integer.parseInt(report.setting("max.streams"));
    // When every DataNode runs all its threads, each serves as many streams as it opens.
    int streams = threads * Math.min(widest - 1, Integer.parseInt(report.setting("max.helpers")));
    if (streams > most) {
      findings.problem(
          "%s is %d, so helpers would get %d streams, and refuse those beyond %d"
              .formatted(
                  DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_KEY, threads, streams, most),
          "raise %smax.streams to %d on all DataNodes, or lower the threads"
              .formatted(Settings.PREFIX, 2 * streams));
    }
  }

  private void examinePlugin(NodeReport report, boolean enabled, boolean portAnswers) {
    if (!report.inactive().isEmpty()) {
      findings.problem(
          "Spoor " + report.inactive(),
          "see that DataNode's log; Spoor is tested on Hadoop 3.3.6, 3.4 and 3.5");
    } else if (!portAnswers) {
      findings.problem(
          "port " + report.port() + " does not answer from here",
          "set " + Settings.PREFIX + "port to a fixed port, and open it in the firewall");
    }
    if (!enabled) {
      findings.problem("Spoor is switched off", "run 'spoor set enabled=true'");
    }
    for (String complaint : report.complaints()) {
      findings.problem(complaint, "correct hdfs-site.xml, and restart it");
    }
    if (report.kernel().equals("java")) {
      findings.note(
          "it uses the slower Java kernel",
          "its log says why; for a noexec temp folder set -Dspoor.native.dir");
    }
    if (brs && !report.codecs().contains("brs")) {
      findings.problem(
          "the codec brs is not registered", "use the spoor.jar of a release, unchanged");
    }
  }
}
