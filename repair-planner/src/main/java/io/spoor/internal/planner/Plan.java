package io.spoor.internal.planner;

import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.codec.kernel.Transform;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Who computes and sends what. A plan cannot exist unless it is right: the constructor proves it.
 *
 * @param combiners for each output, the matrix that the rebuilder applies to each projection
 */
public record Plan(
    RepairCase repair, List<Projection> projections, List<List<BitMatrix>> combiners) {

  /** Verifies the plan, or throws {@link IllegalArgumentException}. */
  public Plan {
    projections = List.copyOf(projections);
    combiners = combiners.stream().map(List::copyOf).toList();
    int count = projections.size();
    if (combiners.size() != repair.outputs()
        || combiners.stream().anyMatch(row -> row.size() != count)
        || projections.stream()
                .map(Projection::helper)
                .filter(repair.helpers()::contains)
                .distinct()
                .count()
            != count) {
      throw new IllegalArgumentException(
          "a plan needs distinct helpers of its case, and a combiner for each helper and output");
    }
    verify(repair, projections, combiners);
  }

  /** Returns the plan that reads whole blocks from the first helpers, as few as will do. */
  public static Plan conventional(RepairCase repair) {
    return from(
        repair, repair.helpers().stream().limit(repair.needed()).map(Projection::whole).toList());
  }

  /** Solves for the combiners, or throws {@link IllegalArgumentException} if there are none. */
  public static Plan from(RepairCase repair, List<Projection> projections) {
    Knowledge rebuilder = new Knowledge();
    projections.forEach(projection -> rebuilder.receive(Knowledge.forms(repair, projection)));
    return new Plan(
        repair,
        projections,
        IntStream.range(0, repair.outputs())
            .mapToObj(output -> rebuilder.express(Knowledge.wanted(repair, output)))
            .toList());
  }

  private static void verify(
      RepairCase repair, List<Projection> projections, List<List<BitMatrix>> combiners) {
    repair.verify(
        word -> {
          int[] rebuilt = new int[combiners.size()];
          for (int i = 0; i < projections.size(); i++) {
            int sent = projections.get(i).matrix().apply(word[projections.get(i).helper()]);
            for (int output = 0; output < rebuilt.length; output++) {
              rebuilt[output] ^= combiners.get(output).get(i).apply(sent);
            }
          }
          return rebuilt;
        });
  }

  /** Returns the bits that all helpers send for one byte position. */
  public int bits() {
    return projections.stream().mapToInt(Projection::bits).sum();
  }

  /** Returns the rebuilder's work: from the packed projections, in order, to the plain outputs. */
  public Transform combination() {
    return Transform.packed(
        projections.stream().mapToInt(Projection::bits).toArray(),
        combiners.stream().mapToInt(row -> 8).toArray(),
        combiners.stream().map(row -> row.toArray(BitMatrix[]::new)).toArray(BitMatrix[][]::new));
  }
}
