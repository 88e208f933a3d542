package io.spoor.hdfs.internal.salvage;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.BulkInput;
import io.spoor.hdfs.internal.evidence.Hypothesis;
import io.spoor.hdfs.internal.evidence.Witness;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.zip.CRC32;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;

/**
 * The data of one group by one choice, a stripe at a time. It notes where that differs from an
 * ordinary read.
 */
final class GroupStream extends BulkInput {
  private final GroupEvidence evidence;
  private final LocatedGroup group;
  private final GroupReading choice;
  private Optional<Hypothesis> ordinary;
  private final Set<Witness> needed = new HashSet<>();
  private final ByteRanges differences;
  private final int cell;
  private final Map<Witness, InputStream> sources = new HashMap<>();
  private final Map<Witness, byte[]> cells = new HashMap<>();
  private final Map<Witness, CRC32> sums = new HashMap<>();
  private final byte[] ours;
  private final byte[] theirs;

  /** The bytes of the group that have been handed out, and that have been worked out. */
  private long position;

  private long ready;

  GroupStream(GroupEvidence evidence, GroupReading choice, ByteRanges differences) {
    this.evidence = evidence;
    this.choice = choice;
    this.differences = differences;
    group = evidence.group();
    ordinary = evidence.ordinary();
    cell = group.policy().getCellSize();
    ours = new byte[evidence.chunk()];
    theirs = new byte[evidence.chunk()];
    List<Hypothesis> readings =
        new ArrayList<>(
            choice.readings().apply(0).chunks().mapToObj(choice.readings()).distinct().toList());
    readings.forEach(reading -> needed.addAll(reading.basis()));
    ordinary.ifPresent(readings::add);
    readings.stream()
        .flatMap(reading -> reading.basis().stream())
        .distinct()
        .forEach(
            witness -> {
              cells.put(witness, new byte[cell]);
              sources.put(witness, new LastingCopy(evidence, witness, readings, 0));
            });
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (position == group.located().getBlockSize()) {
      return -1;
    }
    if (position == ready) {
      nextChunk();
    }
    int count = (int) Math.min(length, ready - position);
    System.arraycopy(ours, (int) (position % ours.length), bytes, offset, count);
    position += count;
    return count;
  }

  private void nextChunk() throws IOException {
    long stripe = position / cell / group.policy().getNumDataUnits();
    int index = (int) (position / cell % group.policy().getNumDataUnits());
    int from = (int) (position % cell);
    if (index == 0 && from == 0) {
      readStripe(stripe);
    }
    int length = (int) Math.min(ours.length, group.located().getBlockSize() - position);
    combine(
        choice.readings().apply((int) ((stripe * cell + from) / ours.length)), index, from, ours);
    long inFile = group.located().getStartOffset() + position;
    if (ordinary.isPresent()) {
      combine(ordinary.get(), index, from, theirs);
      differences.compare(inFile, ours, theirs, length);
    } else {
      differences.add(inFile, inFile + length);
    }
    ready = position + length;
  }

  private void readStripe(long stripe) throws IOException {
    for (Map.Entry<Witness, byte[]> own : cells.entrySet()) {
      try {
        if (ordinary.isPresent() || needed.contains(own.getKey())) {
          readCell(own, stripe);
        }
      } catch (IOException e) {
        if (needed.contains(own.getKey())) {
          throw e;
        }
        // The copy served only the comparison, so from here on every byte counts as different.
        ordinary = Optional.empty();
      }
    }
  }

  private void readCell(Map.Entry<Witness, byte[]> own, long stripe) throws IOException {
    long left = group.length(own.getKey().index()) - stripe * cell;
    int length = (int) Math.max(0, Math.min(cell, left));
    IOUtils.readFully(Objects.requireNonNull(sources.get(own.getKey())), own.getValue(), 0, length);
    Arrays.fill(own.getValue(), length, cell, (byte) 0);
    CRC32 sum = sums.computeIfAbsent(own.getKey(), witness -> new CRC32());
    sum.update(own.getValue(), 0, length);
    if (left <= cell) {
      evidence.checkUnchanged(own.getKey(), sum.getValue());
    }
  }

  /** Works out a chunk of a data block from the same chunk of the trusted blocks. */
  private void combine(Hypothesis reading, int index, int from, byte[] into) {
    Arrays.fill(into, (byte) 0);
    for (int row = 0; row < reading.basis().size(); row++) {
      int weight = reading.weights().get(row, index);
      if (weight != 0) {
        byte[] source = Objects.requireNonNull(cells.get(reading.basis().get(row)));
        byte[] times = GF256.gfMulTab()[weight];
        for (int i = 0; i < into.length; i++) {
          into[i] ^= times[source[from + i] & 0xFF];
        }
      }
    }
  }

  @Override
  public void close() {
    sources.values().forEach(IOUtils::closeStream);
  }
}
