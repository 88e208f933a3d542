package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.RecentBlocks;
import io.spoor.hdfs.internal.drain.Drain.Reason;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.text.Figures;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicLong;

/** Counts what a drain has moved, and what its latest pass has left. Safe for many threads. */
final class DrainTally {
  private static final int MAX_SUSPECTS = 100;
  private static final int MAX_FAILURES = 5;

  private final AtomicLong blocks = new AtomicLong();
  private final AtomicLong bytes = new AtomicLong();
  private final Map<Reason, Long> left = new ConcurrentHashMap<>();
  private final Set<String> failures = new ConcurrentSkipListSet<>();
  private final Set<String> suspects = new ConcurrentSkipListSet<>();
  private final RecentBlocks differing = new RecentBlocks();
  private long blocksBeforePass;

  void beginPass() {
    left.clear();
    failures.clear();
    blocksBeforePass = blocks.get();
  }

  boolean movedInPass() {
    return blocks.get() > blocksBeforePass;
  }

  void leave(Reason reason, int count) {
    left.merge(reason, (long) count, Long::sum);
  }

  void count(Move move, MoveOutcome outcome) {
    switch (outcome.reason()) {
      case MOVED -> {
        blocks.incrementAndGet();
        bytes.addAndGet(move.block().getNumBytes());
      }
      case DIFFERS -> {
        leave(Reason.DIFFERS, 1);
        if (differing.add(move.group().id()) && suspects.size() < MAX_SUSPECTS) {
          suspects.add(move.group().file());
        }
      }
      case NO_TARGET, BUSY, FAILED -> {
        leave(outcome.reason() == MoveOutcome.Reason.FAILED ? Reason.FAILED : Reason.NO_TARGET, 1);
        if (outcome.node().isPresent() && failures.size() < MAX_FAILURES) {
          failures.add(outcome.describe());
        }
      }
    }
  }

  /** Tells whether a rebuild in this group has differed from its original. */
  boolean differs(long group) {
    return differing.contains(group);
  }

  String describe() {
    return blocks.get() + " blocks rebuilt, " + Figures.size(bytes.get());
  }

  /** Returns the result of all passes, given the number of lone blocks that the last one found. */
  Drain.Result result(String nameService, List<String> leaving, List<String> dead, long remaining) {
    Map<String, Long> reasons = new LinkedHashMap<>();
    for (Reason reason : Reason.values()) {
      reasons.put(reason.label(), remaining == 0 ? 0 : left.getOrDefault(reason, 0L));
    }
    long explained = reasons.values().stream().mapToLong(count -> count).sum();
    reasons.merge(Reason.FAILED.label(), Math.max(0, remaining - explained), Long::sum);
    return new Drain.Result(
        nameService,
        leaving,
        blocks.get(),
        bytes.get(),
        reasons,
        List.copyOf(failures),
        List.copyOf(suspects),
        dead,
        null);
  }
}
