package io.spoor.policy;

import io.spoor.codec.ReedSolomonCode;
import io.spoor.planner.RepairCase;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What helpers send for one byte position, over every case with some numbers of blocks lost and
 * busy.
 */
public record Survey(int lost, int busy, double meanBits, int worstBits) {
  /** Returns a row for each pair of numbers that leaves the code enough helpers. */
  public static List<Survey> of(ReedSolomonCode code) {
    List<Survey> rows = new ArrayList<>();
    int parity = code.length() - code.dimension();
    for (int lost = 1; lost <= parity; lost++) {
      for (int busy = 0; lost + busy <= parity; busy++) {
        rows.add(of(code, lost, busy));
      }
    }
    return rows;
  }

  /** Returns one row. */
  public static Survey of(ReedSolomonCode code, int lost, int busy) {
    Schemes schemes = new Schemes(List.of(ShippedCatalogue.get()), repair -> {});
    int conventional = 8 * code.dimension();
    if (lost + busy == code.length() - code.dimension() || lost >= code.dimension()) {
      // No helper is spare, or the lost blocks hold as much as all the data.
      return new Survey(lost, busy, conventional, conventional);
    }
    IntSummaryStatistics bits =
        cases(code, lost, busy)
            .mapToInt(repair -> schemes.candidates(repair, repair.helpers().size()).get(0).bits())
            .summaryStatistics();
    return new Survey(lost, busy, bits.getAverage(), bits.getMax());
  }

  static Stream<RepairCase> cases(ReedSolomonCode code, int lost, int busy) {
    List<Integer> all = IntStream.range(0, code.length()).boxed().toList();
    return Subsets.of(all, lost)
        .flatMap(
            gone ->
                Subsets.of(all.stream().filter(i -> !gone.contains(i)).toList(), busy)
                    .map(away -> RepairCase.of(code, gone, away)));
  }
}
