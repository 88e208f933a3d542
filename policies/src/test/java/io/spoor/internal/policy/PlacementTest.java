package io.spoor.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spoor.internal.policy.Placement.Site;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacementTest {
  /** A name is the rack, the upgrade domain and a number. */
  private static List<Site> sites(String names) {
    return Stream.of(names.split(" "))
        .map(name -> new Site(name, name.substring(0, 1), name.substring(1, 2).replace("-", "")))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "a-1 a-2 b-1, a-3 b-2 b-3, '', b-2 b-3",
    "a-1 a-2 b-1, a-3 b-2 c-1, '', c-1",
    "a-1 a-2 b-1, a-3 b-1, '', a-3",
    "ax1 by1, cx1 cy1 cz1 az2, '', cz1",
    "a-1 a-2 b-1, a-3 b-2 b-3, b-2, b-3",
    "a-1 a-2 b-1, a-3 b-2, b-2, ''"
  })
  void aBlockGoesWhereFewestOfItsGroupAreOrNowhere(
      String staying, String others, String unable, String best) {
    assertThat(
            Placement.best(sites(staying), sites(others), site -> !site.node().equals(unable))
                .stream()
                .map(Site::node)
                .collect(Collectors.joining(" ")))
        .isEqualTo(best);
  }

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
