package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.NamespaceWalker;
import io.spoor.hdfs.internal.cluster.RecentBlocks;
import io.spoor.hdfs.internal.cluster.RunLock;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.text.Progress;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;

/**
 * Walks the namespace once. Each group with a lone block, one that only leaving DataNodes hold,
 * goes through {@link DrainFilter} to {@link MoveQueue}, and {@link DrainTally} counts what comes
 * of it.
 */
final class DrainPass {
  /** An older listing is fetched again before it is acted on. */
  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Job job;
  private final NamespaceWalker walker;
  private final boolean first;
  private final RecentBlocks seen = new RecentBlocks();
  private long passed;
  private long found;

  /** What the passes of one drain share. */
  record Job(
      LeavingNodes leaving,
      MoveQueue queue,
      DrainTally tally,
      RunLock lock,
      Progress progress,
      Ticker ticker) {}

  /**
   * Prepares a pass.
   *
   * @param first whether another pass is sure to follow. This one then leaves alone what HDFS is
   *     copying, and returns while its last orders still run.
   */
  DrainPass(Job job, NamespaceWalker walker, boolean first) {
    this.job = job;
    this.walker = walker;
    this.first = first;
  }

  /** Returns the number of lone blocks that it found. */
  long run() throws IOException {
    job.tally.beginPass();
    walker.walkAll((path, file, listed) -> visit(path, (HdfsLocatedFileStatus) file, listed));
    if (!first) {
      job.queue.awaitEmpty();
    }
    checkGoing();
    return found;
  }

  private void checkGoing() throws IOException {
    job.lock.check();
    job.queue.check();
  }

  private void visit(String path, HdfsLocatedFileStatus listedFile, long listed)
      throws IOException {
    HdfsLocatedFileStatus file = listedFile;
    long fetched = listed;
    for (int i = 0; i < file.getLocatedBlocks().locatedBlockCount(); i++) {
      LocatedBlock block = file.getLocatedBlocks().get(i);
      long held = Arrays.stream(block.getLocations()).filter(job.leaving::contains).count();
      if (held == 0 || !seen.add(block.getBlock().getBlockId())) {
        continue;
      }
      passed += held;
      if (lone(job.leaving, path, file, i).isEmpty()) {
        continue;
      }
      checkGoing();
      job.queue.awaitRoom();
      if (job.ticker.nanos() - fetched > FRESH_NANOS) {
        long id = file.getFileId();
        Optional<HdfsLocatedFileStatus> now =
            walker.locate(path, false).filter(again -> again.getFileId() == id);
        if (now.isEmpty()) {
          // It may only have been renamed, so one more pass must look.
          found++;
          return;
        }
        file = now.get();
        fetched = job.ticker.nanos();
      }
      offer(lone(job.leaving, path, file, i), file.getLocatedBlocks());
      job.progress.at(
          (double) Math.max(0, passed - job.queue.running())
              / (double) Math.max(1, job.leaving.blocks()),
          job.tally.describe());
    }
  }

  /** Returns the lone blocks of one of a file's groups, or none if the file has no such group. */
  static List<Move> lone(
      LeavingNodes leaving, String path, HdfsLocatedFileStatus file, int number) {
    LocatedBlocks all = file.getLocatedBlocks();
    return number < all.locatedBlockCount() && all.get(number) instanceof LocatedStripedBlock
        ? leaving.loneBlocks(LocatedGroup.of(path, file, number))
        : List.of();
  }

  private void offer(List<Move> lone, LocatedBlocks all) {
    found += lone.size();
    if (lone.isEmpty() || job.queue.has(lone.get(0).group().id())) {
      return;
    }
    boolean open =
        !all.isLastBlockComplete()
            && lone.get(0)
                .group()
                .located()
                .getBlock()
                .equals(all.getLastLocatedBlock().getBlock());
    new DrainFilter(job.leaving, job.tally)
        .obstacle(lone, open, first)
        .ifPresentOrElse(
            reason -> job.tally.leave(reason, lone.size()), () -> job.queue.start(lone));
  }
}
