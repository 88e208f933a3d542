package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.cluster.RunLock;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.move.Targets;
import io.spoor.hdfs.internal.text.Progress;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Empties leaving DataNodes of the erasure-coded blocks that only they hold. It goes over their
 * blocks again and again until it finds none, and keeps nothing between runs.
 */
public final class Drain {
  private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(500);

  /** Longer than a failover takes, or a block report after one. */
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(30);

  /** Longer than a leaving DataNode keeps a copy that has stalled. */
  private static final long COPY_PATIENCE = TimeUnit.MINUTES.toNanos(2);

  private static final int MOST_OUTAGES = 100;

  private Drain() {}

  /** Why a block was left to HDFS. */
  public enum Reason {
    COPYING("copying", "HDFS is copying them"),
    OPEN("beingWritten", "their files are still being written"),
    LOST("lostBlocks", "their groups have lost blocks, which HDFS rebuilds first"),
    NO_TARGET("noTarget", MoveOutcome.Reason.NO_TARGET.words()),
    DIFFERS("differs", "their rebuilds differ from the originals: run 'spoor scrub' on the files"),
    FAILED("failed", "their rebuilds failed: see the DataNodes' logs"),
    BUSY("busy", "the DataNodes that could take them are busy with other rebuilds"),
    TOO_FEW_NODES(
        "tooFewNodes",
        "too few DataNodes stay to hold their groups: add some, or decommissioning will not end"),
    NO_CHECKSUMS(
        "noChecksums", "they are stored without checksums, so nothing can prove a rebuild"),
    SEVERAL(
        "severalLeaving",
        "their groups have several leaving blocks, and not all the holders are named here and run Spoor"),
    UNKNOWN_CODEC(
        "unknownCodec",
        "no policy of their shape rebuilds them, and their files have not been found yet"),
    UNLISTED(
        "unlisted", "the NameNode does not list them before their DataNode's next block report");

    private final String label;
    private final String words;

    Reason(String label, String words) {
      this.label = label;
      this.words = words;
    }

    /** Returns the name in JSON. */
    public String label() {
      return label;
    }

    /** Returns the end of a sentence on some blocks. */
    public String words() {
      return words;
    }

    /** Tells whether waiting will not help. The files of such blocks are named. */
    boolean isFinal() {
      return this == OPEN || this == DIFFERS || this == TOO_FEW_NODES || this == NO_CHECKSUMS;
    }
  }

  /**
   * What a drain would take, if HDFS copied nothing meanwhile.
   *
   * @param problems what the DataNodes or racks that stay cannot hold
   */
  public record Forecast(long networkBytes, long diskBytes, long seconds, List<String> problems) {}

  /**
   * What came of a drain on one name service.
   *
   * @param blocks those that were rebuilt, or in a dry run would be
   * @param left the blocks that only the leaving DataNodes still hold, by reason
   * @param failures some of what DataNodes said of the blocks that are left
   * @param suspectFiles some of the files in which a rebuild differed
   * @param files some of the files whose blocks are left, by reason
   * @param dead the leaving DataNodes that the NameNode has given up
   * @param notLeaving those that it has in service again
   * @param stopped whether the drain was interrupted
   */
  public record Result(
      String nameService,
      List<String> dataNodes,
      long blocks,
      long bytes,
      Map<String, Long> left,
      List<String> failures,
      List<String> suspectFiles,
      Map<String, List<String>> files,
      List<String> dead,
      List<String> notLeaving,
      boolean stopped,
      @Nullable Forecast forecast) {
    /** Tells whether no block is left. */
    public boolean isDone() {
      return !stopped
          && notLeaving.isEmpty()
          && left.values().stream().allMatch(count -> count == 0);
    }
  }

  /** Throws unless each name is that of DataNodes, which outside a dry run are decommissioning. */
  public static void check(ClusterClient cluster, List<String> names, boolean dryRun)
      throws IOException {
    cluster.requireSuperuser("drain");
    LeavingNodes.find(cluster.fs(), names, dryRun);
  }

  /**
   * Drains until no block is left, until their number has stopped falling, or until the thread is
   * interrupted.
   *
   * @param rate the most bytes of blocks to rebuild in a second
   */
  public static Result run(ClusterClient cluster, List<String> names, long rate, Progress progress)
      throws IOException {
    LeavingNodes leaving = LeavingNodes.find(cluster.fs(), names, false);
    Ticker ticker = cluster.ticker();
    Targets targets = new Targets(cluster.fs(), ticker);
    BlockMover mover = new BlockMover(cluster.nodes(), targets, ticker);
    DrainTally tally = new DrainTally();
    GroupFinder finder = new GroupFinder(cluster, leaving);
    BiConsumer<Move, MoveOutcome> outcomes = finder::learn;
    String service = cluster.fs().getUri().toString();
    try (RunLock lock = new RunLock(cluster.fs(), "drain", ticker);
        Handover handover = new Handover(cluster.nodes(), leaving, ticker);
        MoveQueue queue =
            new MoveQueue(
                mover,
                handover,
                outcomes.andThen(tally::count),
                ticker,
                MoveQueue.slotsFor(targets.nodes(), targets.volumes()),
                rate)) {
      try {
        handover.begin();
        Leftovers leftovers = new Leftovers(cluster, leaving, new ReportRequests(ticker));
        DrainPass.Job job =
            new DrainPass.Job(
                cluster, leaving, finder, mover, handover, queue, tally, leftovers, lock, progress);
        long found = passes(job);
        handover.end();

        return tally.result(service, leaving, found, finder::name, null);
      } catch (IOException e) {
        if (!Interrupts.caused(e)) {
          throw e;
        }
        return tally.result(service, leaving, -1, LocatedGroup::file, null);
      }
    }
  }

  /** Returns the number of lone blocks that the last pass found. */
  private static long passes(DrainPass.Job job) throws IOException {
    Ticker ticker = job.cluster().ticker();
    DrainTally tally = job.tally();
    long fewest = Long.MAX_VALUE;
    long fell = ticker.nanos();
    int outages = 0;
    for (boolean first = true; ; first = false) {
      OptionalLong passed = pass(job, first);
      if (!passed.isPresent()) {
        // A NameNode that has just come back may take a while to hear of all blocks.
        fewest = Long.MAX_VALUE;
        if (++outages > MOST_OUTAGES) {
          throw new IOException(
              "the NameNode breaks off every listing of the leaving DataNodes' blocks: see its log");
        }
        continue;
      }
      outages = 0;
      long found = passed.getAsLong();
      if (found < fewest || tally.movedInPass()) {
        fewest = found;
        fell = ticker.nanos();
      }
      long patience = tally.left(Reason.COPYING::equals) > 0 ? COPY_PATIENCE : PATIENCE;
      boolean settled = found == tally.left(Reason::isFinal) && !tally.movedInPass();
      if (found == 0 || (!first && settled) || ticker.nanos() - fell > patience) {
        return found;
      }
      if (!first && !tally.movedInPass()) {
        ticker.sleep(PAUSE);
      }
    }
  }

  /**
   * Returns what a pass found. If the NameNode goes away meanwhile, it returns nothing once that is
   * back.
   */
  private static OptionalLong pass(DrainPass.Job job, boolean first) throws IOException {
    try {
      return OptionalLong.of(new DrainPass(job, first).run());
    } catch (IOException e) {
      if (!Outages.isOutage(e)) {
        throw e;
      }
      job.progress().at(-1, "waiting for the NameNode");
      job.cluster().ticker().sleep(PAUSE);
      Outages.outlast(job.cluster().ticker(), job.cluster()::requireWritable);
      return OptionalLong.empty();
    }
  }
}
