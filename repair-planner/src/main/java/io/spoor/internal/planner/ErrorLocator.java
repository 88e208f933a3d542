package io.spoor.internal.planner;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tells from fingerprints whether a stripe is sound, and finds its wrong blocks. Immutable.
 *
 * <p>With r blocks to spare, each byte of the fingerprints gives r parity sums, the syndrome. A
 * wrong block adds a multiple of its own row of the checks to that. If the syndromes span t
 * dimensions, and the rows of e blocks account for all of them, then no other set as small does,
 * provided that 2e - t is below r. So r / 2 blocks can always be located, and r - 1 if their errors
 * are independent.
 */
public final class ErrorLocator {
  private static final Field FIELD = Field.GF256;

  private final List<Integer> known;
  private final int spares;

  /** A row for each known block: what each of its bytes adds to the parity sums. */
  private final Matrix checks;

  /**
   * What the fingerprints show.
   *
   * @param ambiguous whether they also disagree in a way that has more than one reading
   */
  public record Verdict(Set<Integer> wrong, boolean ambiguous) {}

  /** The matrix gives the last known blocks from the first ones. */
  private ErrorLocator(List<Integer> known, int needed, Matrix rest) {
    this.known = List.copyOf(known);
    spares = known.size() - needed;
    checks =
        Matrix.of(
            FIELD,
            known.size(),
            spares,
            (i, sum) -> i < needed ? rest.get(i, sum) : i - needed == sum ? 1 : 0);
  }

  /** Prepares for the known positions of a code, which with the zeros are k or more. */
  public static ErrorLocator of(ReedSolomonCode code, List<Integer> known, List<Integer> zeros) {
    int needed = code.dimension() - zeros.size();
    int[] sources =
        Stream.concat(known.stream().limit(needed), zeros.stream()).mapToInt(i -> i).toArray();
    int[] others = known.stream().skip(needed).mapToInt(i -> i).toArray();
    return new ErrorLocator(known, needed, code.recovery(sources, others));
  }

  /** Prepares for blocks whose XOR is zero. That can show a wrong one, but not which. */
  public static ErrorLocator ofXor(List<Integer> known) {
    return new ErrorLocator(
        known, known.size() - 1, Matrix.of(FIELD, known.size() - 1, 1, (row, column) -> 1));
  }

  /** Tells whether one chunk's fingerprints, by position, can all belong to one stripe. */
  public boolean agree(long[] prints) {
    return syndromes(prints).rank() == 0;
  }

  /** Judges some chunks, each given as its fingerprints by position. */
  public Verdict locate(List<long[]> chunks) {
    List<long[]> faulty = chunks.stream().filter(prints -> !agree(prints)).toList();
    Optional<Set<Integer>> together = explain(faulty);
    if (together.isPresent()) {
      return new Verdict(together.get(), false);
    }
    // Too many blocks are wrong in all, but perhaps not in the same chunks.
    Set<Integer> wrong = new TreeSet<>();
    List<long[]> open = new ArrayList<>();
    faulty.forEach(
        chunk -> explain(List.of(chunk)).ifPresentOrElse(wrong::addAll, () -> open.add(chunk)));
    Optional<Set<Integer>> rest = explain(open);
    rest.ifPresent(wrong::addAll);
    return new Verdict(wrong, rest.isEmpty());
  }

  /** Returns a row for each byte of one chunk's fingerprints. */
  private Matrix syndromes(long[] prints) {
    return Matrix.of(
            FIELD,
            Long.BYTES,
            known.size(),
            (at, i) -> (int) (prints[known.get(i)] >>> (8 * at)) & 0xFF)
        .times(checks);
  }

  private Optional<Set<Integer>> explain(List<long[]> chunks) {
    List<int[]> basis =
        basis(
            chunks.stream()
                .map(this::syndromes)
                .flatMap(rows -> IntStream.range(0, rows.rows()).mapToObj(rows::row))
                .toList());
    if (basis.isEmpty()) {
      return Optional.of(new TreeSet<>());
    }
    for (int size = basis.size(); 2 * size - basis.size() < spares; size++) {
      Optional<Set<Integer>> found = search(basis, size, 0, size);
      if (found.isPresent()) {
        return found;
      }
    }
    return Optional.empty();
  }

  /** Looks for some more blocks, from one on, whose rows keep the span within a dimension. */
  private Optional<Set<Integer>> search(List<int[]> span, int dimension, int from, int more) {
    if (more == 0) {
      return Optional.of(new TreeSet<>());
    }
    for (int i = from; i < known.size(); i++) {
      List<int[]> wider = basis(Stream.concat(span.stream(), Stream.of(checks.row(i))).toList());
      Optional<Set<Integer>> found =
          wider.size() > dimension ? Optional.empty() : search(wider, dimension, i + 1, more - 1);
      if (found.isPresent()) {
        found.get().add(known.get(i));
        return found;
      }
    }
    return Optional.empty();
  }

  /** Returns those of the vectors that are no combination of earlier ones. */
  private List<int[]> basis(List<int[]> vectors) {
    Matrix columns = Matrix.of(FIELD, spares, vectors.size(), (sum, i) -> vectors.get(i)[sum]);
    return Arrays.stream(columns.pivots()).mapToObj(vectors::get).toList();
  }
}
