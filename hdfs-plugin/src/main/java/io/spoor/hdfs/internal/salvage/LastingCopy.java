package io.spoor.hdfs.internal.salvage;

import io.spoor.hdfs.internal.damage.BulkInput;
import io.spoor.hdfs.internal.evidence.Hypothesis;
import io.spoor.hdfs.internal.evidence.Witness;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;

/**
 * The bytes of one copy of a block, as they were weighed. If its DataNode fails it asks again, with
 * fresh locations and tokens. If that fails too, it works them out from copies that agree with it.
 */
final class LastingCopy extends BulkInput {
  private final GroupEvidence evidence;
  private final Witness witness;
  private final List<Hypothesis> readings;
  private final List<LastingCopy> parts = new ArrayList<>();
  private Optional<InputStream> direct = Optional.empty();
  private Optional<Hypothesis> derived = Optional.empty();
  private long position;

  /** The readings are those that may tell which copies agree. It connects when it is first read. */
  LastingCopy(GroupEvidence evidence, Witness witness, List<Hypothesis> readings, long position) {
    this.evidence = evidence;
    this.witness = witness;
    this.readings = readings;
    this.position = position;
  }

  /** Beyond its end a block counts as zeros. */
  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int stored =
        (int) Math.max(0, Math.min(length, evidence.group().length(witness.index()) - position));
    if (stored > 0 && derived.isEmpty()) {
      readOrDerive(bytes, offset, stored);
    }
    if (stored > 0 && derived.isPresent()) {
      combine(derived.get(), bytes, offset, stored);
    }
    Arrays.fill(bytes, offset + stored, offset + length, (byte) 0);
    position += length;
    return length;
  }

  private void readOrDerive(byte[] bytes, int offset, int length) throws IOException {
    for (int attempt = 0; ; attempt++) {
      try {
        if (direct.isEmpty()) {
          direct = Optional.of(evidence.open(witness, attempt > 0));
          IOUtils.skipFully(direct.get(), position);
        }
        IOUtils.readFully(direct.get(), bytes, offset, length);
        return;
      } catch (IOException e) {
        close();
        if (attempt > 0) {
          derived = Optional.of(evidence.without(witness, readings).orElseThrow(() -> e));
          derived
              .get()
              .basis()
              .forEach(other -> parts.add(new LastingCopy(evidence, other, readings, position)));
          return;
        }
      }
    }
  }

  private void combine(Hypothesis reading, byte[] bytes, int offset, int length)
      throws IOException {
    byte[] part = new byte[length];
    Arrays.fill(bytes, offset, offset + length, (byte) 0);
    for (int row = 0; row < parts.size(); row++) {
      IOUtils.readFully(parts.get(row), part, 0, length);
      byte[] times = GF256.gfMulTab()[reading.weights().get(row, witness.index())];
      for (int i = 0; i < length; i++) {
        bytes[offset + i] ^= times[part[i] & 0xFF];
      }
    }
  }

  @Override
  public void close() {
    direct.ifPresent(IOUtils::closeStream);
    direct = Optional.empty();
    parts.forEach(LastingCopy::close);
  }
}
