package io.spoor.hdfs.internal.copy;

import io.spoor.hdfs.internal.bridge.ActiveNameNode;
import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Proof;
import io.spoor.hdfs.internal.config.HdfsSettings;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.CopyOrder;
import io.spoor.hdfs.internal.ipc.CopyOrder.Answer;
import io.spoor.hdfs.internal.ipc.CopyOrder.State;
import io.spoor.hdfs.internal.ipc.Discard;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.rebuild.RebuildContext;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.thirdparty.com.google.common.cache.Cache;
import org.apache.hadoop.thirdparty.com.google.common.cache.CacheBuilder;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Rebuilds blocks that are leaving, or wrong, onto this DataNode. The NameNode's own orders go
 * before those that are leaving.
 */
public final class CopyWorker {
  private static final int REMEMBERED = 1000;
  private static final Answer RUNNING = new Answer(State.RUNNING, "");

  private final RebuildContext context;
  private final DataNode node;
  private final Ticker ticker;
  private final LocalBlocks local;
  private final Runner runner;
  private final BooleanSupplier nameNodeOrdersRun;
  private final int threads;

  /**
   * The id of the order that runs in each group. One DataNode must not get two blocks of a group.
   */
  private final Map<ExtendedBlock, String> running = new HashMap<>();

  private final Cache<String, Answer> ended =
      CacheBuilder.newBuilder().maximumSize(REMEMBERED).build();

  /** Runs an order through Hadoop's own task, with this DataNode as its target. */
  public interface Runner {
    /** Returns when the task has ended, well or badly. */
    void run(Order order, StorageType storage, Proof proof) throws IOException;
  }

  /** Creates a worker that runs as many orders at once as Hadoop's own. */
  public CopyWorker(RebuildContext context, Runner runner, BooleanSupplier nameNodeOrdersRun) {
    this.context = context;
    this.runner = runner;
    this.nameNodeOrdersRun = nameNodeOrdersRun;
    node = context.node();
    ticker = context.connector().ticker();
    local = new LocalBlocks(node, ticker);
    threads = HdfsSettings.rebuildThreads(node.getConf());
  }

  /** Starts an order that is new, and tells how it stands. */
  public synchronized Answer submit(CopyOrder copy) throws IOException {
    Answer known = running.containsValue(copy.id()) ? RUNNING : ended.getIfPresent(copy.id());
    if (known != null) {
      return known;
    }
    if (!context.settings().get().enabled()) {
      throw new IOException("Spoor is switched off on this DataNode");
    }
    Order order = copy.asOrder();
    StorageType storage = StorageType.parseStorageType(copy.storageType());
    // Readers get a wrong block's bytes for as long as it stays, so it waits for no recovery.
    if ((nameNodeOrdersRun.getAsBoolean() && !copy.replace())
        || running.size() >= threads
        || running.containsKey(order.group())) {
      return new Answer(State.BUSY, "");
    }
    context.connector().threads().execute(() -> run(copy, order, storage));
    running.put(order.group(), copy.id());
    return RUNNING;
  }

  private void run(CopyOrder copy, Order order, StorageType storage) {
    Answer answer = new Answer(State.FAILED, "a fault in Spoor; see that DataNode's log");
    try {
      ExtendedBlock block = order.block(copy.original().index());
      rebuild(copy, order, block, storage);
      answer = new Answer(State.DONE, "");
      if (copy.replace()) {
        context.metrics().count(Metric.HEALED_BLOCKS);
      } else {
        context.metrics().count(Metric.DRAINED_BLOCKS);
        context.metrics().add(Metric.DRAINED_BYTES, block.getNumBytes());
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(CopyWorker.class)
          .warn(
              "Spoor leaves block {} of {} to HDFS: {}",
              copy.original().index(),
              order.group(),
              e.toString());
      State state = e instanceof ChecksumProof.Refusal refusal ? refusal.state : State.FAILED;
      if (state == State.DIFFERS
          && order.origin() != Order.Origin.GUESS
          && !context.suspects().contains(order.group(), Suspect.Kind.AT_RISK)) {
        context.suspects().add(order.group(), Suspect.Kind.WRONG);
      }
      answer = new Answer(state, String.valueOf(e.getMessage()));
    } finally {
      context.metrics().add(Metric.DRAIN_FAILURES, answer.state() == State.DONE ? 0 : 1);
      synchronized (this) {
        running.remove(order.group());
        ended.put(copy.id(), answer);
      }
    }
  }

  private void rebuild(CopyOrder copy, Order order, ExtendedBlock block, StorageType storage)
      throws IOException {
    local.checkAbsent(order, -1);
    local.reportDeletions();
    RecordedProof recorded =
        new RecordedProof(copy, copy.replace() ? (piece, last) -> {} : proof(copy, block));
    runner.run(order, storage, recorded);
    if (recorded.failure != null) {
      throw context.suspects().contains(order.group(), Suspect.Kind.AT_RISK)
          ? new ChecksumProof.Refusal(
              State.DIFFERS, "the other blocks of the group contradict each other")
          : recorded.failure;
    }
    local.awaitStored(block);
  }

  /** Deletes a block that the NameNode does not list. It never takes a group's only block here. */
  public synchronized void discard(Discard block) throws IOException {
    local.discard(block);
  }

  private Proof proof(CopyOrder copy, ExtendedBlock block) {
    // The leaving DataNode's disks are busy, so the helpers are opened while it answers.
    FutureTask<ChecksumProof> fetched =
        new FutureTask<>(() -> ChecksumProof.fetch(node, copy.original().node(), block));
    context.connector().threads().execute(fetched);
    return (piece, last) -> {
      try {
        fetched.get().check(piece, last);
      } catch (ExecutionException | InterruptedException e) {
        throw e.getCause() instanceof ChecksumProof.Refusal refusal
            ? refusal
            : new IOException(
                "the leaving DataNode did not give its checksums: " + e.getMessage(), e);
      }
    };
  }

  /**
   * Reports the wrong block as corrupt, just before the last packet of its replacement is written.
   * If that were done earlier, the NameNode would order a rebuild of its own, from blocks that may
   * be wrong. If it were done later, the NameNode would see two replicas, and might delete the new
   * one.
   */
  private void supersede(CopyOrder copy, ExtendedBlock block, long written) throws IOException {
    if (copy.replace()) {
      local.awaitReceived(block, written);
      new ActiveNameNode(node, context.connector().threads(), ticker)
          .reportCorrupt(copy.original().node(), block);
    }
  }

  /**
   * Runs a proof inside Hadoop's task, and keeps its result, since the task only logs a failure.
   */
  private final class RecordedProof implements Proof {
    private final CopyOrder copy;
    private final Proof proof;
    private long seen;
    private @Nullable IOException failure =
        new IOException("the rebuild failed; see the target's log");

    RecordedProof(CopyOrder copy, Proof proof) {
      this.copy = copy;
      this.proof = proof;
    }

    @Override
    public void check(ByteBuffer piece, boolean last) throws IOException {
      try {
        long written = seen;
        seen += piece.remaining();
        proof.check(piece, last);
        if (last) {
          Order order = copy.asOrder();
          local.checkAbsent(order, copy.original().index());
          supersede(copy, order.block(copy.original().index()), written);
          failure = null;
        }
      } catch (IOException e) {
        failure = e;
        throw e;
      }
    }
  }
}
