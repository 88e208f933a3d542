package io.spoor.hdfs.internal.cli.inspect;

import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.doctor.Doctor;
import io.spoor.hdfs.internal.doctor.Doctor.Finding;
import io.spoor.hdfs.internal.status.Pacing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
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
          showTables(found.dataNodes(), found.policies());
          say("%s.", found.scrub().describePass());
          showPacing(found.pacing());
          showFindings(found.findings());
        });
    sayLeftOut(clusters, all.stream().flatMap(found -> found.otherPools().stream()));
    return all.stream().flatMap(found -> found.findings().stream()).anyMatch(Finding::problem)
        ? FOUND
        : 0;
  }

  private void showTables(List<Doctor.Node> nodes, List<Doctor.Gain> gains) {
    List<List<?>> table =
        new ArrayList<>(
            List.of(List.of("DataNode", "active", "version", "kernel", "port", "answers")));
    nodes.forEach(
        n ->
            table.add(
                List.of(
                    n.name(),
                    n.active() ? "yes" : "no",
                    n.version(),
                    n.kernel(),
                    n.port() == 0 ? "" : n.port(),
                    n.portAnswers() ? "yes" : "no")));
    out().println(Output.table(table));
    List<List<?>> policies =
        new ArrayList<>(
            List.of(List.of("Enabled policy", "bits for one loss", "stock", "traffic")));
    gains.forEach(
        g ->
            policies.add(
                List.of(
                    g.policy(),
                    g.bitsPerByte(),
                    g.stockBitsPerByte(),
                    Output.change(g.bitsPerByte().doubleValue(), g.stockBitsPerByte()))));
    out().println(Output.table(policies));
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

  private void showFindings(List<Finding> findings) {
    // On a large cluster the same finding holds for many DataNodes.
    findings.stream()
        .collect(
            Collectors.groupingBy(
                f -> new Finding(f.problem(), "", f.what(), f.fix()),
                LinkedHashMap::new,
                Collectors.mapping(Finding::where, Collectors.toList())))
        .forEach(
            (f, places) -> {
              say(
                  "%s %s%s: %s.",
                  f.problem() ? "PROBLEM" : "Note",
                  places.get(0),
                  places.size() > 1 ? " and " + (places.size() - 1) + " more" : "",
                  f.what());
              say("  Fix: %s.", f.fix());
            });
    if (findings.isEmpty()) {
      say("All is well. This looked at no file: 'spoor risk' and 'spoor scrub' do.");
    }
  }
}
