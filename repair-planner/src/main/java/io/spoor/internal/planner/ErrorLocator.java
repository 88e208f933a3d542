package io.spoor.internal.planner;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds the wrong blocks of a stripe from fingerprints. Immutable.
 *
 * <p>With r blocks to spare, each byte of the fingerprints gives r parity sums, the syndrome. A
 * wrong block adds a multiple of its own column of the checks to that. If the syndromes span t
 * dimensions, and the columns of e blocks account for all of them, then no other set as small does,
 * provided that 2e - t is below r. So r / 2 blocks can always be located, and r - 1 if their errors
 * are independent.
 */
public final class ErrorLocator {
  private static final Field FIELD = Field.GF256;

  private final List<Integer> known;
  private final int spares;
  private final int[][] columns;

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
    columns = new int[known.size()][spares];
    for (int i = 0; i < known.size(); i++) {
      for (int check = 0; check < spares; check++) {
        columns[i][check] = i < needed ? rest.get(i, check) : i - needed == check ? 1 : 0;
      }
    }
  }

  /** Prepares for the known positions of a code, which with the zeros are k or more. */
  public static ErrorLocator of(ReedSolomonCode code, List<Integer> known, List<Integer> zeros) {
    return new ErrorLocator(
        known, code.dimension() - zeros.size(), StripeCheck.recovery(code, known, zeros));
  }

  /** Prepares for blocks whose XOR is zero. That can show a wrong one, but not which. */
  public static ErrorLocator ofXor(List<Integer> known) {
    return new ErrorLocator(
        known, known.size() - 1, Matrix.of(FIELD, known.size() - 1, 1, (row, column) -> 1));
  }

  /** Judges some chunks, each given as its fingerprints by position. */
  public Verdict locate(List<long[]> chunks) {
    List<List<int[]>> faulty =
        chunks.stream().map(this::syndromes).filter(basis -> !basis.isEmpty()).toList();
    Optional<Set<Integer>> together = explain(faulty);
    if (together.isPresent()) {
      return new Verdict(together.get(), false);
    }
    // Too many blocks are wrong in all, but perhaps not in the same chunks.
    Set<Integer> wrong = new TreeSet<>();
    List<List<int[]>> open = new ArrayList<>();
    faulty.forEach(
        chunk -> explain(List.of(chunk)).ifPresentOrElse(wrong::addAll, () -> open.add(chunk)));
    Optional<Set<Integer>> rest = explain(open);
    rest.ifPresent(wrong::addAll);
    return new Verdict(wrong, rest.isEmpty());
  }

  /** Returns a basis of one chunk's syndromes. */
  private List<int[]> syndromes(long[] prints) {
    List<int[]> basis = new ArrayList<>();
    long any = known.stream().mapToLong(position -> prints[position]).reduce(0, (a, b) -> a | b);
    for (int shift = 0; shift < Long.SIZE && any >>> shift != 0; shift += 8) {
      int[] syndrome = new int[spares];
      for (int i = 0; i < known.size(); i++) {
        addMultiple(syndrome, columns[i], (int) (prints[known.get(i)] >>> shift) & 0xFF);
      }
      extend(basis, syndrome);
    }
    return basis;
  }

  private Optional<Set<Integer>> explain(List<List<int[]>> chunks) {
    List<int[]> basis = new ArrayList<>();
    chunks.forEach(chunk -> chunk.forEach(syndrome -> extend(basis, syndrome)));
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

  /** Looks for some more blocks, from one on, whose columns keep the span within a dimension. */
  private Optional<Set<Integer>> search(List<int[]> span, int dimension, int from, int more) {
    if (more == 0) {
      return Optional.of(new TreeSet<>());
    }
    for (int i = from; i < known.size(); i++) {
      List<int[]> wider = new ArrayList<>(span);
      extend(wider, columns[i]);
      Optional<Set<Integer>> found =
          wider.size() > dimension ? Optional.empty() : search(wider, dimension, i + 1, more - 1);
      if (found.isPresent()) {
        found.get().add(known.get(i));
        return found;
      }
    }
    return Optional.empty();
  }

  /** Adds what is left of a vector after Gaussian elimination, if anything is. */
  private static void extend(List<int[]> basis, int[] vector) {
    int[] rest = vector.clone();
    for (int[] row : basis) {
      int pivot = pivot(row);
      addMultiple(rest, row, FIELD.divide(rest[pivot], row[pivot]));
    }
    if (pivot(rest) < rest.length) {
      basis.add(rest);
    }
  }

  private static int pivot(int[] vector) {
    int at = 0;
    while (at < vector.length && vector[at] == 0) {
      at++;
    }
    return at;
  }

  private static void addMultiple(int[] sum, int[] vector, int factor) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] ^= FIELD.multiply(factor, vector[i]);
    }
  }
}
