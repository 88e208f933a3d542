package io.spoor.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacementTest {

  /**
   * HDFS alone takes one unit of time for each block, since the leaving node's disk must read all.
   */
  @ParameterizedTest
  @CsvSource({"12, 200, 2.4", "100, 2000, 13.1", "1000, 4000, 118.6"})
  void theGainOfDrainingGrowsWithTheCluster(int nodes, int blocks, double gain) {
    double time =
        new Simulator(nodes, 1, node -> 1, 1.04, 1.04)
            .spreadEvenly()
            .run(blocks, new Goal(Objective.AUTO, 15, true, true));

    // A verified rebuild reads seven blocks, so the disks of the others allow no more than this.
    double limit = 1 + (nodes - 1) / 7.0;
    assertThat(1 + blocks / time)
        .isBetween(0.8 * limit, limit)
        .as("the figure in docs/benchmarks.md")
        .isCloseTo(gain, within(0.05));
  }
}
