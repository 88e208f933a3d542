package io.spoor.internal.planner;

import io.spoor.internal.codec.Matrix;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A repair scheme: parity checks whose values at the lost positions determine what is wanted. Each
 * helper sends as many bits as the checks' values at its position have rank over GF(2), for each
 * symbol of a byte.
 *
 * @param checks one row for each check, one column for each position of the code
 */
public record Scheme(RepairCase repair, Matrix checks) {

  /** Returns what the helpers send, leaving out those that send nothing. */
  public List<Projection> projections() {
    return repair.helpers().stream()
        .map(j -> Projection.ofTraces(checks.field(), j, column(j)))
        .filter(projection -> projection.bits() > 0)
        .toList();
  }

  private int[] column(int position) {
    return IntStream.range(0, checks.rows()).map(row -> checks.get(row, position)).toArray();
  }

  /** Returns the bits that all helpers send for one byte position. */
  public int bits() {
    return 8
        / checks.field().bits()
        * repair.helpers().stream().mapToInt(j -> Bytes.basis(column(j)).length).sum();
  }

  /**
   * Compiles and verifies the plan, or throws {@link IllegalArgumentException} if there is none.
   */
  public Plan compile() {
    return Plan.from(repair, projections());
  }
}
