package io.spoor.cluster.bench;

import java.util.List;
import java.util.concurrent.Callable;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code spoor bench plan}. */
@Command(name = "plan", description = "Times looking a plan up, verifying it and compiling it.")
final class PlanBench implements Callable<Integer> {
  private static final List<String> TASKS =
      List.of(
          "RS-6-3/1/0/traffic",
          "RS-10-4/1/0/traffic",
          "RS-10-4/1/2/traffic",
          "RS-10-4/2/0/traffic",
          "RS-10-4/1/0/time");

  @Mixin private final Jmh jmh = new Jmh();
  @Mixin private final Rows rows = new Rows();

  record Row(String policy, int lost, int busy, String objective, double milliseconds) {}

  @Override
  public Integer call() throws RunnerException {
    double[] seconds = jmh.seconds(PlanBenchmark.class, "task", TASKS);
    for (int i = 0; i < seconds.length; i++) {
      String[] parts = TASKS.get(i).split("/", -1);
      rows.add(
          new Row(
              parts[0],
              Integer.parseInt(parts[1]),
              Integer.parseInt(parts[2]),
              parts[3],
              1e3 * seconds[i]));
    }
    rows.print();
    return 0;
  }
}
