package io.spoor.hdfs.internal.damage;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.cluster.Groups;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GroupCheckTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0:1 1:2 2:3 3:4 4:5|ok ok ok ok ok|''|true",
        "0:1 1:2 2:3 3:4 4:5|ok wrong ok ok ok|wrong 1|true",
        "0:1 1:2 2:3 3:4 4:5|ok ok ok zeros ok|wrong 3|true",
        "0:1 1:2 2:3 3:4 4:5|wrong wrong ok ok ok|inconsistent -1|true",
        "0:1 1:2 2:3 3:4 4:5|ok ok damaged ok ok|wrong 2|true",
        "0:1 1:2 2:3 3:4 4:5|ok silent ok ok ok|unchecked 1|true",
        "0:1 1:2 2:3 3:4 4:5|wrong silent ok ok ok|unchecked 1, inconsistent -1|true",
        "0:1 1:2 2:3 3:4 4:5 1:8L|ok wrong/ok ok ok ok|wrong 1|true",
        "0:1 1:2 2:3 3:4 4:5 1:8L|ok ok/wrong ok ok ok|wrong 1|true",
        "0:1 1:2 2:3 3:4 4:5 1:8L|ok wrong ok ok ok|wrong 1, wrong 1|true",
        "0:1 1:2 2:3 3:4 4:5 1:8L|ok ok/silent ok ok ok|''|true",
        "0:1 1:2 2:3 3:4 4:5 1:8L|ok silent/ok ok ok ok|unchecked 1|true",
        "0:1 1:2 2:3 3:4 4:5 1:8|ok gone/ok ok ok ok|''|true",
        "0:1 1:2 2:3 3:4 4:5|ok gone ok ok ok|unchecked 1|true",
        "0:1 1:2 2:3 4:5|ok ok ok - ok|missing 3|true",
        "0:1 1:2 2:3 4:5|wrong silent ok - ok|missing 3, unchecked 1, unchecked -1|false"
      })
  void aBlockIsBlamedOnlyWhereTheOthersProveItWrong(
      String locations, String states, String findings, boolean compared) throws IOException {
    GroupCheck check = Prints.judge(Groups.of(locations), states);
    assertThat(
            String.join(
                ", ",
                check.findings().stream()
                    .map(finding -> finding.state() + " " + finding.index())
                    .toList()))
        .isEqualTo(findings);
    assertThat(check.compared()).isEqualTo(compared);
  }

  @Test
  void aFindingNamesTheWrongCopy() throws IOException {
    assertThat(
            Prints.judge(Groups.of("0:1 1:2 2:3 3:4L 3:9 4:5"), "ok ok ok zeros/ok ok").findings())
        .containsExactly(
            new Finding(
                "/file",
                Finding.State.WRONG,
                "blk_-1021",
                3,
                "127.0.0.9:9866",
                "is all zeros, and disagrees with the rest of its group"));
  }
}
