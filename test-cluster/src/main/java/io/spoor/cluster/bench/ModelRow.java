package io.spoor.cluster.bench;

import io.spoor.cluster.bench.lab.Contestant;
import io.spoor.cluster.bench.lab.Hardware;
import io.spoor.cluster.bench.lab.Measurement;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * The runs of one objective on the scale model. The columns of {@link Measurement} are those of the
 * run with the median time.
 *
 * @param speed stock's median time, without Spoor's placement policy, over this one's
 * @param limit stock's median time over the least that arithmetic allows this objective
 */
record ModelRow(
    String hardware,
    String scenario,
    String policy,
    String objective,
    double seconds,
    double fastest,
    double slowest,
    double speed,
    double limit,
    long networkBytes,
    long crossRackBytes,
    long diskBytes,
    double cpuSeconds,
    int lostBlocks,
    long lostBytes,
    long spoorTasks,
    long verifiedTasks,
    String placement) {
  static Measurement median(List<Measurement> runs) {
    return runs.stream()
        .sorted(Comparator.comparingDouble(Measurement::seconds))
        .toList()
        .get(runs.size() / 2);
  }

  static ModelRow of(
      Hardware hardware,
      Contestant contestant,
      List<Measurement> runs,
      List<Measurement> stock,
      double leastSeconds) {
    Measurement run = median(runs);
    DoubleSummaryStatistics seconds =
        runs.stream().mapToDouble(Measurement::seconds).summaryStatistics();
    return new ModelRow(
        hardware.label(),
        run.scenario(),
        run.policy(),
        run.objective(),
        run.seconds(),
        seconds.getMin(),
        seconds.getMax(),
        median(stock).seconds() / run.seconds(),
        median(stock).seconds() / leastSeconds,
        run.networkBytes(),
        run.crossRackBytes(),
        run.diskBytes(),
        run.cpuSeconds(),
        run.lostBlocks(),
        run.lostBytes(),
        run.spoorTasks(),
        run.verifiedTasks(),
        contestant.placement());
  }
}
