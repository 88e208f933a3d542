package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.NamespaceWalker;
import io.spoor.hdfs.internal.cluster.RecentBlocks;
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
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.jspecify.annotations.Nullable;

/**
 * Empties leaving DataNodes of the erasure-coded blocks that only they hold. It goes through the
 * namespace again and again until it finds none, and keeps nothing between runs.
 */
public final class Drain {
  /** Listings and look-ups on the NameNode. */
  private static final int CALLS_PER_SECOND = 100;

  private static final long PAUSE = TimeUnit.SECONDS.toNanos(1);

  /** Longer than a failover takes, or a block report after one. */
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(30);

  private Drain() {}

  /** Why a block was left to HDFS. */
  public enum Reason {
    COPYING("copying", "HDFS is copying them"),
    OPEN("beingWritten", "their files are still being written"),
    LOST("lostBlocks", "their groups have lost blocks, which HDFS rebuilds first"),
    NO_TARGET("noTarget", MoveOutcome.Reason.NO_TARGET.words()),
    DIFFERS("differs", "their rebuilds differ from the originals: run 'spoor scrub' on the files"),
    FAILED("failed", "their rebuilds failed: see the DataNodes' logs");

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
  }

  /** What a drain would take, if HDFS copied nothing meanwhile. */
  public record Forecast(long networkBytes, long diskBytes, long seconds) {}

  /**
   * What came of a drain on one name service.
   *
   * @param blocks those that were rebuilt, or in a dry run would be
   * @param left the blocks that only the leaving DataNodes still hold, by reason
   * @param failures some of what DataNodes said of the blocks that are left
   * @param suspectFiles some of the files in which a rebuild differed
   * @param dead the leaving DataNodes that the NameNode has given up
   */
  public record Result(
      String nameService,
      List<String> dataNodes,
      long blocks,
      long bytes,
      Map<String, Long> left,
      List<String> failures,
      List<String> suspectFiles,
      List<String> dead,
      @Nullable Forecast forecast) {
    /** Tells whether no block is left. */
    public boolean isDone() {
      return left.values().stream().allMatch(count -> count == 0);
    }
  }

  /** Throws unless each HOST or HOST:PORT is a DataNode that is decommissioning. */
  public static void check(ClusterClient cluster, List<String> hosts) throws IOException {
    cluster.requireSuperuser("drain");
    LeavingNodes.find(cluster, hosts);
  }

  /**
   * Drains until no block is left, or until their number has stopped falling.
   *
   * @param rate the most bytes of blocks to rebuild in a second
   */
  public static Result run(ClusterClient cluster, List<String> hosts, long rate, Progress progress)
      throws IOException {
    LeavingNodes leaving = LeavingNodes.find(cluster, hosts);
    Ticker ticker = cluster.ticker();
    Targets targets = new Targets(cluster.fs(), ticker);
    DrainTally tally = new DrainTally();
    BlockMover mover = new BlockMover(cluster.nodes(), targets, ticker);
    try (RunLock lock = new RunLock(cluster.fs(), "drain", ticker);
        MoveQueue queue = new MoveQueue(mover, tally, ticker, targets.nodes(), rate)) {
      DrainPass.Job job = new DrainPass.Job(leaving, queue, tally, lock, progress, ticker);
      long fewest = Long.MAX_VALUE;
      long fell = ticker.nanos();
      for (boolean first = true; ; first = false) {
        // Only the first pass skips the blocks that HDFS is copying. Those copies all wait for the
        // leaving DataNode's disks, so by the second pass a rebuild is likely to end sooner.
        long found = new DrainPass(job, walker(cluster), first).run();
        if (found < fewest || tally.movedInPass()) {
          fewest = found;
          fell = ticker.nanos();
        }
        if (found == 0 || ticker.nanos() - fell > PATIENCE) {
          return tally.result(
              cluster.fs().getUri().toString(), leaving.names(), leaving.dead(), found);
        }
        if (!first && !tally.movedInPass()) {
          ticker.sleep(PAUSE);
        }
      }
    }
  }

  private static NamespaceWalker walker(ClusterClient cluster) {
    return new NamespaceWalker(cluster.fs().getClient(), cluster.ticker(), CALLS_PER_SECOND, true);
  }

  /** Works out what a drain would do, and orders nothing. */
  public static Result dryRun(
      ClusterClient cluster, List<String> hosts, long rate, Progress progress) throws IOException {
    LeavingNodes leaving = LeavingNodes.find(cluster, hosts);
    DrainForecast forecast = new DrainForecast();
    RecentBlocks seen = new RecentBlocks();
    long[] sums = {0, 0};
    walker(cluster)
        .walkAll(
            (path, status, listed) -> {
              HdfsLocatedFileStatus file = (HdfsLocatedFileStatus) status;
              for (int i = 0; i < file.getLocatedBlocks().locatedBlockCount(); i++) {
                for (Move lone : DrainPass.lone(leaving, path, file, i)) {
                  if (seen.add(lone.block().getBlockId())) {
                    forecast.add(lone);
                    sums[0]++;
                    sums[1] += lone.block().getNumBytes();
                  }
                }
              }
              progress.at(
                  (double) sums[0] / (double) Math.max(1, leaving.blocks()),
                  sums[0] + " blocks found; now " + path);
            });
    return new Result(
        cluster.fs().getUri().toString(),
        leaving.names(),
        sums[0],
        sums[1],
        Map.of(),
        List.of(),
        List.of(),
        List.of(),
        forecast.of(sums[1], new Targets(cluster.fs(), cluster.ticker()).volumes(), rate));
  }
}
