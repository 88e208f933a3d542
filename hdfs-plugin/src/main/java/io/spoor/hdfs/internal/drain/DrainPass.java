package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.drain.Drain.Reason;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.hdfs.internal.walk.BlockIds;
import io.spoor.hdfs.internal.walk.BlockSweep;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.BlockWithLocations;

/**
 * Goes once over the blocks of the leaving DataNodes, a page of each in turn. Each group with a
 * lone block goes through {@link GroupFinder} and {@link Handover} to {@link MoveQueue}, and {@link
 * DrainTally} counts what comes of it.
 */
final class DrainPass {
  /** An older page is dropped, and another fetched. */
  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(3);

  private final Job job;
  private final boolean first;
  private final BlockIds offered = new BlockIds();
  private long found;

  /** What the passes of one drain share. */
  record Job(
      ClusterClient cluster,
      LeavingNodes leaving,
      GroupFinder finder,
      BlockMover mover,
      Handover handover,
      MoveQueue queue,
      DrainTally tally,
      Leftovers leftovers,
      Lock lock,
      Progress progress) {}

  /**
   * Prepares a pass.
   *
   * @param first whether another pass is sure to follow. This one then leaves alone what HDFS is
   *     about to copy, and returns while its last orders still run.
   */
  DrainPass(Job job, boolean first) {
    this.job = job;
    this.first = first;
  }

  /** Returns the number of lone blocks that it found, or that may be hidden from it. */
  long run() throws IOException {
    Interrupts.check();
    job.tally.beginPass();
    job.leaving.refresh();
    Map<BlockSweep, List<BlockWithLocations>> firstPages = new LinkedHashMap<>();
    for (DatanodeInfo node : job.leaving.leaving()) {
      BlockSweep sweep = new BlockSweep(job.cluster.blocks(), node);
      firstPages.put(sweep, page(sweep));
    }
    long listed = job.cluster.ticker().nanos();
    for (var page : firstPages.entrySet()) {
      work(page.getKey(), page.getValue(), listed);
    }
    List<BlockSweep> sweeps = List.copyOf(firstPages.keySet());
    while (!sweeps.stream().allMatch(BlockSweep::isOver)) {
      job.leaving.refresh();
      for (BlockSweep sweep : sweeps.stream().filter(own -> !own.isOver()).toList()) {
        work(sweep, page(sweep), job.cluster.ticker().nanos());
      }
    }
    if (!first) {
      await(true);
    }
    if (found == 0 || !(first || job.tally.movedInPass())) {
      found += job.leftovers.count(sweeps, job.tally);
    }
    job.tally.show(job.progress);
    return found;
  }

  private List<BlockWithLocations> page(BlockSweep sweep) throws IOException {
    List<BlockWithLocations> page = sweep.page();
    job.tally.remaining(
        sweep.node().getDatanodeUuid(),
        sweep.estimate(block -> job.finder.isLoneOn(sweep.node(), block)));
    return page;
  }

  private void work(BlockSweep sweep, List<BlockWithLocations> page, long listed)
      throws IOException {
    List<BlockWithLocations> lone = new ArrayList<>();
    for (BlockWithLocations block : page) {
      if (job.finder.isLoneOn(sweep.node(), block)
          && !offered.contains(block.getBlock().getBlockId())) {
        lone.add(block);
      } else {
        sweep.pass(block);
      }
    }
    for (int i = 0; i < lone.size(); i++) {
      await(false);
      if (job.cluster.ticker().nanos() - listed > FRESH_NANOS) {
        return;
      }
      if (offered.add(lone.get(i).getBlock().getBlockId())) {
        job.finder.lookUp(lone.subList(i, lone.size()));
        offer(job.finder.moves(lone.get(i)));
      }
      sweep.pass(lone.get(i));
    }
  }

  private void await(boolean empty) throws IOException {
    do {
      job.lock.check();
      job.queue.check();
      job.tally.show(job.progress);
    } while (!job.queue.await(empty));
  }

  private void offer(List<Move> lone) throws IOException {
    found += Math.max(1, lone.size());
    if (lone.isEmpty()) {
      job.tally.leave(Reason.UNKNOWN_CODEC, 1);
      return;
    }
    LocatedGroup group = lone.get(0).group();
    if (job.queue.has(lone)) {
      return;
    }
    Optional<Reason> reason = job.tally.obstacle(lone);
    if (reason.isPresent()) {
      job.tally.leave(reason.get(), lone.size(), group);
      return;
    }
    Optional<MoveOutcome> noPlace = job.mover.obstacle(lone.get(0));
    if (noPlace.isPresent()) {
      lone.forEach(move -> job.tally.count(move, noPlace.get()));
      return;
    }
    Handover.Share share = job.handover.claim(lone, !first);
    job.tally.leave(share.left(), lone.size() - share.ours().size());
    if (!share.ours().isEmpty()) {
      job.queue.start(lone, share);
    }
  }
}
