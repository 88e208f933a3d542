package io.spoor.cluster.bench.clients;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The mean and the 99th percentile of the clients' requests, in milliseconds or as a ratio. */
public record Latencies(double read, double readP99, double write, double writeP99) {
  static Latencies of(double[] reads, double[] writes) {
    return new Latencies(
        mean(reads), percentile(reads, 0.99), mean(writes), percentile(writes, 0.99));
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).average().orElse(0);
  }

  private static double percentile(double[] values, double share) {
    return Arrays.stream(values)
        .sorted()
        .skip((long) (share * values.length))
        .findFirst()
        .orElse(0);
  }

  /** Returns the median of each figure. */
  public static Latencies median(List<Latencies> runs) {
    ToDoubleFunction<ToDoubleFunction<Latencies>> median =
        figure -> percentile(runs.stream().mapToDouble(figure).toArray(), 0.5);
    return new Latencies(
        median.applyAsDouble(Latencies::read),
        median.applyAsDouble(Latencies::readP99),
        median.applyAsDouble(Latencies::write),
        median.applyAsDouble(Latencies::writeP99));
  }
}
