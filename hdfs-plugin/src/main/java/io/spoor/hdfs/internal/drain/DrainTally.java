package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.drain.Drain.Reason;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.hdfs.internal.walk.RecentBlocks;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;

/** Counts what a drain has moved, and what its latest pass has left. Safe for many threads. */
final class DrainTally {
  private static final int MAX_NAMED = 100;
  private static final int MAX_FAILURES = 5;

  private final Map<Reason, Long> left = new EnumMap<>(Reason.class);
  private final Map<Reason, Map<Long, LocatedGroup>> examples = new EnumMap<>(Reason.class);
  private final Set<String> failures = new TreeSet<>();
  private final RecentBlocks differing = new RecentBlocks();
  private final RecentBlocks unprovable = new RecentBlocks();
  private final Map<String, Long> lone = new HashMap<>();
  private long blocks;
  private long bytes;
  private long blocksBeforePass;
  private long total;
  private long safe;

  synchronized void beginPass() {
    left.clear();
    examples.clear();
    failures.clear();
    blocksBeforePass = blocks;
  }

  synchronized boolean movedInPass() {
    return blocks > blocksBeforePass;
  }

  synchronized void leave(Reason reason, long count) {
    if (count > 0) {
      left.merge(reason, count, Long::sum);
    }
  }

  synchronized void leave(Reason reason, long count, LocatedGroup group) {
    leave(reason, count);
    Map<Long, LocatedGroup> own = examples.computeIfAbsent(reason, none -> new LinkedHashMap<>());
    if (count > 0 && reason.isFinal() && own.size() < MAX_NAMED) {
      own.put(group.id(), group);
    }
  }

  synchronized void count(Move move, MoveOutcome outcome) {
    if (outcome.isMoved()) {
      blocks++;
      bytes += move.block().getNumBytes();
      return;
    }
    Reason reason =
        switch (outcome.reason()) {
          // A wrong guess at the codec differs too, and the next pass tries another.
          case DIFFERS -> move.guessed() ? Reason.FAILED : Reason.DIFFERS;
          case UNPROVABLE -> Reason.NO_CHECKSUMS;
          case TOO_FEW_NODES -> Reason.TOO_FEW_NODES;
          case NO_TARGET -> Reason.NO_TARGET;
          case BUSY -> Reason.BUSY;
          case FAILED, MOVED -> Reason.FAILED;
        };
    leave(reason, 1, move.group());
    if (reason == Reason.DIFFERS || reason == Reason.NO_CHECKSUMS) {
      (reason == Reason.DIFFERS ? differing : unprovable).add(move.group().id());
    } else if (!outcome.words().isEmpty() && failures.size() < MAX_FAILURES) {
      failures.add(outcome.describe());
    }
  }

  /** Returns what an earlier rebuild in this group has met, if another would meet it too. */
  Optional<Reason> givenUp(long group) {
    if (differing.contains(group)) {
      return Optional.of(Reason.DIFFERS);
    }
    return unprovable.contains(group) ? Optional.of(Reason.NO_CHECKSUMS) : Optional.empty();
  }

  synchronized long left(Predicate<Reason> kind) {
    return left.entrySet().stream()
        .filter(entry -> kind.test(entry.getKey()))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  /** Hears how many lone blocks a DataNode has now. */
  synchronized void remaining(String node, long count) {
    lone.put(node, count);
  }

  /** Tells how many blocks are safe, by drain or by HDFS. That figure never falls. */
  synchronized void show(Progress progress) {
    long remaining = lone.values().stream().mapToLong(count -> count).sum();
    total = Math.max(total, Math.max(remaining, blocks));
    safe = Math.max(safe, Math.max(blocks, total - remaining));
    long copying = left.getOrDefault(Reason.COPYING, 0L);
    progress.at(
        (double) safe / (double) Math.max(1, total),
        "%d of %d blocks done, %d of them rebuilt%s"
            .formatted(
                safe, total, blocks, copying == 0 ? "" : "; waiting for HDFS to copy " + copying));
  }

  /**
   * Returns the result of all passes.
   *
   * @param remaining the number of lone blocks that the last one found, or a negative one if it did
   *     not end
   */
  synchronized Drain.Result result(
      String nameService,
      LeavingNodes leaving,
      long remaining,
      Function<LocatedGroup, String> fileName) {
    Map<String, Long> reasons = new LinkedHashMap<>();
    Map<String, List<String>> files = new LinkedHashMap<>();
    for (Reason reason : Reason.values()) {
      reasons.put(reason.label(), remaining <= 0 ? 0 : left.getOrDefault(reason, 0L));
      List<String> names =
          examples.getOrDefault(reason, Map.of()).values().stream()
              .map(fileName)
              .distinct()
              .sorted()
              .toList();
      if (!names.isEmpty()) {
        files.put(reason.label(), names);
      }
    }
    long explained = reasons.values().stream().mapToLong(count -> count).sum();
    reasons.merge(Reason.FAILED.label(), Math.max(0, remaining - explained), Long::sum);
    return new Drain.Result(
        nameService,
        leaving.names(),
        blocks,
        bytes,
        reasons,
        List.copyOf(failures),
        files.getOrDefault(Reason.DIFFERS.label(), List.of()),
        files,
        leaving.dead(),
        leaving.notLeaving(),
        remaining < 0,
        null);
  }
}
