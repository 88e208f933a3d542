package io.spoor.hdfs.internal.move;

import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.CopyOrder;
import io.spoor.hdfs.internal.ipc.CopyOrder.Answer;
import io.spoor.hdfs.internal.ipc.CopyOrder.State;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.move.MoveOutcome.Reason;
import io.spoor.hdfs.internal.move.Targets.Target;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.thirdparty.com.google.common.collect.Sets;
import org.slf4j.LoggerFactory;

/** Has one block rebuilt somewhere, trying other targets as need be. Safe for many threads. */
public record BlockMover(NodeClient client, Targets targets, Ticker ticker) {
  private static final int ATTEMPTS = 3;
  private static final long LEAST_PAUSE = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long LONGEST_PAUSE = TimeUnit.SECONDS.toNanos(2);

  /** No block takes this long, unless its target hangs. */
  private static final long PATIENCE = TimeUnit.MINUTES.toNanos(30);

  /** Busy targets are waited for only so long, since the group may change meanwhile. */
  private static final long BUSY_PATIENCE = TimeUnit.SECONDS.toNanos(10);

  /** Returns why a move would find no place now, if it would not. It orders nothing. */
  public Optional<MoveOutcome> obstacle(Move move) throws IOException {
    return targets.obstacle(move);
  }

  /**
   * Returns when the block is rebuilt, or no target is left to try.
   *
   * @param coming the targets of the group's other blocks, which the NameNode may not know of yet
   * @param announce hears of each target before it is asked, and may call the move off
   */
  public MoveOutcome move(Move move, List<DatanodeInfo> coming, Predicate<DatanodeInfo> announce)
      throws IOException {
    Set<DatanodeInfo> busy = new HashSet<>();
    Set<DatanodeInfo> failed = new HashSet<>();
    long began = ticker.nanos();
    MoveOutcome last = MoveOutcome.NO_TARGET;
    while (failed.size() < ATTEMPTS && ticker.nanos() - began < PATIENCE) {
      Optional<Target> target = targets.take(move, coming, Sets.union(failed, busy));
      if (target.isEmpty()) {
        if (busy.isEmpty() || ticker.nanos() - began > BUSY_PATIENCE) {
          break;
        }
        busy.clear();
        pause(began);
        continue;
      }
      if (!announce.test(target.get().node())) {
        targets.release(target.get(), move.block().getNumBytes());
        return new MoveOutcome(
            Reason.FAILED, Optional.empty(), "a leaving DataNode stopped answering");
      }
      MoveOutcome outcome = attempt(move, target.get(), began);
      switch (outcome.reason()) {
        case MOVED, DIFFERS, UNPROVABLE, TOO_FEW_NODES -> {
          return outcome;
        }
        case FAILED -> failed.add(target.get().node());
        case BUSY -> busy.add(target.get().node());
        case NO_TARGET -> targets.shun(target.get());
      }
      last = moreTelling(last, outcome);
    }
    return last;
  }

  /** A failed rebuild says more than a busy DataNode, and that more than one out of reach. */
  private static MoveOutcome moreTelling(MoveOutcome earlier, MoveOutcome later) {
    List<Reason> rising = List.of(Reason.NO_TARGET, Reason.BUSY, Reason.FAILED);
    return rising.indexOf(later.reason()) >= rising.indexOf(earlier.reason()) ? later : earlier;
  }

  private MoveOutcome attempt(Move move, Target target, long began) throws IOException {
    Optional<DatanodeInfo> node = Optional.of(target.node());
    long unusedBytes = move.block().getNumBytes();
    try {
      Answer answer = follow(target.node(), move.order(target.node(), target.storage()), began);
      unusedBytes = answer.state() == State.DONE ? 0 : unusedBytes;
      return switch (answer.state()) {
        case DONE -> new MoveOutcome(Reason.MOVED, node, "");
        case BUSY -> new MoveOutcome(Reason.BUSY, node, "");
        case DIFFERS -> new MoveOutcome(Reason.DIFFERS, node, answer.detail());
        case UNPROVABLE -> new MoveOutcome(Reason.UNPROVABLE, node, "");
        case FAILED -> new MoveOutcome(Reason.FAILED, node, answer.detail());
        case RUNNING ->
            new MoveOutcome(Reason.FAILED, node, "it was still running after half an hour");
      };
    } catch (IOException e) {
      if (NodeClient.isDenied(e)) {
        throw e;
      }
      LoggerFactory.getLogger(BlockMover.class)
          .info("{} takes no orders: {}", target.node(), e.toString());
      return new MoveOutcome(Reason.NO_TARGET, node, Failures.describe(e));
    } finally {
      targets.release(target, unusedBytes);
    }
  }

  private Answer follow(DatanodeInfo target, CopyOrder order, long began) throws IOException {
    long sent = ticker.nanos();
    Answer answer = client.rebuild(target, order);
    while (answer.state() == State.RUNNING && ticker.nanos() - began < PATIENCE) {
      pause(sent);
      answer = client.rebuild(target, order);
    }
    return answer;
  }

  /** The longer something has taken, the less often it is asked about. */
  private void pause(long since) {
    ticker.sleep(Math.min(LONGEST_PAUSE, LEAST_PAUSE + (ticker.nanos() - since) / 16));
  }
}
