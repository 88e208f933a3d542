package io.spoor.hdfs.internal.cli.inspect;

import io.spoor.hdfs.internal.cli.support.ProgressLine;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cli.support.Table;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.status.ClusterStatus;
import io.spoor.hdfs.internal.status.ClusterStatus.GroupAtRisk;
import io.spoor.hdfs.internal.status.Recovery;
import io.spoor.hdfs.internal.status.ScrubSummary;
import io.spoor.hdfs.internal.status.Snapshot;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.internal.policy.auto.Limit;
import java.io.IOException;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code spoor status}. */
@Command(
    name = "status",
    description =
        "Shows the state of the erasure-coded data, when a recovery will end, and what Spoor has done. It walks no files.",
    footer = {"", "Example:", "  spoor status --watch"})
public final class StatusCommand extends ReportCommand {
  private static final int NAMED = 5;

  private static final long WATCH_NANOS = TimeUnit.SECONDS.toNanos(3);

  @Option(names = "--watch", description = "Show it again every three seconds, until Ctrl-C.")
  private boolean watch;

  @Override
  public Integer call() throws IOException {
    List<ClusterClient> clusters = hadoop().mounted();
    clusters.forEach(ClusterClient::allowWatching);
    report(clusters);
    while (watch && !out().checkError()) {
      progress().keepOutOfLogs();
      Ticker.SYSTEM.sleep(WATCH_NANOS);
      try {
        Interrupts.check();
        report(clusters);
      } catch (IOException e) {
        if (Interrupts.caused(e)) {
          break;
        }
        warn(Failures.describe(e) + "; trying again");
      }
    }
    return 0;
  }

  private void report(List<ClusterClient> clusters) throws IOException {
    List<ClusterStatus> all = new ArrayList<>();
    for (ClusterClient cluster : clusters) {
      all.add(ClusterStatus.of(Snapshot.take(cluster)));
    }
    if (watch && !isJson()) {
      out().print(ProgressLine.isTerminal(1) ? "\033[H\033[J" : System.lineSeparator());
      say("%s", Ticker.SYSTEM.now().truncatedTo(ChronoUnit.SECONDS));
    }
    printEach(clusters, all, this::show);
    sayLeftOut(clusters, all.stream().flatMap(status -> status.otherPools().stream()));
  }

  private void show(ClusterStatus status) {
    showBacklog(status.recovery());
    if (!status.givingWay().isEmpty()) {
      say(
          "Giving way to other work on %d of %d DataNodes. 'spoor set priority=recovery' puts a recovery before the jobs.",
          status.givingWay().size(), status.dataNodes());
    }
    showSuspects(status);
    showLeavingAndSaved(status.recovery());
    ScrubSummary scrub = status.scrub();
    if (scrub.openFindings() > 0) {
      say("WRONG: %s; %s.", scrub.describeFindings(), scrub.next());
    }
    say("%s.", scrub.describePass());
    out().println();
    showSpoor(status);
    if (!watch) {
      Table table = new Table();
      for (Metric metric : EnumSet.range(Metric.TASKS_DIRECT, Metric.INCONSISTENT_STRIPES)) {
        table.row(metric.description(), status.total(metric));
      }
      out().println();
      out().print(table);
    }
  }

  private void showBacklog(Recovery recovery) {
    if (recovery.lost() > 0) {
      say(
          "LOST: %d block groups have too few blocks to be read. Bring DataNodes back; 'spoor risk' names the files.",
          recovery.lost());
    }
    if (recovery.backlog() > 0) {
      say(
          "Backlog: %d block groups, %d queued and %d ordered.",
          recovery.backlog(), recovery.queued(), recovery.ordered());
      if (recovery.noSpare() == 0) {
        say("None is known to be without a block to spare; 'spoor risk' looks at each.");
      } else {
        say(
            "NO BLOCK TO SPARE: at least %d of them. 'spoor risk' names the files.",
            recovery.noSpare());
      }
      showEnd(recovery);
    } else if (recovery.lost() == 0) {
      say("No backlog: the NameNode has no block group to rebuild.");
    }
  }

