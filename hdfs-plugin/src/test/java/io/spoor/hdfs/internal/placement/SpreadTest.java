package io.spoor.hdfs.internal.placement;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.cluster.Groups;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpreadTest {
  @ParameterizedTest
  @CsvSource({
    "3 3 3, 9, 3, 3, 1",
    "4 4 4 4, 64, 18, 4, 1",
    "5, 9, 3, 1, 0",
    "1 10, 22, 11, 5, 0",
    "1 2 9, 12, 6, 3, 1",
    "20 20 20 20 20, 48, 15, 15, 1",
    "1 1, 255, 128, 1, 1"
  })
  void survivesWhatTheWorstLossesLeave(
      String racks, int shards, int slack, int nodeLosses, int rackLosses) {
    List<DatanodeInfo> nodes = new ArrayList<>();
    String[] sizes = racks.split(" ");
    for (int rack = 0; rack < sizes.length; rack++) {
      for (int i = 0; i < Integer.parseInt(sizes[rack]); i++) {
        nodes.add(Groups.node(nodes.size(), "/r" + rack));
      }
    }
    Map<DatanodeInfo, Integer> quotas = Spread.quotas(shards, slack, nodes, Map.of());
    assertThat(quotas.values().stream().mapToInt(count -> count).sum()).isEqualTo(shards);
    assertThat(Spread.survival(quotas, slack))
        .isEqualTo(new Spread.Survival(nodeLosses, rackLosses));
    assertThat(Spread.quotas(shards, slack, nodes, quotas))
        .as("a good spread stays")
        .isEqualTo(quotas);
  }

  @Test
  void aShardOfSeveralBlocksFallsWithAnyOfItsHolders() {
    DatanodeInfo a = Groups.node(1, "/r");
    DatanodeInfo b = Groups.node(2, "/s");
    List<List<DatanodeInfo>> split = List.of(List.of(a), List.of(b));
    assertThat(Spread.survival(List.of(split, split), 1)).isEqualTo(new Spread.Survival(0, 0));
    List<List<DatanodeInfo>> twice = List.of(List.of(a, b));
    assertThat(Spread.survival(List.of(twice, twice), 1)).isEqualTo(new Spread.Survival(1, 1));
  }
}
