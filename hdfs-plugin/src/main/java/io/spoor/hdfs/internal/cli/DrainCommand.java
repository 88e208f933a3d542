package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.drain.Drain;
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
      "Example:",
      "  spoor drain --rate 500m dn17 dn18:9866"
    })
final class DrainCommand extends ReportCommand {
  @Option(
      names = "--rate",
      paramLabel = "BYTES",
      description =
          "The most bytes of blocks to rebuild in a second, such as 500m (default: no limit).")
  private String rate = "";

  @Option(
      names = "--dry-run",
      description = "Show the expected time and traffic, and order nothing.")
  private boolean dryRun;

  @Parameters(arity = "1..*", paramLabel = "HOST[:PORT]", description = "The leaving DataNodes.")
  private List<String> hosts = new ArrayList<>();

  private record Report(boolean done, long blocks, long bytes, List<Drain.Result> nameServices) {}

  @Override
  public Integer call() throws IOException {
    long limit = Values.rate("--rate", rate);
    List<String> leaving = Values.list(hosts);
    if (leaving.isEmpty()) {
      throw new IllegalArgumentException("name the DataNodes that leave");
    }
    List<ClusterClient> clusters = hadoop().nameServices();
    for (ClusterClient cluster : clusters) {
      Drain.check(cluster, leaving);
    }
    List<Drain.Result> results = new ArrayList<>();
    for (ClusterClient cluster : clusters) {
      results.add(
          dryRun
              ? Drain.dryRun(cluster, leaving, limit, progress())
              : Drain.run(cluster, leaving, limit, progress()));
    }
    long blocks = results.stream().mapToLong(Drain.Result::blocks).sum();
    boolean done = dryRun ? blocks == 0 : results.stream().allMatch(Drain.Result::isDone);
    print(
        new Report(done, blocks, results.stream().mapToLong(Drain.Result::bytes).sum(), results),
        () -> results.forEach(this::show));
    return done || dryRun ? 0 : Main.FOUND;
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
      return;
    }
    say(
        "%s: rebuilt %d blocks, %s.",
        result.nameService(), result.blocks(), Figures.size(result.bytes()));
    for (Drain.Reason reason : Drain.Reason.values()) {
      if (result.left().getOrDefault(reason.label(), 0L) > 0) {
        say(
            "%d blocks are left to HDFS, since %s.",
            result.left().getOrDefault(reason.label(), 0L), reason.words());
      }
    }
    result.failures().forEach(words -> say("For one of them, %s.", words));
    result
        .suspectFiles()
        .forEach(file -> say("A block of %s is wrong: run 'spoor scrub' on it.", file));
    result
        .dead()
        .forEach(
            node -> say("%s is dead, so HDFS rebuilds the rest of its blocks as lost ones.", node));
    if (result.isDone()) {
      say(
          "No erasure-coded block is on %s alone. HDFS ends decommissioning once it has copied any replicated blocks.",
          nodes);
    }
  }
}
