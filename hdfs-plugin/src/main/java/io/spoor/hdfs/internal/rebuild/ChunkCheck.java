package io.spoor.hdfs.internal.rebuild;

import java.util.Collection;
import java.util.function.IntPredicate;

/** What a check of one chunk of every block has shown. */
enum ChunkCheck {
  /** The blocks belong to one stripe. */
  AGREES,
  /**
   * They do, but a parity block holds only zeros where some other block does not. That is rarely
   * right, and blocks that were rebuilt from zeroed parity look just so.
   */
  ZERO_PARITY,
  DISAGREES;

  /**
   * Judges blocks that agree.
   *
   * @param blank tells by index whether a block holds only zeros in this chunk
   */
  static ChunkCheck ofAgreeing(int dataBlocks, Collection<Integer> indices, IntPredicate blank) {
    return indices.stream().anyMatch(index -> index >= dataBlocks && blank.test(index))
            && !indices.stream().allMatch(blank::test)
        ? ZERO_PARITY
        : AGREES;
  }
}
