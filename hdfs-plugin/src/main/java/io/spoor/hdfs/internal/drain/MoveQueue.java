package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.metrics.Health;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.stream.Threads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;

/**
 * Moves the blocks of several groups at once. One thread feeds it: it waits for room, starts a
 * group, and waits for room again.
 */
final class MoveQueue implements AutoCloseable {
  private static final int GROUPS_PER_NODE = 6;
  private static final int MAX_GROUPS = 1024;

  /** The NameNode hears of a new replica at once, or else with the next heartbeat. */
  private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(15);

  private final BlockMover mover;
  private final DrainTally tally;
  private final Ticker ticker;
  private final DataTransferThrottler rate;
  private final int slots;
  private final Semaphore free;
  private final ExecutorService threads = Threads.pool("spoor-drain-", new Health());
  private final Set<Long> underWay = ConcurrentHashMap.newKeySet();

  /** When each group was moved, for as long as the NameNode may not know of it. */
  private final Map<Long, Long> movedAt = new ConcurrentHashMap<>();

  private final AtomicReference<IOException> fatal = new AtomicReference<>();

  /**
   * Creates an empty queue.
   *
   * @param rate the most bytes of blocks to start in a second
   */
  MoveQueue(BlockMover mover, DrainTally tally, Ticker ticker, int nodes, long rate) {
    this.mover = mover;
    this.tally = tally;
    this.ticker = ticker;
    this.rate = new DataTransferThrottler(rate);
    slots = Math.max(1, Math.min(MAX_GROUPS, GROUPS_PER_NODE * nodes));
    free = new Semaphore(slots);
  }

  /** Tells whether a group is being moved, or its move may be yet to show in a listing. */
  boolean has(long group) {
    movedAt.values().removeIf(at -> ticker.nanos() - at > REPORT_NANOS);
    return underWay.contains(group) || movedAt.containsKey(group);
  }

  int running() {
    return slots - free.availablePermits();
  }

  void awaitRoom() {
    free.acquireUninterruptibly();
    free.release();
  }

  void awaitEmpty() {
    free.acquireUninterruptibly(slots);
    free.release(slots);
  }

  /** Throws if a move has met something that no other move will get past. */
  void check() throws IOException {
    IOException failure = fatal.get();
    if (failure != null) {
      throw failure;
    }
  }

  /** Starts the moves of one group. */
  void start(List<Move> moves) {
    moves.forEach(move -> rate.throttle(move.block().getNumBytes()));
    long group = moves.get(0).group().id();
    free.acquireUninterruptibly();
    underWay.add(group);
    threads.execute(() -> run(group, moves));
  }

  /** A group's blocks go one after the other, so that each target knows of the one before. */
  private void run(long group, List<Move> moves) {
    List<DatanodeInfo> coming = new ArrayList<>();
    try {
      for (Move move : moves) {
        MoveOutcome outcome = mover.move(move, List.copyOf(coming));
        tally.count(move, outcome);
        outcome.node().filter(node -> outcome.isMoved()).ifPresent(coming::add);
      }
    } catch (IOException e) {
      fatal.set(e);
    } finally {
      if (!coming.isEmpty()) {
        movedAt.put(group, ticker.nanos());
      }
      underWay.remove(group);
      free.release();
    }
  }

  @Override
  public void close() {
    threads.shutdown();
  }
}
