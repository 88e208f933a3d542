package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.doctor.Doctor.Finding;
import io.spoor.hdfs.internal.doctor.Doctor.Node;
import io.spoor.hdfs.internal.doctor.Doctor.Probe;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import io.spoor.hdfs.internal.text.Values;
import java.util.List;
import org.apache.hadoop.hdfs.DFSConfigKeys;

/** What the doctor finds amiss with one DataNode. Its findings are added to the list. */
record DataNodeRules(List<Finding> findings) {
  /** The widest enabled policy has so many blocks. */
  Node examine(Answer<Probe> answer, boolean brs, int widest) {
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
    examineSettings(name, answer.value().get().report(), widest);
    return examineReport(
        name, answer.value().get().report(), answer.value().get().portAnswers(), brs);
  }

  private void examineSettings(String name, NodeReport report, int widest) {
    if (!Values.flag(report.setting("verify"))) {
      findings.add(
          new Finding(
              true,
              name,
              "verification is off, so a rebuild can spread a wrong block",
              "run 'spoor set verify=true', and correct hdfs-site.xml if it is set there"));
    } else if (report.setting("objective").equals("disk") && report.recovery() == null) {
      // Releases before 0.3 send no report of the recovery.
      findings.add(
          new Finding(
              false,
              name,
              "before Spoor 0.3, objective disk does not verify its rebuilds",
              "run 'spoor set objective=auto' to verify them"));
    }
    RecoveryReport recovery = report.recovery();
    // When every DataNode runs all its threads, each serves as many streams as it opens.
    int streams =
        recovery == null
            ? 0
            : recovery.threads()
                * Math.min(widest - 1, Integer.parseInt(report.setting("max.helpers")));
    if (recovery != null && streams > Integer.parseInt(report.setting("max.streams"))) {
      findings.add(
          new Finding(
              true,
              name,
              "%s is %d, so helpers would get %d streams, and refuse those beyond %s"
                  .formatted(
                      DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_KEY,
                      recovery.threads(),
                      streams,
                      report.setting("max.streams")),
              "raise %smax.streams to %d on all DataNodes, or lower the threads"
                  .formatted(Settings.PREFIX, 2 * streams)));
    }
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
