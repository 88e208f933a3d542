package io.spoor.hdfs.internal.status;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.hdfs.internal.cluster.NameNodeWeb;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import io.spoor.hdfs.internal.text.Figures;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ECBlockGroupStats;
import org.jspecify.annotations.Nullable;

/**
 * The state of the data, and of its recovery. It comes from counters and a sample, and no walk.
 *
 * @param backlog the groups that lack a block, or must move one: those that are queued, and those
 *     that are ordered
 * @param noSpare of those, at least so many have no block to spare
 * @param lost the groups that have too few blocks to be read
 * @param perSecond the groups that are rebuilt in a second
 * @param secondsLeft absent while nothing is being rebuilt
 * @param limit what has held rebuilds back most, as in {@code limitedBy}, or empty
 * @param savedBytes the traffic that Spoor has saved in the latest recovery, on the DataNodes that
 *     report now
 */
public record Recovery(
    long backlog,
    long queued,
    long ordered,
    long noSpare,
    long lost,
    Number perSecond,
    @Nullable Long secondsLeft,
    String limit,
    List<Leaving> leaving,
    long savedBytes) {
  /** A DataNode that is decommissioning, or entering maintenance. */
  public record Leaving(String name, String state, long blocks) {}

  /**
   * What the NameNode counts.
   *
   * @param pending the blocks that it has ordered, if its web port tells them
   */
  record Counts(long queued, long noSpare, long lost, Optional<Long> pending) {
    private static final String PENDING = "PendingReconstructionBlocks";

    static Counts read(DistributedFileSystem fs) throws IOException {
      ECBlockGroupStats stats = fs.getClient().getNamenode().getECBlockGroupStats();
      JsonNode beans =
          NameNodeWeb.beans(fs, "get=Hadoop:service=NameNode,name=FSNamesystemState::" + PENDING);
      return new Counts(
          Math.max(0, stats.getLowRedundancyBlockGroups()),
          Math.max(
              0, Objects.requireNonNullElse(stats.getHighestPriorityLowRedundancyBlocks(), 0L)),
          stats.getMissingBlockGroups(),
          Optional.ofNullable(beans.findValue(PENDING)).map(JsonNode::asLong));
    }
  }

  /**
   * The DataNode with the longest queue ends last. It gets faster as the others finish, so the end
   * lies between its own and that of evenly spread work.
   */
  private static double secondsLeft(double ifEven, List<RecoveryReport> reports, double rate) {
    // A DataNode that has only just begun has no rate to speak of.
    double least = rate / (double) reports.stream().filter(own -> own.perSecond() > 0).count() / 2;
    double longest =
        reports.stream()
            .mapToDouble(
                own ->
                    (own.running() + own.waiting() - own.progress())
                        / Math.max(least, own.perSecond()))
            .max()
            .orElse(0);
    return Math.max(ifEven, (ifEven + longest) / 2);
  }

  /**
   * The NameNode's count of orders also holds copies of replicated blocks, and for five minutes
   * each short group that was just written, since it waits for blocks that such a group does not
   * have.
   */
  private static long ordered(Counts counts, GroupSample sample, long open) {
    long pending = counts.pending.orElse(open);
    return sample.whole() || (sample.taken() && sample.lacking() == 0)
        ? Math.min(pending, Math.max(open, sample.lacking() - counts.queued))
        : pending;
  }

  /** Adds up the DataNodes' parts, from the latest back to the first long pause between them. */
  private static long savedBytes(List<RecoveryReport> reports) {
    List<RecoveryReport> parts =
        reports.stream()
            .filter(own -> !own.id().isEmpty())
            .sorted(Comparator.comparingLong(RecoveryReport::idleMillis))
            .toList();
    long age = parts.isEmpty() ? 0 : parts.get(0).ageMillis();
    long saved = 0;
    for (RecoveryReport part : parts) {
      if (part.idleMillis() - age <= RecoveryReport.PAUSE_MILLIS) {
        age = Math.max(age, part.ageMillis());
        saved += part.savedBytes();
      }
    }
    return saved;
  }

  static Recovery of(
      Counts counts,
      GroupSample sample,
      List<RecoveryReport> reports,
      String limit,
      List<DatanodeInfo> live) {
    long running = reports.stream().mapToLong(RecoveryReport::running).sum();
    long open = running + reports.stream().mapToLong(RecoveryReport::waiting).sum();
    long ordered = ordered(counts, sample, open);
    long backlog = counts.queued + ordered;
    double rate = backlog == 0 ? 0 : reports.stream().mapToDouble(RecoveryReport::perSecond).sum();
    // The counters miss a group that has lost another block since it was ordered.
    long noSpare = counts.noSpare + reports.stream().mapToLong(RecoveryReport::noSpare).sum();
    double left =
        (double) backlog
            - Math.min(
                (double) ordered, reports.stream().mapToDouble(RecoveryReport::progress).sum());

    return new Recovery(
        backlog,
        counts.queued,
        ordered,
        Math.min(backlog, Math.max(sample.noSpare(), noSpare)),
        counts.lost,
        Figures.rounded(rate),
        rate > 0 ? Long.valueOf((long) Math.ceil(secondsLeft(left / rate, reports, rate))) : null,
        backlog == 0 ? "" : limit,
        live.stream()
            .filter(node -> node.isDecommissionInProgress() || node.isEnteringMaintenance())
            .map(
                node ->
                    new Leaving(
                        node.getXferAddr(),
                        node.isDecommissionInProgress()
                            ? "decommissioning"
                            : "entering maintenance",
                        node.getNumBlocks()))
            .toList(),
        savedBytes(reports));
  }
}
