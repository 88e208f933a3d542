package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.drain.Drain.Reason;
import io.spoor.hdfs.internal.ipc.Claim;
import io.spoor.hdfs.internal.ipc.Claim.Step;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.move.Move;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.thirdparty.com.google.common.cache.Cache;
import org.apache.hadoop.util.Daemon;
import org.slf4j.LoggerFactory;

/**
 * Agrees with the leaving DataNodes which blocks drain rebuilds, and which they copy. Safe for many
 * threads.
 */
final class Handover implements AutoCloseable {
  private static final Duration SILENT = Duration.ofSeconds(20);

  private static final Claim KEEP = new Claim(Step.KEEP, "", 0, "");

  private final NodeClient client;
  private final LeavingNodes leaving;

  private final ScheduledExecutorService beats =
      Executors.newScheduledThreadPool(4, new Daemon.DaemonFactory());

  /** The DataNodes that have lately failed to answer a claim. They may lack the plugin. */
  private final Cache<DatanodeInfo, Boolean> silent;

  /**
   * How a group's lone blocks are shared out.
   *
   * @param ours those that drain is to rebuild
   * @param coming the DataNodes that HDFS is copying the others to
   * @param left why those others are HDFS's
   */
  record Share(List<Move> ours, List<DatanodeInfo> coming, Reason left) {}

  Handover(NodeClient client, LeavingNodes leaving, Ticker ticker) {
    this.client = client;
    this.leaving = leaving;
    silent = ticker.cache().expireAfterWrite(SILENT).build();
  }

  /** Tells the leaving DataNodes, from now until it is closed, that a drain is running. */
  @SuppressWarnings("FutureReturnValueIgnored") // Each runs until the executor is shut down.
  void begin() {
    for (DatanodeInfo node : leaving.leaving()) {
      beats.scheduleWithFixedDelay(
          () -> tell(leaving.node(node.getDatanodeUuid()).orElse(node), KEEP),
          0,
          2,
          TimeUnit.SECONDS);
    }
  }

  /**
   * Claims what it can of a group's lone blocks.
   *
   * @param over whether to take blocks that a leaving DataNode has been told to copy
   */
  Share claim(List<Move> lone, boolean over) {
    List<Move> ours = new ArrayList<>();
    List<DatanodeInfo> coming = new ArrayList<>();
    for (Move move : lone) {
      Optional<Claim.Answer> answer =
          isSilent(move.holder())
              ? Optional.empty()
              : tell(move.holder(), claimOn(move, over ? Step.TAKE_OVER : Step.TAKE, ""));
      if (answer.isEmpty()) {
        ours.forEach(claimed -> settle(claimed, false));
        // Nothing then keeps a queued copy of one block from landing beside the rebuild of another.
        return new Share(lone.size() > 1 ? List.of() : lone, List.of(), Reason.SEVERAL);
      }
      if (answer.get().granted()) {
        ours.add(move);
      } else {
        leaving.node(answer.get().target()).ifPresent(coming::add);
      }
    }
    return new Share(ours, coming, Reason.COPYING);
  }

  /**
   * Warns the holders of a group's other lone blocks off a target, and tells whether all heard it.
   */
  boolean announce(Move move, List<Move> lone, DatanodeInfo target) {
    Claim claim = claimOn(move, Step.AIM, target.getDatanodeUuid());
    return lone.stream()
        .filter(other -> other.index() != move.index())
        .allMatch(other -> tell(other.holder(), claim).isPresent());
  }

  /** Ends the claim on a block. */
  void settle(Move move, boolean rebuilt) {
    if (!isSilent(move.holder())) {
      tell(move.holder(), claimOn(move, rebuilt ? Step.DONE : Step.RELEASE, ""));
    }
  }

  /**
   * Lets the leaving DataNodes copy at will again. Without this they wait some seconds for that.
   */
  void end() {
    close();
    leaving.leaving().stream()
        .filter(node -> !isSilent(node))
        .forEach(node -> tell(node, new Claim(Step.END, "", 0, "")));
  }

  private boolean isSilent(DatanodeInfo node) {
    return silent.getIfPresent(node) != null;
  }

  private static Claim claimOn(Move move, Step step, String target) {
    return new Claim(step, move.block().getBlockPoolId(), move.block().getBlockId(), target);
  }

  private Optional<Claim.Answer> tell(DatanodeInfo node, Claim claim) {
    try {
      Claim.Answer answer = client.claim(node, claim);
      silent.invalidate(node);
      return Optional.of(answer);
    } catch (IOException e) {
      LoggerFactory.getLogger(Handover.class).info("{} takes no claims: {}", node, e.toString());
      silent.put(node, true);
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    beats.shutdownNow();
  }
}
