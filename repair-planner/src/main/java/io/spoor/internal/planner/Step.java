package io.spoor.internal.planner;

import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.codec.kernel.Transform;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * What one party does with one chunk: it applies bit matrices to its inputs, and passes the result
 * to one other party.
 *
 * @param output where the result goes, and its size
 * @param matrices for each output stream, the matrix of each input stream, feed by feed
 * @param height the longest chain of helpers that feeds this step; 0 if it reads its own block only
 */
public record Step(List<Feed> inputs, Feed output, List<List<BitMatrix>> matrices, int height) {
  /** As an input, the party's own block. */
  public static final int OWN_BLOCK = -2;

  /** The party at which every chunk ends. */
  public static final int REBUILDER = -1;

  /**
   * Streams that travel together.
   *
   * @param party the other end: a helper's position, {@link #OWN_BLOCK} or {@link #REBUILDER}
   * @param bits what each stream holds for a byte position
   */
  public record Feed(int party, int streams, int bits) {
    /** The whole of the party's own block. */
    public static final Feed OWN = new Feed(OWN_BLOCK, 1, 8);

    /** Checks the ranges. */
    public Feed {
      if (party < OWN_BLOCK || streams < 0 || bits < 0 || bits > 8) {
        throw new IllegalArgumentException(
            "no feed has party " + party + " and " + streams + " streams of " + bits + " bits");
      }
    }

    /** Returns the bits of all streams for one byte position. */
    public int totalBits() {
      return streams * bits;
    }
  }

  /** Checks that there is one matrix for each pair of streams. */
  public Step {
    inputs = List.copyOf(inputs);
    matrices = matrices.stream().map(List::copyOf).toList();
    int width = 0;
    Set<Integer> parties = new HashSet<>();
    for (Feed feed : inputs) {
      width += feed.streams();
      parties.add(feed.party());
    }
    boolean fits = matrices.size() == output.streams() && parties.size() == inputs.size();
    for (List<BitMatrix> row : matrices) {
      fits &= row.size() == width;
    }
    if (!fits) {
      throw new IllegalArgumentException(
          "a step needs distinct inputs, and a matrix for each input stream and output stream");
    }
  }

  /** Returns the kernel's work: one buffer for each input stream and each output stream. */
  public Transform transform() {
    return Transform.packed(
        inputs.stream().flatMapToInt(Step::bitsOfStreams).toArray(),
        bitsOfStreams(output).toArray(),
        matrices.stream().map(row -> row.toArray(BitMatrix[]::new)).toArray(BitMatrix[][]::new));
  }

  private static IntStream bitsOfStreams(Feed feed) {
    return IntStream.range(0, feed.streams()).map(i -> feed.bits());
  }
}
