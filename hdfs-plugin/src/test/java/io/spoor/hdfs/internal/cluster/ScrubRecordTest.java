package io.spoor.hdfs.internal.cluster;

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

  @Test
  void theFormatIsPinned() throws IOException {
    ScrubRecord made =
        ScrubRecord.EMPTY.with(
            Map.of(-16L, List.of(new ScrubRecord.Open("/a", 16386, -16, "wrong", 4, 5))),
            Optional.of(new ScrubRecord.Pass(List.of("/"), 9, 2)));
    assertThat(made.format()).isEqualTo(GOLDEN);
    assertThat(ScrubRecord.parse(GOLDEN)).isEqualTo(made);
    assertThat(made.with(Map.of(-16L, List.of()), Optional.empty()))
        .isEqualTo(new ScrubRecord(1, made.lastPass(), List.of()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "notes",
        "{}",
        "{\"version\":2,\"findings\":[]}",
        "{\"version\":1,\"findings\":[{}]}"
      })
  void anythingElseIsRefusedByName(String text) {
    assertThatThrownBy(() -> ScrubRecord.parse(text)).hasMessageContaining(ScrubRecord.PATH);
  }
}
