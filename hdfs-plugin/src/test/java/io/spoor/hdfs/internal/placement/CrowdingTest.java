package io.spoor.hdfs.internal.placement;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CrowdingTest {
  /** A name is the rack, the upgrade domain and a number. */
  private static List<DatanodeInfo> nodes(String names) {
    return Stream.of(names.split(" "))
        .map(
            name ->
                new DatanodeInfo.DatanodeInfoBuilder()
                    .setHostName(name)
                    .setNetworkLocation("/" + name.charAt(0))
                    .setUpgradeDomain(name.substring(1, 2).replace("-", ""))
                    .build())
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "a-1 a-2 b-1, a-3 b-2 b-3, b-2 b-3",
    "a-1 a-2 b-1, a-3 b-2 c-1, c-1",
    "a-1 a-2 b-1, a-3, a-3",
    "ax1 by1, cx1 cy1 cz1 az2, cz1"
  })
  void aBlockGoesWhereFewestOfItsGroupAre(String holders, String free, String best) {
    Crowding crowding = new Crowding();
    nodes(holders).forEach(crowding::add);
    assertThat(crowding.best(nodes(free)))
        .extracting(DatanodeInfo::getHostName)
        .containsExactly(best.split(" "));
  }

  @ParameterizedTest
  @CsvSource({"a-1 a-2 b-1 b-2 c-1, true", "a-1 a-2 a-3 b-1 c-1, false", "a-1 a-2 b-1 b-2, false"})
  void fiveBlocksNeedRacksThatHoldAtMostTwoEach(String nodes, boolean survives) {
    assertThat(Crowding.survivesRackLoss(nodes(nodes), 5, 2)).isEqualTo(survives);
  }
}
