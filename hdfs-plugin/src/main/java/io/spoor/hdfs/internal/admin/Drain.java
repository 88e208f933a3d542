package io.spoor.hdfs.internal.admin;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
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
    NO_TARGET(
        "noTarget", "no DataNode in the right rack has the plugin, the right storage and room"),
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
   * @param suspectFiles some of the files in which a rebuild differed
   * @param dead the leaving DataNodes that the NameNode has given up
   */
  public record Result(
      String nameService,
      List<String> dataNodes,
      long blocks,
      long bytes,
      Map<String, Long> left,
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
    DrainTargets targets = new DrainTargets(cluster.fs());
    try (RunLock lock = new RunLock(cluster.fs(), "drain");
        DrainPass pass = new DrainPass(cluster, leaving, targets, rate, progress, lock)) {
      long fewest = Long.MAX_VALUE;
      long fell = System.nanoTime();
      for (boolean first = true; ; first = false) {
        // HDFS's own copies share one node's disks, so once all else is done, it is faster not to
        // wait.
        long found =
            pass.run(new NamespaceWalker(cluster.fs().getClient(), CALLS_PER_SECOND, true), first);
        if (found < fewest || pass.isMoving()) {
          fewest = found;
          fell = System.nanoTime();
        }
        if (found == 0 || System.nanoTime() - fell > PATIENCE) {
          return pass.result(found);
        }
        if (!first && !pass.isMoving()) {
          LockSupport.parkNanos(PAUSE);
        }
      }
    }
  }

  /** Works out what a drain would do, and orders nothing. */
  public static Result dryRun(
      ClusterClient cluster, List<String> hosts, long rate, Progress progress) throws IOException {
    LeavingNodes leaving = LeavingNodes.find(cluster, hosts);
    DrainForecast forecast = new DrainForecast();
    RecentBlocks seen = new RecentBlocks();
    long[] sums = {0, 0};
    new NamespaceWalker(cluster.fs().getClient(), CALLS_PER_SECOND, true)
        .walkAll(
            (path, status, listed) -> {
              HdfsLocatedFileStatus file = (HdfsLocatedFileStatus) status;
              for (LocatedBlock group : file.getLocatedBlocks().getLocatedBlocks()) {
                for (LoneBlock lone :
                    group instanceof LocatedStripedBlock striped
                        ? LoneBlock.in(path, file, striped, leaving)
                        : List.<LoneBlock>of()) {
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
        forecast.of(sums[1], new DrainTargets(cluster.fs()).volumes(), rate));
  }
}
