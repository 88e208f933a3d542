package io.spoor.hdfs.internal.risk;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.cluster.Groups;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Groups of RS-3-2. */
class RiskTallyTest {
  private static Risk risk(String locations, String racks, int... lost) {
    List<DatanodeInfo> live =
        IntStream.range(0, racks.length())
            .mapToObj(i -> Groups.node(i + 1, "/" + racks.charAt(i)))
            .toList();
    List<DatanodeInfo> gone = Arrays.stream(lost).mapToObj(Groups::node).toList();
    RiskTally tally = new RiskTally(gone::contains, live.size());
    tally.add(Groups.of(locations), group -> Optional.empty());
    return tally.result(
        live,
        gone.stream().map(DatanodeInfo::getXferAddr).toList(),
        List.of(),
        List.of(),
        List.of());
  }

  @ParameterizedTest
  @CsvSource({
    "0:1@a 1:2@a 2:3@b 3:4@b 4:5@c, aabbc, 2, false, ''",
    "0:1@a 1:2@a 2:3@a 3:4@a 4:5@a, aaaaa, 2, false, ''",
    "0:1@a 1:2@a 2:3@a 3:4@b 4:5@c, aaabcc, 2, true, rack",
    "0:1@a 1:2@a 2:3@a 3:4@b 4:5@c 2:6@c, aaabcc, 2, false, ''",
    "0:1@a 1:2@a 2:3@a 3:4@b 4:5@b, aaabbb, 2, true, tooFewRacks",
    "0:1@a 1:2@b 2:3@c 3:4@d, abcd, 1, true, tooFewNodes",
    "0:1@a 1:2@b 2:3@c 3:4@d 4:4@d, abcde, 2, true, pair",
    "0:1@a 1:2@b 2:3@c, abcde, 0, true, rack",
    "0:1@a, abcde, -1, true, ''"
  })
  void eachGroupIsJudgedByWhereItLies(
      String locations, String racks, int spare, boolean atRisk, String kinds) {
    Risk risk = risk(locations, racks);
    assertThat(risk.bySpare())
        .containsExactly(new Risk.Level(spare, 1, 3L * Groups.BLOCK, spare < 2 ? 1 : 0));
    assertThat(risk.atRisk()).isEqualTo(atRisk);
    assertThat(risk.findings().stream().map(Risk.Finding::kind).collect(Collectors.joining(" ")))
        .isEqualTo(kinds);
  }

  @Test
  void dataNodesMayGoWhileABlockIsLeftToSpare() {
    String group = "0:1@a 1:2@a 2:3@b 3:4@b 4:5@c";
    assertThat(risk(group, "aabbcc", 5, 6).atRisk()).isFalse();
    assertThat(risk(group, "aabbcc", 1, 2).atRisk()).isTrue();
  }
}
