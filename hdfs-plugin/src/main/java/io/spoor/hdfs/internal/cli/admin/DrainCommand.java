package io.spoor.hdfs.internal.cli.admin;

import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cli.support.Signals;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.drain.Drain;
import io.spoor.hdfs.internal.drain.DryRun;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor drain}. */
@Command(
    name = "drain",
    description = {
      "Makes decommissioning end sooner: other DataNodes rebuild the erasure-coded blocks that only the leaving ones hold.",
      "Start decommissioning first. Superuser only. It can be stopped at any time, and run again."
    },
    footer = {
      "",
      "Exit codes: 0 they hold no such block any more, 1 some are left to HDFS, 2 could not run.",
      "",
      "Examples:",
      "  spoor drain --dry-run /rack7",
      "  spoor drain --rate 500m dn17 dn18:9866"
    })
public final class DrainCommand extends ReportCommand {
  private static final int NAMED = 10;

  @Option(
      names = "--rate",
      paramLabel = "BYTES",
      description =
          "The most bytes of blocks to rebuild in a second, such as 500m (default: no limit).")
  private String rate = "";

  @Option(
      names = "--dry-run",
      description =
          "Show the expected time and traffic, and whether the rest can hold the data. It works before decommissioning begins.")
  private boolean dryRun;

  @Parameters(
      arity = "0..*",
      paramLabel = "HOST[:PORT]|/RACK",
      description = "The leaving DataNodes (default: all that are decommissioning).")
  private List<String> hosts = new ArrayList<>();

  private record Report(boolean done, long blocks, long bytes, List<Drain.Result> nameServices) {}

  @Override
  public Integer call() throws IOException {
    long limit = Values.rate("--rate", rate);
    List<String> leaving = Values.list(hosts);
    if (leaving.isEmpty() && !hosts.isEmpty()) {
      throw new IllegalArgumentException("name the DataNodes that leave");
    }
    List<ClusterClient> clusters = hadoop().nameServices();
    for (ClusterClient cluster : clusters) {
      Drain.check(cluster, leaving, dryRun);
    }
    Signals signals = new Signals();
    try (signals) {
      return drain(clusters, leaving, limit);
    }
  }

  private int drain(List<ClusterClient> clusters, List<String> leaving, long limit)
      throws IOException {
    List<Drain.Result> results = new ArrayList<>();
    for (ClusterClient cluster : clusters) {
      results.add(
          dryRun
              ? DryRun.run(cluster, leaving, limit, progress())
              : Drain.run(cluster, leaving, limit, progress()));
      if (results.get(results.size() - 1).stopped()) {
        break;
      }
    }
    long blocks = results.stream().mapToLong(Drain.Result::blocks).sum();
    boolean done = dryRun ? blocks == 0 : results.stream().allMatch(Drain.Result::isDone);
    print(
        new Report(done, blocks, results.stream().mapToLong(Drain.Result::bytes).sum(), results),
        () -> results.forEach(this::show));
    boolean fits =
        results.stream()
            .map(Drain.Result::forecast)
            .allMatch(forecast -> forecast != null && forecast.problems().isEmpty());
    return (dryRun ? fits : done) ? 0 : FOUND;
  }

  private void show(Drain.Result result) {
    String nodes = String.join(", ", result.dataNodes());
    Drain.Forecast forecast = result.forecast();
    if (forecast != null) {
      say(
          "%s: %d erasure-coded blocks, %s, are on %s alone.",
          result.nameService(), result.blocks(), Figures.size(result.bytes()), nodes);
      say(
          "Rebuilding all would send %s and read %s: about %s, if each volume gives 50 MB/s and the network keeps up.",
          Figures.size(forecast.networkBytes()),
          Figures.size(forecast.diskBytes()),
          Figures.duration(forecast.seconds()));
      sayEach("PROBLEM: %s.", forecast.problems());
      result.files().values().forEach(this::name);
    } else {
      showRun(result, nodes);
    }
  }

  private void name(List<String> files) {
    files.stream().limit(NAMED).forEach(file -> say("  %s", file));
    if (files.size() > NAMED) {
      say("  and more; --json names up to 100");
    }
  }

  private void showRun(Drain.Result result, String nodes) {
    say(
        "%s: rebuilt %d blocks, %s.",
        result.nameService(), result.blocks(), Figures.size(result.bytes()));
    for (Drain.Reason reason : Drain.Reason.values()) {
      long left = result.left().getOrDefault(reason.label(), 0L);
      if (left > 0) {
        say("%d blocks are left to HDFS, since %s.", left, reason.words());
        if (reason != Drain.Reason.DIFFERS) {
          name(result.files().getOrDefault(reason.label(), List.of()));
        }
      }
    }
    sayEach("For one of them, %s.", result.failures());
    sayEach("A block of %s is wrong: run 'spoor scrub' on it.", result.suspectFiles());
    sayEach("%s is dead, so HDFS rebuilds the rest of its blocks as lost ones.", result.dead());
    sayEach(
        "%s is no longer leaving, by this NameNode. After a failover, run 'hdfs dfsadmin -refreshNodes' for it, and drain again.",
        result.notLeaving());
    if (result.stopped()) {
      say("Stopped before the end. HDFS goes on copying; run the command again to go on draining.");
    }
    if (result.isDone()) {
      say(
          "No erasure-coded block is on %s alone. HDFS ends decommissioning once it has copied any replicated blocks.",
          nodes);
    }
  }
}
