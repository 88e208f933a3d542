package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.drain.Drain.Reason;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.text.Progress;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.hadoop.thirdparty.com.google.common.cache.Cache;
import org.apache.hadoop.thirdparty.com.google.common.cache.CacheBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Counts what a drain has moved, or a dry run would, and what the latest pass has left. Safe for
 * many threads.
 */
final class DrainTally {
  private static final int MAX_NAMED = 100;
  private static final int MAX_FAILURES = 5;
  private static final int MAX_GIVEN_UP = 200_000;

  private final Map<Reason, Long> left = new EnumMap<>(Reason.class);
  private final Map<String, Map<Long, LocatedGroup>> examples = new TreeMap<>();
  private final Set<String> failures = new TreeSet<>();

  /** The groups in which a rebuild has met what another would meet too. */
  private final Cache<Long, Reason> givenUp =
      CacheBuilder.newBuilder().maximumSize(MAX_GIVEN_UP).build();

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
    if (count > 0 && reason.isFinal()) {
      name(reason.label(), group);
    }
  }

  /** Has the result name a group's file under a label. */
  synchronized void name(String label, LocatedGroup group) {
    Map<Long, LocatedGroup> own = examples.computeIfAbsent(label, none -> new HashMap<>());
    if (own.size() < MAX_NAMED) {
      own.put(group.id(), group);
    }
  }

  synchronized void moved(Move move) {
    blocks++;
    bytes += move.block().getNumBytes();
  }

  synchronized long bytes() {
    return bytes;
  }

  synchronized void count(Move move, MoveOutcome outcome) {
    if (outcome.isMoved()) {
      moved(move);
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
      givenUp.put(move.group().id(), reason);
    } else if (!outcome.words().isEmpty() && failures.size() < MAX_FAILURES) {
      failures.add(outcome.describe());
    }
  }

  /** Returns why the lone blocks of one group should be left to HDFS now, if they should. */
  Optional<Reason> obstacle(List<Move> moves) {
    LocatedGroup group = moves.get(0).group();
    // HDFS copies nothing from a DataNode that it holds decommissioned, and rebuilds instead.
    if (!group.missing().isEmpty()
        || moves.stream().anyMatch(move -> move.holder().isDecommissioned())) {
      return Optional.of(Reason.LOST);
    }
    // HDFS also copies from DataNodes that this drain does not talk to, perhaps onto our target.
    long wanted =
        group.copies().values().stream()
            .filter(copies -> copies.stream().noneMatch(copy -> copy.node().isInService()))
            .count();
    return wanted > moves.size()
        ? Optional.of(Reason.SEVERAL)
        : Optional.ofNullable(givenUp.getIfPresent(group.id()));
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
   * @param forecast that of a dry run, which leaves nothing
   */
  synchronized Drain.Result result(
      String nameService,
      LeavingNodes leaving,
      long remaining,
      Function<LocatedGroup, String> fileName,
      Drain.@Nullable Forecast forecast) {
    Map<String, List<String>> files = new TreeMap<>();
    examples.forEach(
        (label, groups) ->
            files.put(label, groups.values().stream().map(fileName).distinct().sorted().toList()));
    Map<String, Long> reasons = new LinkedHashMap<>();
    for (Reason reason : Reason.values()) {
      reasons.put(reason.label(), remaining <= 0 ? 0 : left.getOrDefault(reason, 0L));
    }
    long explained = reasons.values().stream().mapToLong(count -> count).sum();
    reasons.merge(Reason.FAILED.label(), Math.max(0, remaining - explained), Long::sum);
    return new Drain.Result(
        nameService,
        leaving.names(),
        blocks,
        bytes,
        forecast == null ? reasons : Map.of(),
        List.copyOf(failures),
        files.getOrDefault(Reason.DIFFERS.label(), List.of()),
        files,
        leaving.dead(),
        leaving.notLeaving(),
        remaining < 0,
        forecast);
  }
}
