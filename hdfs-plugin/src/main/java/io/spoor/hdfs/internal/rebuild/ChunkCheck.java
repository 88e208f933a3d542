package io.spoor.hdfs.internal.rebuild;

import io.spoor.codec.kernel.Fingerprint;
import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.wire.CrcShare;
import io.spoor.planner.RepairCase;
import io.spoor.planner.StripeCheck;
import io.spoor.policy.Choice;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells whether a rebuilt chunk and the helpers' own bytes belong to one stripe. */
interface ChunkCheck {
  /** Passes every chunk. */
  ChunkCheck NONE = chunk -> true;

  boolean passes(Flow.Chunk chunk);

  /** Returns what each helper must send in place of fingerprints, if anything. */
  default Map<Integer, CrcShare> shares() {
    return Map.of();
  }

  /** Returns the spare whose stored checksums the chunks are held to, if they are. */
  default Optional<Integer> spare() {
    return Optional.empty();
  }

  /** Returns the check for helpers that all read their blocks, and send fingerprints. */
  static ChunkCheck byFingerprints(Choice choice, Fingerprint fingerprint) {
    RepairCase repair = choice.plan().repair();
    StripeCheck check =
        new StripeCheck(
            repair.reedSolomon(),
            Stream.concat(choice.route().helpers().stream(), repair.lost().stream()).toList(),
            repair.zeros());
    return chunk -> {
      long[] prints = chunk.prints().values();
      for (int i = 0; i < repair.lost().size(); i++) {
        prints[repair.lost().get(i)] = fingerprint.of(chunk.outputs().get(i), chunk.length());
      }
      return check.holds(prints);
    };
  }
}
