package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.drain.Drain.Reason;
import io.spoor.hdfs.internal.move.Move;
import java.util.List;
import java.util.Optional;

/** Decides which groups are left to HDFS. */
record DrainFilter(LeavingNodes leaving, DrainTally tally) {
  /**
   * Returns why the lone blocks of one group should not be moved now, if they should not.
   *
   * @param open whether the group is still being written
   * @param firstPass whether another pass is sure to follow, so that HDFS's copies get their chance
   */
  Optional<Reason> obstacle(List<Move> lone, boolean open, boolean firstPass) {
    LocatedGroup group = lone.get(0).group();
    if (open) {
      return Optional.of(Reason.OPEN);
    }
    if (!group.missing().isEmpty()) {
      return Optional.of(Reason.LOST);
    }
    if (tally.differs(group.id())) {
      return Optional.of(Reason.DIFFERS);
    }
    // With several, a copy that is on its way could land beside a block of ours.
    boolean yields = firstPass || lone.size() > 1;
    return yields && lone.stream().anyMatch(move -> leaving.isCopying(move.holder(), move.block()))
        ? Optional.of(Reason.COPYING)
        : Optional.empty();
  }
}