  private void showEnd(Recovery recovery) {
    Long seconds = recovery.secondsLeft();
    if (seconds == null) {
      say(
          recovery.leaving().isEmpty()
              ? "No rebuild has ended lately, so there is no expected end. If that lasts, run 'spoor risk' and 'spoor doctor'."
              : "No rebuild has ended lately. HDFS copies the blocks of leaving DataNodes, and 'spoor drain' makes that faster.");
      return;
    }
    ZonedDateTime end = Ticker.SYSTEM.now().plusSeconds(seconds).atZone(ZoneId.systemDefault());
    say(
        "Rebuilding %.1f a second: about %s left, until %s.%s",
        recovery.perSecond().doubleValue(),
        Figures.duration(seconds),
        DateTimeFormatter.ofPattern("EEE HH:mm z", Locale.US).format(end),
        Arrays.stream(Limit.values())
            .filter(limit -> limit.label().equals(recovery.limit()))
            .map(limit -> " Limited by " + limit.cause() + ".")
            .findAny()
            .orElse(""));
  }

  /** Names what rebuilds have left in need of care. */
  private void showSuspects(ClusterStatus status) {
    status.atRisk().forEach(group -> say("%s; %s.", group.describe(), GroupAtRisk.NEXT));
    list("WRONG", status.wrong(), group -> group.describe() + "; " + group.next());
    if (status.total(Metric.UNCHECKED_GROUPS) > 0) {
      say(
          "UNCHECKED: %d block groups were rebuilt with no spare block to check them against. The next scrub checks them first.",
          status.total(Metric.UNCHECKED_GROUPS));
    }
  }

  private void showLeavingAndSaved(Recovery recovery) {
    list(
        "Leaving",
        recovery.leaving(),
        node -> node.name() + " is " + node.state() + ", and holds " + node.blocks() + " blocks");
    if (recovery.savedBytes() > 0 || recovery.backlog() > 0) {
      say(
          "Spoor has saved %s of traffic in %s recovery.",
          Figures.size(recovery.savedBytes()), recovery.backlog() > 0 ? "this" : "the last");
    }
  }

  /** Gives each of the first few a line. */
  private <T> void list(String label, List<T> all, Function<T, String> words) {
    all.stream().limit(NAMED).forEach(each -> say("%s: %s.", label, words.apply(each)));
    if (all.size() > NAMED) {
      say("%s: %d more, which --json lists.", label, all.size() - NAMED);
    }
  }

  private void showSpoor(ClusterStatus status) {
    say(
        "%d of %d DataNodes report.%s",
        status.dataNodes() - status.silent().size(),
        status.dataNodes(),
        status.silent().isEmpty() ? "" : " 'spoor doctor' tells why the others do not.");
    tell("No report", status.silent(), Integer.MAX_VALUE);
    status.unheard().stream()
        .limit(NAMED)
        .forEach(node -> say("SILENT %s: %s.", node.name(), node.describe()));
    tell("Dead", status.dead(), Integer.MAX_VALUE);
    tell("Spoor is switched off", status.switchedOff(), status.dataNodes());
    tell("Verification is switched off", status.unverified(), status.dataNodes());
    status
        .objectives()
        .forEach((name, nodes) -> tell("Objective " + name, nodes, status.dataNodes()));
    say(
        "Since the live DataNodes started, helpers sent %s where stock would have read %s: %s saved.",
        Figures.size(status.total(Metric.NETWORK_BYTES)),
        Figures.size(status.total(Metric.STOCK_BYTES)),
        Figures.size(status.savedBytes()));
    if (status.shortOfSources().matters()) {
      say("%s.", status.shortOfSources().loss());
      say("  Fix: %s.", status.shortOfSources().cure());
    }
    Comparator<Limit> byShare = Comparator.comparingDouble(limit -> share(status, limit));
    for (Limit limit : Arrays.stream(Limit.values()).sorted(byShare.reversed()).toList()) {
      if (share(status, limit) >= 0.2) {
        say(
            "Recent rebuilds waited for %s%s, %.0f%% of the time. What helps: %s.",
            limit.cause(),
            limit == Limit.SLOW_NODE ? " " + status.slowNodes() : "",
            100 * share(status, limit),
            limit.remedy());
      }
    }
  }

  private void tell(String what, List<String> nodes, int all) {
    if (nodes.size() == all && all > 0) {
      say("%s: all %d live DataNodes.", what, all);
    } else if (!nodes.isEmpty()) {
      say(
          "%s: %s%s.",
          what,
          String.join(", ", nodes.subList(0, Math.min(NAMED, nodes.size()))),
          nodes.size() > NAMED ? " and " + (nodes.size() - NAMED) + " more" : "");
    }
  }

  private static double share(ClusterStatus status, Limit limit) {
    return status.limitedBy().getOrDefault(limit.label(), 0).doubleValue();
  }
}
