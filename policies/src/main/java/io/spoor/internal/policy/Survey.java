package io.spoor.internal.policy;

import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.planner.RepairCase;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What helpers send for one byte position, over every case with some numbers of blocks lost and
 * busy.
 */
public record Survey(int lost, int busy, double meanBits, int worstBits) {

  /**
   * Hands over a row for each pair of numbers that leaves enough helpers, and tells the share that
   * is done.
   */
  public static void each(ReedSolomonCode code, Consumer<Survey> rows, DoubleConsumer progress) {
    int parity = code.length() - code.dimension();
    long all = 0;
    for (int lost = 1; lost < Math.min(parity, code.dimension()); lost++) {
      for (int busy = 0; lost + busy < parity; busy++) {
        all += Subsets.count(code.length(), lost) * Subsets.count(code.length() - lost, busy);
      }
    }
    double share = 1.0 / (double) all;
    AtomicLong done = new AtomicLong();
    for (int lost = 1; lost <= parity; lost++) {
      for (int busy = 0; lost + busy <= parity; busy++) {
        rows.accept(
            of(code, lost, busy, () -> progress.accept(share * (double) done.incrementAndGet())));
      }
    }
  }

  public static Survey of(ReedSolomonCode code, int lost, int busy) {
    return of(code, lost, busy, () -> {});
  }

  private static Survey of(ReedSolomonCode code, int lost, int busy, Runnable afterCase) {
    Schemes schemes = new Schemes(List.of(ShippedCatalogue.get()), repair -> {});
    int conventional = 8 * code.dimension();
    // No helper is spare, or the lost blocks hold as much as all the data.
    if (lost + busy == code.length() - code.dimension() || lost >= code.dimension()) {
      return new Survey(lost, busy, conventional, conventional);
    }
    IntSummaryStatistics bits =
        cases(code, lost, busy)
            .mapToInt(
                repair -> {
                  int least = schemes.candidates(repair, repair.helpers().size()).get(0).bits();
                  afterCase.run();
                  return least;
                })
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
