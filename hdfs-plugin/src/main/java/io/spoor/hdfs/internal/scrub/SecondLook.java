package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.Finding.State;
import io.spoor.hdfs.internal.damage.FingerprintPool;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import java.io.IOException;
import java.util.Optional;

/**
 * Looks again at a group that was not whole. A block may have moved, a token expired, or a report
 * have been on its way.
 */
final class SecondLook {

  private final BlockGroupWalker walker;
  private final FingerprintPool pool;
  private final Absences absences;
  private final long heartbeatNanos;

  SecondLook(ClusterClient cluster, BlockGroupWalker walker, FingerprintPool pool) {

    this.walker = walker;
    this.pool = pool;
    absences = new Absences(cluster);
    heartbeatNanos = cluster.heartbeat().toNanos();
  }

  /**
   * Returns how long after the first look the second may come. A block report takes a heartbeat.
   */
  long delayNanos(LocatedGroup group) {
    return group.missing().isEmpty() ? 0 : heartbeatNanos;
  }

  /** Returns the check that counts, or nothing if the file has gone. */
  Optional<GroupCheck> at(GroupCheck first) throws IOException {
    if (!first.has(State.UNCHECKED) && !first.has(State.MISSING)) {
      return Optional.of(first);
    }
    // The cause is asked for first, since it may end between the two questions.
    Optional<String> cause =
        first.has(State.MISSING) ? absences.cause(first.group()) : Optional.empty();

    Optional<LocatedGroup> now = walker.again(first.group());
    if (now.isEmpty()) {
      return Optional.empty();
    }
    GroupCheck second = first.completed(pool, now.get()).join();
    if (first.has(State.WRONG) && !second.has(State.WRONG)) {
      // A damaged replica has been reported by now, and the NameNode no longer lists it.
      return Optional.of(first);
    }
    if (second.has(State.MISSING) && cause.isEmpty()) {
      cause = absences.cause(now.get());
    }
    return Optional.of(cause.map(second::excusing).orElse(second));
  }
}
