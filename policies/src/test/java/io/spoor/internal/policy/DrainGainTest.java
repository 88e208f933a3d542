package io.spoor.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DrainGainTest {

  /**
   * HDFS alone takes one unit of time for each block, since the leaving node's disk must read all.
   */
  @ParameterizedTest
  @CsvSource({"12, 200, 2.7", "100, 2000, 15.5", "1000, 4000, 118.4"})
  void theGainOfDrainingGrowsWithTheCluster(int nodes, int blocks, double gain) {
    double time =
        new Simulator(nodes, 1, node -> 1, 1.04, 1.04)
            .spreadEvenly()
            .run(blocks, Goal.of(Objective.AUTO));

    // A rebuild reads six blocks, so the disks of the others allow no more than this.
    double limit = 1 + (nodes - 1) / 6.0;
    assertThat(1 + blocks / time)
        .isBetween(0.7 * limit, limit)
        .as("the figure in docs/benchmarks.md")
        .isCloseTo(gain, within(0.05));
  }
}
