package io.spoor.hdfs.internal.rebuild;

import io.spoor.codec.Field;
import io.spoor.codec.Matrix;
import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.wire.ChunkDigest;
import io.spoor.hdfs.internal.wire.CrcShare;
import io.spoor.planner.RepairCase;
import io.spoor.policy.Choice;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.util.DataChecksum;

/**
 * Checks k sources and the blocks rebuilt from them against a spare's stored checksums.
 *
 * <p>The spare is a sum of multiples of the sources, and so is each rebuilt block. So the spare,
 * the rebuilt blocks and the right multiples of the sources add up to zero, and each party sends
 * the CRC of its term. A wrong source upsets the sum as it would the spare, which in an MDS code
 * depends on every source. A wrongly computed block upsets it directly.
 */
final class ChecksumCheck implements ChunkCheck {
  private final Map<Integer, CrcShare> shares = new HashMap<>();
  private final List<ChunkDigest> outputs = new ArrayList<>();
  private final ChunkDigest zeros;
  private final int spare;
  private int zerosLength;
  private long zerosCrc;

  ChecksumCheck(Choice choice, DataChecksum.Type type, int chunk) {
    RepairCase repair = choice.plan().repair();
    List<Integer> sources = choice.readers();
    spare = choice.route().helpers().get(sources.size());
    Matrix recovery =
        repair
            .reedSolomon()
            .recovery(
                Stream.concat(sources.stream(), repair.zeros().stream()).mapToInt(i -> i).toArray(),
                Stream.concat(Stream.of(spare), repair.lost().stream()).mapToInt(i -> i).toArray());
    // The spare and the rebuilt blocks have the factors 1, 2, 3..., so that like errors do not
    // cancel.
    shares.put(spare, new CrcShare(type, 1));
    for (int column = 1; column < recovery.columns(); column++) {
      outputs.add(new CrcShare(type, column + 1).digest(chunk));
    }
    for (int row = 0; row < sources.size(); row++) {
      int factor = 0;
      for (int column = 0; column < recovery.columns(); column++) {
        factor ^= Field.GF256.multiply(column + 1, recovery.get(row, column));
      }
      shares.put(sources.get(row), new CrcShare(type, factor));
    }
    zeros = new CrcShare(type, 0).digest(chunk);
  }

  @Override
  public Map<Integer, CrcShare> shares() {
    return shares;
  }

  @Override
  public Optional<Integer> spare() {
    return Optional.of(spare);
  }

  @Override
  public boolean passes(Flow.Chunk chunk) {
    long sum = 0;
    for (int helper : shares.keySet()) {
      sum ^= chunk.prints().values()[helper];
    }
    for (int i = 0; i < outputs.size(); i++) {
      sum ^= outputs.get(i).of(chunk.outputs().get(i), chunk.length());
    }
    // Each CRC holds that of as many zeros, and those cancel in pairs.
    return sum == ((shares.size() + outputs.size()) % 2 == 0 ? 0 : crcOfZeros(chunk));
  }

  private long crcOfZeros(Flow.Chunk chunk) {
    if (zerosLength != chunk.length()) {
      zerosLength = chunk.length();
      zerosCrc = zeros.of(chunk.outputs().get(0), zerosLength);
    }
    return zerosCrc;
  }
}
