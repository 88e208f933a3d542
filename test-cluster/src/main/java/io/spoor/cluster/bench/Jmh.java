package io.spoor.cluster.bench;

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
  @Option(names = "--forks", description = "JVMs for each measurement (default 2).")
  private int forks = 2;

  /**
   * Returns the median seconds that one call takes. The parameters are names and values in turn.
   */
  double seconds(Class<?> benchmark, String method, String... parameters) throws RunnerException {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(Pattern.quote(benchmark.getName() + "." + method) + "$")
            .forks(Math.max(1, forks))
            .warmupIterations(3)
            .warmupTime(TimeValue.milliseconds(400))
            .measurementIterations(5)
            .measurementTime(TimeValue.milliseconds(300))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    for (int i = 0; i < parameters.length; i += 2) {
      options.param(parameters[i], parameters[i + 1]);
    }
    return 1
        / new Runner(options.build())
            .runSingle()
            .getPrimaryResult()
            .getStatistics()
            .getPercentile(50);
  }
}
