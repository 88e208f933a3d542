package io.spoor.hdfs.internal.cli.inspect;

import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cli.support.Table;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.doctor.Doctor;
import io.spoor.hdfs.internal.doctor.Doctor.Finding;
import io.spoor.hdfs.internal.status.Pacing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;

/** {@code spoor doctor}. */
@Command(
    name = "doctor",
    description =
        "Checks the installation on every live DataNode, and says how to mend what is amiss.",
    footer = {"", "Example:", "  spoor doctor -fs hdfs://namenode:8020"})
public final class DoctorCommand extends ReportCommand {
  @Override
  public Integer call() throws IOException {
    List<ClusterClient> clusters = hadoop().mounted();
    List<Doctor.Diagnosis> all = new ArrayList<>();
    for (ClusterClient cluster : clusters) {
      all.add(Doctor.examine(cluster));
    }
    printEach(
        clusters,
        all,
        found -> {
          showNodes(found.dataNodes());
          showGains(found.policies());
          say("%s.", found.scrub().describePass());
          showPacing(found.pacing());
          showRollout(found.rollout());
          showFindings(found.findings());
          if (found.findings().isEmpty()) {
            say(
                "All is well%s. This looked at no file: 'spoor risk' and 'spoor scrub' do.",
                found.rollout().isEmpty() ? "" : ", but for the steps above");
          }
        });
    sayLeftOut(clusters, all.stream().flatMap(found -> found.otherPools().stream()));
    return all.stream().flatMap(found -> found.findings().stream()).anyMatch(Finding::problem)
        ? FOUND
        : 0;
  }

  private void showNodes(List<Doctor.Node> nodes) {
    Table table = new Table().row("DataNode", "active", "version", "kernel", "port", "answers");
    for (Doctor.Node node : nodes) {
      table.row(
          node.name(),
          node.active() ? "yes" : "no",
          node.version(),
          node.kernel(),
          node.port() == 0 ? "" : node.port(),
          node.portAnswers() ? "yes" : "no");
    }
    out().println(table);
  }

  private void showGains(List<Doctor.Gain> gains) {
    Table table = new Table().row("Enabled policy", "bits for one loss", "stock", "traffic");
    for (Doctor.Gain gain : gains) {
      String change = Output.change(gain.bitsPerByte().doubleValue(), gain.stockBitsPerByte());
      table.row(gain.policy(), gain.bitsPerByte(), gain.stockBitsPerByte(), change);
    }
    out().println(table);
  }

  private void showPacing(Pacing pacing) {
    if (pacing.active()) {
      say("The NameNode paces rebuilds with SpoorPlacementPolicy.");
    } else {
      say(
          "The NameNode does not pace rebuilds, so a long recovery is spread less evenly; see docs/pacing.md.");
      say(
          "These DataNodes can keep up with a work multiplier of %d (%s).",
          pacing.multiplier(),
          pacing.measured()
              ? "measured in their last backlog"
              : "not measured yet; assuming 12 spinning disks each");
    }
    out().println();
  }

  private void showRollout(List<Doctor.Step> steps) {
    if (!steps.isEmpty()) {
      say("Left to do, in this order. To install, run 'bin/spoor install' on the host.");
      steps.forEach(step -> say("  %s: %s %s.", step.host(), step.daemon(), step.todo()));
      out().println();
    }
  }

  private void showFindings(List<Finding> findings) {
    // On a large cluster the same finding holds for many DataNodes.
    Map<Finding, List<String>> places = new LinkedHashMap<>();
    for (Finding found : findings) {
      Finding anywhere = new Finding(found.problem(), "", found.what(), found.fix());
      places.computeIfAbsent(anywhere, first -> new ArrayList<>()).add(found.where());
    }
    places.forEach(
        (found, where) -> {
          String more = where.size() > 1 ? " and " + (where.size() - 1) + " more" : "";
          say(
              "%s %s%s: %s.",
              found.problem() ? "PROBLEM" : "Note", where.get(0), more, found.what());
          say("  Fix: %s.", found.fix());
        });
  }
}
