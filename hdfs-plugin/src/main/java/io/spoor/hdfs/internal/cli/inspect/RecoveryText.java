package io.spoor.hdfs.internal.cli.inspect;

import io.spoor.hdfs.internal.metrics.Limit;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.status.ClusterStatus;
import io.spoor.hdfs.internal.status.GroupAtRisk;
import io.spoor.hdfs.internal.status.Recovery;
import io.spoor.hdfs.internal.text.Figures;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The lines with which {@code status} opens. */
final class RecoveryText {
  private static final int NAMED = 5;

  private RecoveryText() {}

  static List<String> lines(ClusterStatus status, ZonedDateTime now) {
    Recovery recovery = status.recovery();
    List<String> lines = new ArrayList<>();
    if (recovery.lost() > 0) {
      lines.add(
          "LOST: %d block groups have too few blocks to be read. Bring DataNodes back; 'spoor risk' names the files."
              .formatted(recovery.lost()));
    }
    if (recovery.backlog() > 0) {
      lines.add(
          "Backlog: %d block groups, %d queued and %d ordered."
              .formatted(recovery.backlog(), recovery.queued(), recovery.ordered()));
      lines.add(
          recovery.noSpare() == 0
              ? "None is known to be without a block to spare; 'spoor risk' looks at each."
              : "NO BLOCK TO SPARE: at least %d of them. 'spoor risk' names the files."
                  .formatted(recovery.noSpare()));
      lines.add(end(recovery, now));
    } else if (recovery.lost() == 0) {
      lines.add("No backlog: the NameNode has no block group to rebuild.");
    }
    status.atRisk().forEach(group -> lines.add(group.describe() + "; " + GroupAtRisk.NEXT + "."));
    lines.addAll(leftByRebuilds(status));
    recovery.leaving().stream()
        .limit(NAMED)
        .forEach(
            node ->
                lines.add(
                    "Leaving: %s is %s, and holds %d blocks."
                        .formatted(node.name(), node.state(), node.blocks())));
    if (recovery.leaving().size() > NAMED) {
      lines.add("Leaving: " + (recovery.leaving().size() - NAMED) + " more, which --json lists.");
    }
    if (recovery.savedBytes() > 0 || recovery.backlog() > 0) {
      lines.add(
          "Spoor has saved %s of traffic in %s recovery."
              .formatted(
                  Figures.size(recovery.savedBytes()),
                  recovery.backlog() > 0 ? "this" : "the last"));
    }
    if (status.scrub().openFindings() > 0) {
      lines.add("WRONG: " + status.scrub().describeFindings() + "; " + status.scrub().next() + ".");
    }
    lines.add(status.scrub().describePass() + ".");
    return lines;
  }

  private static List<String> leftByRebuilds(ClusterStatus status) {
    List<String> lines = new ArrayList<>();
    status.wrong().stream()
        .limit(NAMED)
        .forEach(group -> lines.add("WRONG: " + group.describe() + "; " + group.next() + "."));
    if (status.wrong().size() > NAMED) {
      lines.add("WRONG: " + (status.wrong().size() - NAMED) + " more, which --json lists.");
    }
    if (status.total(Metric.UNCHECKED_GROUPS) > 0) {
      lines.add(
          "UNCHECKED: %d block groups were rebuilt with no spare block to check them against. The next scrub checks them first."
              .formatted(status.total(Metric.UNCHECKED_GROUPS)));
    }
    return lines;
  }

  private static String end(Recovery recovery, ZonedDateTime now) {
    Long seconds = recovery.secondsLeft();
    if (seconds == null) {
      return recovery.leaving().isEmpty()
          ? "No rebuild has ended lately, so there is no expected end. If that lasts, run 'spoor risk' and 'spoor doctor'."
          : "No rebuild has ended lately. HDFS copies the blocks of leaving DataNodes, and 'spoor drain' makes that faster.";
    }
    return String.format(
        Locale.ROOT,
        "Rebuilding %.1f a second: about %s left, until %s.%s",
        recovery.perSecond().doubleValue(),
        Figures.duration(seconds),
        DateTimeFormatter.ofPattern("EEE HH:mm z", Locale.US).format(now.plusSeconds(seconds)),
        Arrays.stream(Limit.values())
            .filter(limit -> limit.label().equals(recovery.limit()))
            .map(limit -> " Limited by " + limit.cause() + ".")
            .findAny()
            .orElse(""));
  }
}
