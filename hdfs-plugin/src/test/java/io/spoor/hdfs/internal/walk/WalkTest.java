package io.spoor.hdfs.internal.walk;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WalkTest {
  @ParameterizedTest
  @CsvSource({
    "/tmp, /tmp, true",
    "/tmp/, /tmp/a/b, true",
    "/tmp, /tmp2, false",
    "/tmp, /a/tmp, false",
    ".Trash, /user/a/.Trash/f, true",
    "*.tmp, /a/b.tmp, true",
    "/logs/2025-*, /logs/2026-01/f, false",
    "/a/b, /a/.snapshot/s/b/f, true",
    "/tmp, /, false"
  })
  void aGlobLeavesOutAPathOrANameAndAllBelow(String glob, String path, boolean excluded) {
    assertThat(Walk.of(List.of(glob), 2, UnaryOperator.identity()).excludes(path))
        .isEqualTo(excluded);
  }
}
