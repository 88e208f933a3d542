package io.spoor.hdfs.internal.salvage;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.BulkInput;
import io.spoor.hdfs.internal.evidence.Hypothesis;
import io.spoor.hdfs.internal.evidence.Witness;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.zip.CRC32;

/**
 * The data of one group by one reading, a stripe at a time. It notes where that differs from an
 * ordinary read.
 */
final class GroupStream extends BulkInput {
  private final GroupEvidence evidence;
  private final LocatedGroup group;
  private final GroupReading reading;
  private Optional<Hypothesis> ordinary;
  private final Set<Witness> needed = new HashSet<>();
  private final ByteRanges differences;
  private final int cell;
  private final Map<Witness, LastingCopy> copies = new HashMap<>();
  private final Map<Witness, CRC32> sums = new HashMap<>();
  private final byte[] ours;
  private final byte[] theirs;

  /** The bytes of the group that have been handed out, and that have been worked out. */
  private long position;

  private long ready;

  GroupStream(GroupEvidence evidence, GroupReading reading, ByteRanges differences) {
    this.evidence = evidence;
    this.reading = reading;
    this.differences = differences;
    group = evidence.group();
    ordinary = evidence.ordinary();
    cell = group.policy().getCellSize();
    ours = new byte[evidence.chunk()];
    theirs = new byte[evidence.chunk()];
    IntStream chunks = reading.hypotheses().apply(0).chunks();
    List<Hypothesis> known =
        new ArrayList<>(chunks.mapToObj(reading.hypotheses()).distinct().toList());
    known.forEach(hypothesis -> needed.addAll(hypothesis.basis()));
    ordinary.ifPresent(known::add);
    for (Hypothesis hypothesis : known) {
      for (Witness witness : hypothesis.basis()) {
        copies.computeIfAbsent(witness, first -> new LastingCopy(evidence, witness, known, 0));
      }
    }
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
    Function<Witness, byte[]> cells = witness -> Objects.requireNonNull(copies.get(witness)).cell;
    int chunk = (int) ((stripe * cell + from) / ours.length);
    reading.hypotheses().apply(chunk).combine(index, cells, from, ours);
    long inFile = group.located().getStartOffset() + position;
    if (ordinary.isPresent()) {
      ordinary.get().combine(index, cells, from, theirs);
      differences.compare(inFile, ours, theirs, length);
    } else {
      differences.add(inFile, inFile + length);
    }
    ready = position + length;
  }

  private void readStripe(long stripe) throws IOException {
    for (Map.Entry<Witness, LastingCopy> own : copies.entrySet()) {
      try {
        if (ordinary.isPresent() || needed.contains(own.getKey())) {
          readCell(own.getKey(), own.getValue(), stripe);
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

  private void readCell(Witness witness, LastingCopy copy, long stripe) throws IOException {
    CRC32 sum = sums.computeIfAbsent(witness, first -> new CRC32());
    sum.update(copy.cell, 0, copy.next());
    if ((stripe + 1) * cell >= group.length(witness.index())) {
      evidence.checkUnchanged(witness, sum.getValue());
    }
  }

  @Override
  public void close() {
    copies.values().forEach(LastingCopy::close);
  }
}
