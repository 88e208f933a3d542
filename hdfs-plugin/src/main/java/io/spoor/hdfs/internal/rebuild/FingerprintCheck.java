package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.planner.ErrorLocator;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.policy.Choice;
import java.util.List;
import java.util.stream.Stream;

/** Checks rebuilt chunks against helpers that all read their blocks, and send fingerprints. */
final class FingerprintCheck {
  private final RepairCase repair;
  private final List<Integer> known;
  private final ErrorLocator check;
  private final Fingerprint fingerprint;

  FingerprintCheck(Choice choice, Fingerprint fingerprint) {
    this.fingerprint = fingerprint;
    repair = choice.plan().repair();
    known = Stream.concat(choice.route().helpers().stream(), repair.lost().stream()).toList();
    check = ErrorLocator.of(repair.reedSolomon(), known, repair.zeros());
  }

  ChunkCheck judge(Flow.Chunk chunk) {
    long[] prints = chunk.prints().values();
    for (int i = 0; i < repair.lost().size(); i++) {
      prints[repair.lost().get(i)] = fingerprint.of(chunk.outputs().get(i), chunk.length());
    }
    return check.agree(prints)
        ? ChunkCheck.ofAgreeing(repair.code().dimension(), known, index -> prints[index] == 0)
        : ChunkCheck.DISAGREES;
  }
}
