package io.spoor.cluster.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Option;

/** Runs one JMH benchmark in JVMs of its own. */
final class Jmh {
  @Option(names = "--forks", description = "JVMs for each measurement (default 3).")
  private int forks = 3;

  /**
   * Returns the median seconds that one call takes, for each value of a parameter. The values take
   * turns, a JVM at a time, so that a busy spell of the machine slows them alike.
   *
   * @param fixed names and values of other parameters, in turn
   */
  double[] seconds(Class<?> benchmark, String parameter, List<String> values, String... fixed)
      throws RunnerException {
    List<List<Double>> samples =
        values.stream().<List<Double>>map(value -> new ArrayList<>()).toList();
    for (int fork = 0; fork < Math.max(1, forks); fork++) {
      for (int i = 0; i < values.size(); i++) {
        samples.get(i).add(once(benchmark, parameter, values.get(i), fixed));
      }
    }
    return samples.stream().mapToDouble(Rows::median).toArray();
  }

  private static double once(Class<?> benchmark, String parameter, String value, String... fixed)
      throws RunnerException {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(Pattern.quote(benchmark.getName() + "."))
            .param(parameter, value)
            .forks(1)
            .warmupIterations(4)
            .warmupTime(TimeValue.milliseconds(400))
            .measurementIterations(5)
            .measurementTime(TimeValue.milliseconds(300))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    for (int i = 0; i < fixed.length; i += 2) {
      options.param(fixed[i], fixed[i + 1]);
    }
    return 1
        / new Runner(options.build())
            .runSingle()
            .getPrimaryResult()
            .getStatistics()
            .getPercentile(50);
  }
}
