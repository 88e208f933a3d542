package io.spoor.hdfs.internal.damage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScrubRecordTest {
  /** Version 1 of the format: this text must always load. */
  private static final String GOLDEN =
      """
      {"version":1,"lastPass":{"paths":["/"],"endedMillis":9,"unchecked":2},\
      "findings":[{"file":"/a","fileId":16386,"group":-16,"state":"wrong","index":4,"foundMillis":5}]}
      """;

  private static final String GOLDEN_2 =
      """
      {"version":2,"lastPass":{"paths":["/"],"endedMillis":9,"unchecked":2},\
      "findings":[{"file":"/a","fileId":16386,"group":"-9223372036854775792","state":"wrong","index":4,"foundMillis":5,"salvage":true,"acknowledged":true}]}
      """;

  @Test
  void theFormatIsPinned() throws IOException {
    long id = -9223372036854775792L;
    ScrubRecord made =
        ScrubRecord.EMPTY.with(
            Map.of(
                id,
                List.of(
                    new ScrubRecord.Open(
                        "/a", 16386, "" + id, Finding.State.WRONG, 4, 5, true, true))),
            Optional.of(new ScrubRecord.Pass(List.of("/"), 9, 2)));
    assertThat(made.format()).isEqualTo(GOLDEN_2);
    assertThat(ScrubRecord.parse(GOLDEN_2)).isEqualTo(made);
    assertThat(made.with(Map.of(id, List.of()), Optional.empty()))
        .isEqualTo(new ScrubRecord(2, made.lastPass(), List.of()));
  }

  @Test
  void versionOneOpensAndItsPassIsFullOnlyIfItWasOfTheRoot() throws IOException {
    ScrubRecord old = ScrubRecord.parse(GOLDEN.replace("-16", "-9223372036854775792"));
    assertThat(old.unacknowledged())
        .containsExactly(
            new ScrubRecord.Open(
                "/a", 16386, "-9223372036854775792", Finding.State.WRONG, 4, 5, false, false));
    assertThat(old.fullPass()).contains(new ScrubRecord.Pass(List.of("/"), 9, 2));
    assertThat(ScrubRecord.parse(GOLDEN.replace("[\"/\"]", "[\"/tiny\"]")).fullPass()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "notes",
        "{}",
        "{\"version\":3,\"findings\":[]}",
        "{\"version\":1,\"findings\":[{}]}"
      })
  void anythingElseIsRefusedByName(String text) {
    assertThatThrownBy(() -> ScrubRecord.parse(text)).hasMessageContaining(ScrubRecord.PATH);
  }
}
