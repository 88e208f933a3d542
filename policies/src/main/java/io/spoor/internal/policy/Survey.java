package io.spoor.internal.policy;

import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.planner.RepairCase;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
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
    each(code, rows::add, share -> {});
    return rows;
  }

  /** Hands over the same rows as they are found, and tells the share of all cases that is done. */
  public static void each(ReedSolomonCode code, Consumer<Survey> rows, DoubleConsumer progress) {
    int parity = code.length() - code.dimension();
    AtomicLong all = new AtomicLong();
    AtomicLong done = new AtomicLong();
    List<Supplier<Survey>> work = new ArrayList<>();
    for (int lost : IntStream.rangeClosed(1, parity).toArray()) {
      for (int busy : IntStream.rangeClosed(0, parity - lost).toArray()) {
        if (!isConventional(code, lost, busy)) {
          all.addAndGet(choose(code.length(), lost) * choose(code.length() - lost, busy));
        }
        work.add(
            () ->
                of(
                    code,
                    lost,
                    busy,
                    () -> progress.accept((double) done.incrementAndGet() / (double) all.get())));
      }
    }
    work.forEach(row -> rows.accept(row.get()));
  }

  /** Returns one row. */
  public static Survey of(ReedSolomonCode code, int lost, int busy) {
    return of(code, lost, busy, () -> {});
  }

  private static Survey of(ReedSolomonCode code, int lost, int busy, Runnable afterCase) {
    Schemes schemes = new Schemes(List.of(ShippedCatalogue.get()), repair -> {});
    int conventional = 8 * code.dimension();
    if (isConventional(code, lost, busy)) {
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

  /** No helper is spare, or the lost blocks hold as much as all the data. */
  private static boolean isConventional(ReedSolomonCode code, int lost, int busy) {
    return lost + busy == code.length() - code.dimension() || lost >= code.dimension();
  }

  private static long choose(int all, int some) {
    return some == 0 ? 1 : choose(all - 1, some - 1) * all / some;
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
