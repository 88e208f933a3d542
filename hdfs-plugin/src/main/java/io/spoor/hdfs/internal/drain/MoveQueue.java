package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.metrics.Health;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.stream.Threads;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.apache.hadoop.thirdparty.com.google.common.cache.Cache;

/**
 * Moves the blocks of several groups at once. One thread feeds it: it waits for room, starts a
 * group, and waits for room again.
 */
final class MoveQueue implements AutoCloseable {
  private static final int GROUPS_PER_NODE = 3;
  private static final int MAX_GROUPS = 1024;

  /** The NameNode hears of a new replica at once, or else with the next heartbeat. */
  private static final Duration REPORTED = Duration.ofSeconds(15);

  private final BlockMover mover;
  private final Handover handover;
  private final BiConsumer<Move, MoveOutcome> outcomes;

  private final DataTransferThrottler rate;
  private final int slots;
  private final Semaphore free;
  private final ExecutorService threads = Threads.pool("spoor-drain-", new Health());
  private final Set<Long> underWay = ConcurrentHashMap.newKeySet();

  /** The blocks that have been moved, for as long as the NameNode may not know of it. */
  private final Cache<ExtendedBlock, Boolean> moved;

  private final AtomicReference<IOException> fatal = new AtomicReference<>();

  /**
   * Creates an empty queue.
   *
   * @param slots the most groups at once
   * @param rate the most bytes of blocks to start in a second
   */
  MoveQueue(
      BlockMover mover,
      Handover handover,
      BiConsumer<Move, MoveOutcome> outcomes,
      Ticker ticker,
      int slots,
      long rate) {
    this.mover = mover;
    this.handover = handover;
    this.outcomes = outcomes;
    moved = ticker.cache().expireAfterWrite(REPORTED).build();
    this.rate = new DataTransferThrottler(rate);
    this.slots = slots;
    free = new Semaphore(slots);
  }

  /**
   * Returns how many groups keep every volume busy. More would only make the end longer, when the
   * leaving DataNodes have nothing left to copy.
   */
  static int slotsFor(int nodes, long volumes) {
    return (int)
        Math.max(1, Math.min(MAX_GROUPS, Math.max((long) GROUPS_PER_NODE * nodes, volumes / 2)));
  }

  /** Tells whether a group is being moved, or its listing does not yet show a move. */
  boolean has(List<Move> lone) {

    return underWay.contains(lone.get(0).group().id())
        || lone.stream().anyMatch(move -> moved.getIfPresent(move.block()) != null);
  }

  /**
   * Waits a moment for room for one group, or for the whole queue to end, and tells whether it
   * came.
   */
  boolean await(boolean empty) throws InterruptedIOException {
    int wanted = empty ? slots : 1;
    try {
      boolean came = free.tryAcquire(wanted, 500, TimeUnit.MILLISECONDS);
      free.release(came ? wanted : 0);
      return came;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("stopped");
    }
  }

  /** Throws if a move has met something that no other move will get past. */
  void check() throws IOException {
    IOException failure = fatal.get();
    if (failure != null) {
      throw failure;
    }
  }

  /** Starts drain's share of a group's lone blocks, and returns when the rate allows more. */
  void start(List<Move> lone, Handover.Share share) {
    long group = lone.get(0).group().id();
    free.acquireUninterruptibly();
    underWay.add(group);
    threads.execute(() -> run(group, lone, share));
    share.ours().forEach(move -> rate.throttle(move.block().getNumBytes()));
  }

  /** A group's blocks go one after the other, so that each target knows of the one before. */
  private void run(long group, List<Move> lone, Handover.Share share) {
    List<DatanodeInfo> coming = new ArrayList<>(share.coming());
    try {
      for (Move move : share.ours()) {
        MoveOutcome outcome =
            mover.move(move, List.copyOf(coming), target -> handover.announce(move, lone, target));
        handover.settle(move, outcome.isMoved());
        outcomes.accept(move, outcome);
        if (outcome.isMoved()) {
          coming.add(outcome.node().orElseThrow());
          moved.put(move.block(), true);
        }
      }
    } catch (IOException e) {
      fatal.set(e);
    } finally {

      underWay.remove(group);
      free.release();
    }
  }

  @Override
  public void close() {
    threads.shutdown();
  }
}
