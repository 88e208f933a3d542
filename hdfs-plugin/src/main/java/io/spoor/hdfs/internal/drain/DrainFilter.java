package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.drain.Drain.Reason;
import io.spoor.hdfs.internal.move.Move;
import java.util.List;
import java.util.Optional;

/** Decides which groups are left to HDFS. */
record DrainFilter(DrainTally tally) {
  /** Returns why the lone blocks of one group should not be moved now, if they should not. */
  Optional<Reason> obstacle(List<Move> lone) {
    LocatedGroup group = lone.get(0).group();
    // HDFS copies nothing from a DataNode that it holds decommissioned, and rebuilds instead.
    if (!group.missing().isEmpty()
        || lone.stream().anyMatch(move -> move.holder().isDecommissioned())) {
      return Optional.of(Reason.LOST);
    }
    // HDFS also copies from DataNodes that this drain does not talk to, perhaps onto our target.
    long wanted =
        group.copies().values().stream()
            .filter(copies -> copies.stream().noneMatch(copy -> copy.node().isInService()))
            .count();
    return wanted > lone.size() ? Optional.of(Reason.SEVERAL) : tally.givenUp(group.id());
  }
}
