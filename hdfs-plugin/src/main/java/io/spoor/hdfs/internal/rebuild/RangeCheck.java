package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.wire.CrcShare;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.policy.Choice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.util.DataChecksum;

/**
 * Holds each chunk of one leg to every live block of the group. If all of those read their blocks,
 * they send fingerprints. Otherwise the check is by CRCs, which a spare has stored.
 */
final class RangeCheck {
  private final Choice choice;
  private final List<Holder> outside;
  private final StoredCrcs stored;
  private final DataChecksum.Type type;
  private final Optional<ChecksumCheck> byChecksums;
  private final Optional<FingerprintCheck> byFingerprints;

  /**
   * Chooses the check.
   *
   * @param outside the live spares that cannot take part in the flow
   */
  RangeCheck(
      Choice choice, Span span, List<Holder> outside, StoredCrcs stored, DataChecksum.Type type) {
    this.choice = choice;
    this.stored = stored;
    this.type = type;
    boolean shares = span.fingerprints() && (choice.byChecksums() || !outside.isEmpty());
    this.outside = shares ? outside : List.of();
    byChecksums = shares ? Optional.of(checksumCheck(span.chunk())) : Optional.empty();
    byFingerprints =
        shares
            ? Optional.empty()
            : span.fingerprint().map(print -> new FingerprintCheck(choice, print));
  }

  private ChecksumCheck checksumCheck(int chunk) {
    RepairCase repair = choice.plan().repair();
    List<Integer> helpers = choice.route().helpers();
    List<Integer> spares = new ArrayList<>(helpers.subList(repair.needed(), helpers.size()));
    outside.forEach(holder -> spares.add(holder.index()));
    // Those that send none of the bits come last on a route, and one of them must come first here.
    Collections.reverse(spares);
    return new ChecksumCheck(
        repair.reedSolomon(),
        helpers.subList(0, repair.needed()),
        repair.zeros(),
        spares,
        repair.lost(),
        type,
        chunk);
  }

  /** Returns what each helper must send in place of fingerprints, if anything. */
  Map<Integer, List<CrcShare>> shares() {
    return byChecksums.map(ChecksumCheck::shares).orElse(Map.of());
  }

  /** Tells whether a chunk that passes has been held to a spare. */
  boolean hasSpare() {
    return byChecksums.isPresent() || (byFingerprints.isPresent() && choice.hasSpare());
  }

  /** Returns the spares that vouch by their stored checksums, without reading their blocks. */
  List<Integer> unread() {
    return shares().keySet().stream().filter(index -> !choice.readers().contains(index)).toList();
  }

  /** Judges a chunk. Returns nothing if a spare outside the flow has stopped answering. */
  Optional<ChunkCheck> judge(Flow.Chunk chunk) {
    if (byChecksums.isEmpty()) {
      return Optional.of(byFingerprints.map(check -> check.judge(chunk)).orElse(ChunkCheck.AGREES));
    }
    Map<Integer, Long> crcs = stored.of(outside, type, chunk.offset(), chunk.length());
    return crcs.size() < outside.size()
        ? Optional.empty()
        : Optional.of(
            byChecksums
                .get()
                .judge(
                    index ->
                        crcs.containsKey(index)
                            ? new long[] {crcs.getOrDefault(index, 0L)}
                            : chunk.prints().of(index),
                    chunk.outputs(),
                    chunk.length()));
  }

  /** Asks the spares outside the flow for the first chunk. Returns false if one does not answer. */
  boolean reachesAll(Span span) {
    return stored.of(outside, type, span.offset(), span.lengthOf(0)).size() == outside.size();
  }
}
