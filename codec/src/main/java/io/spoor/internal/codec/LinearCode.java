package io.spoor.internal.codec;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** A linear code whose first k positions are the data. */
public interface LinearCode {
  default Field field() {
    return generator().field();
  }

  /** Returns n, the number of positions. */
  default int length() {
    return generator().columns();
  }

  /** Returns k, the number of data positions. */
  default int dimension() {
    return generator().rows();
  }

  /** Returns the k by n systematic generator: word = data * generator. */
  Matrix generator();

  /**
   * Returns how many positions can be lost, whichever they are. Most patterns of more may do too.
   */
  int sureLosses();

  /**
   * Returns the first k of these positions that determine the word, or nothing if all of them
   * together do not.
   */
  default Optional<List<Integer>> informationSet(List<Integer> positions) {
    int[] pivots = generator().select(positions.stream().mapToInt(i -> i).toArray()).pivots();
    return pivots.length < dimension()
        ? Optional.empty()
        : Optional.of(Arrays.stream(pivots).mapToObj(positions::get).toList());
  }
}
