package io.spoor.hdfs.internal.evidence;

import java.util.Optional;
import java.util.Set;

/**
 * Why the blocks that agree may be the wrong ones. Stock rebuilds without verifying, so a wrong
 * block spreads: each block that is rebuilt from it agrees with it.
 */
public enum Doubt {
  ZERO_PARITY(
      "the blocks that outvote it agree with a zeroed parity block, so they were probably rebuilt from that"),
  BLANK("the blocks that outvote it hold only zeros there, as faulty releases have written"),
  YOUNG(
      "some of the blocks that outvote it were written after the group, or are of unknown age, and may have been rebuilt from a wrong one"),
  TOO_FEW("too few blocks agree to verify a rebuild");

  private final String words;

  Doubt(String words) {
    this.words = words;
  }

  public String words() {
    return words;
  }

  /**
   * Returns why the outvoted copies must be kept, if they must. Any k blocks determine the others,
   * so agreement proves something only among k + 1 of which none was made from the rest.
   *
   * @param old the copies that are as old as the group
   */
  public static Optional<Doubt> about(GroupCode code, Verdict verdict, Set<Witness> old) {
    if (verdict.zeroParity().isPresent()) {
      return Optional.of(ZERO_PARITY);
    }
    if (verdict.hypothesis().isEmpty() || Witness.blocks(verdict.agreeing()) <= code.needed()) {
      return Optional.of(TOO_FEW);
    }
    Hypothesis hypothesis = verdict.hypothesis().get();
    if (verdict.outvoted().stream().allMatch(hypothesis::findsZeroed)) {
      return Optional.empty();
    }
    if (verdict.outvoted().stream().anyMatch(hypothesis::isBlankAgainst)) {
      return Optional.of(BLANK);
    }
    return Witness.blocks(verdict.agreeing().stream().filter(old::contains).toList())
            > code.needed()
        ? Optional.empty()
        : Optional.of(YOUNG);
  }
}
