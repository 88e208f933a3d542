package io.spoor.internal.policy;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.curve.CurveCode;
import io.spoor.internal.planner.CurveScheme;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Scheme;
import io.spoor.internal.planner.SubspaceScheme;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** Chooses the plan for a code of any length and kind, outside HDFS's block groups. */
public final class WidePolicy {

  private WidePolicy() {}

  /**
   * Returns a verified plan that costs no more than reading k whole blocks, or throws {@link
   * IllegalArgumentException} if the helpers do not determine the word.
   */
  public static Plan plan(RepairCase repair) {
    Plan usual = withoutCooperation(repair);
    if (!(repair.code() instanceof ReedSolomonCode) || !repair.code().field().equals(Field.GF256)) {
      return usual;
    }
    return Schemes.cooperative(repair)
        .filter(joined -> joined.bits() < usual.bits())
        .map(joined -> Plan.from(repair, joined.projections()))
        .orElse(usual);
  }

  private static Plan withoutCooperation(RepairCase repair) {
    if (repair.code() instanceof ReedSolomonCode && repair.code().length() <= EcPolicy.MAX_BLOCKS) {
      return new RepairPolicy()
          .choose(repair, Goal.of(Objective.TRAFFIC).unverified(), Racks.NONE)
          .plan();
    }
    List<Integer> enough =
        repair
            .code()
            .informationSet(repair.helpers())
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "these helpers do not determine a word of " + repair.code()));
    // Several losses take one scheme each. A helper sends the span of what they ask of it.
    List<int[]> checks = new ArrayList<>();
    Scheme together = null;
    for (int lost : repair.lost()) {
      Matrix own =
          single(
                  new RepairCase(
                      repair.code(), List.of(lost), repair.helpers(), List.of(), List.of()))
              .checks();
      IntStream.range(0, own.rows()).mapToObj(own::row).forEach(checks::add);
      together =
          new Scheme(
              repair,
              Matrix.of(own.field(), checks.size(), own.columns(), (row, i) -> checks.get(row)[i]));
      if (together.bits() >= 8 * enough.size()) {
        return Plan.conventional(repair.withHelpers(enough));
      }
    }
    return Objects.requireNonNull(together).compile();
  }

  private static Scheme single(RepairCase repair) {
    return repair.code() instanceof CurveCode
        ? CurveScheme.cheapest(repair)
        : SubspaceScheme.of(repair, SubspaceScheme.cheapestDimension(repair));
  }
}
