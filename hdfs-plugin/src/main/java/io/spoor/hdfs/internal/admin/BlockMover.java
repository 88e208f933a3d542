package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.admin.DrainTargets.Target;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.wire.CopyOrder;
import io.spoor.hdfs.internal.wire.CopyOrder.State;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.slf4j.LoggerFactory;

/** Has one block rebuilt somewhere, trying other targets as need be. Safe for many threads. */
record BlockMover(NodeClient client, DrainTargets targets) {
  private static final int ATTEMPTS = 3;
  private static final long LEAST_PAUSE = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long LONGEST_PAUSE = TimeUnit.SECONDS.toNanos(2);

  /** No block takes this long, unless its target hangs. */
  private static final long PATIENCE = TimeUnit.MINUTES.toNanos(30);

  /**
   * Returns why a block was left, or nothing if it was rebuilt.
   *
   * @param coming the targets of the group's other blocks; this block's is added
   */
  Optional<Drain.Reason> move(LoneBlock lone, List<DatanodeInfo> coming) throws IOException {
    Set<String> tried = new HashSet<>();
    long began = System.nanoTime();
    int failures = 0;
    while (failures < ATTEMPTS && System.nanoTime() - began < PATIENCE) {
      Optional<Target> found = targets.take(lone, coming, tried);
      if (found.isEmpty()) {
        break;
      }
      Target target = found.get();
      State state = State.BUSY;
      try {
        state = follow(target.node(), lone.order(target.node(), target.storage()), began);
      } catch (IOException e) {
        if (NodeClient.isDenied(e)) {
          throw e;
        }
        LoggerFactory.getLogger(BlockMover.class)
            .info("{} takes no orders: {}", target.node(), e.toString());
        targets.shun(target);
        continue;
      } finally {
        targets.release(target, state == State.DONE ? 0 : lone.block().getNumBytes());
      }
      switch (state) {
        case DONE -> {
          coming.add(target.node());
          return Optional.empty();
        }
        case DIFFERS -> {
          return Optional.of(Drain.Reason.DIFFERS);
        }
        case BUSY -> pause(began);
        default -> {
          tried.add(target.node().getDatanodeUuid());
          failures++;
        }
      }
    }
    return Optional.of(failures == 0 ? Drain.Reason.NO_TARGET : Drain.Reason.FAILED);
  }

  private State follow(DatanodeInfo target, CopyOrder order, long began) throws IOException {
    long sent = System.nanoTime();
    State state = client.rebuild(target, order).state();
    while (state == State.RUNNING && System.nanoTime() - began < PATIENCE) {
      pause(sent);
      state = client.rebuild(target, order).state();
    }
    return state;
  }

  /** The longer something has taken, the less often it is asked about. */
  private static void pause(long since) {
    LockSupport.parkNanos(Math.min(LONGEST_PAUSE, LEAST_PAUSE + (System.nanoTime() - since) / 16));
  }
}
