package io.spoor.hdfs.internal.salvage;

import io.spoor.hdfs.internal.evidence.Hypothesis;
import io.spoor.hdfs.internal.evidence.Witness;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * One copy of a block as it was weighed, a cell at a time. If its DataNode fails it asks again,
 * with fresh locations and tokens. If that fails too, it works the cells out from copies that agree
 * with it.
 */
final class LastingCopy {
  private final GroupEvidence evidence;
  private final Witness witness;
  private final List<Hypothesis> known;
  private final Map<Witness, LastingCopy> parts = new HashMap<>();
  private @Nullable InputStream direct;
  private @Nullable Hypothesis derived;
  private long position;

  /** The latest cell. Beyond its end a block counts as zeros. */
  final byte[] cell;

  /** The known hypotheses may tell which copies agree. It connects when it is first read. */
  LastingCopy(GroupEvidence evidence, Witness witness, List<Hypothesis> known, long position) {
    this.evidence = evidence;
    this.witness = witness;
    this.known = known;
    this.position = position;
    cell = new byte[evidence.group().policy().getCellSize()];
  }

  /** Reads the next cell, and returns how much of that is stored. */
  int next() throws IOException {
    long left = evidence.group().length(witness.index()) - position;
    int stored = (int) Math.max(0, Math.min(cell.length, left));
    if (stored > 0 && derived == null) {
      readOrGiveUp(stored);
    }
    if (stored > 0 && derived != null) {
      for (LastingCopy part : parts.values()) {
        part.next();
      }
      derived.combine(
          witness.index(), other -> Objects.requireNonNull(parts.get(other)).cell, 0, cell);
    }
    Arrays.fill(cell, stored, cell.length, (byte) 0);
    position += cell.length;
    return stored;
  }

  private void readOrGiveUp(int length) throws IOException {
    try {
      read(length, false);
    } catch (IOException first) {
      try {
        read(length, true);
      } catch (IOException e) {
        close();
        derived = evidence.without(witness, known).orElseThrow(() -> e);
        derived
            .basis()
            .forEach(other -> parts.put(other, new LastingCopy(evidence, other, known, position)));
      }
    }
  }

  private void read(int length, boolean afresh) throws IOException {
    if (direct == null || afresh) {
      close();
      direct = evidence.open(witness, afresh);
      IOUtils.skipFully(direct, position);
    }
    IOUtils.readFully(direct, cell, 0, length);
  }

  void close() {
    IOUtils.closeStream(direct);
    direct = null;
    parts.values().forEach(LastingCopy::close);
  }
}
