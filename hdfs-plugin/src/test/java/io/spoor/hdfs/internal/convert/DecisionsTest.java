package io.spoor.hdfs.internal.convert;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.config.Policies;
import io.spoor.internal.policy.EcPolicy;
import java.time.Duration;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What convert decides without a cluster. */
class DecisionsTest {
  private static final long MIB = 1 << 20;
  private static final long BLOCK = 128 * MIB;

  private static Layout layout(String name) {
    return new Layout(
        name.equals("replicas") ? null : Policies.toHadoop(EcPolicy.parse(name)), (short) 3, BLOCK);
  }

  private static NavigableSet<Long> starts(Layout layout, long length) {
    return LongStream.iterate(0, start -> start < length, start -> start + layout.span())
        .boxed()
        .collect(Collectors.toCollection(TreeSet::new));
  }

  @ParameterizedTest
  @CsvSource({
    "replicas, RS-6-3, 1, SAFE",
    "replicas, RS-6-3, 2, GUARDED",
    "replicas, RS-6-3, 769, GUARDED",
    "RS-6-3, replicas, 5000, SAFE",
    "RS-6-3, RS-6-3, 5000, SAFE",
    "RS-6-3, RS-6-2, 5000, SAFE",
    "RS-6-3, BRS-6-3, 100, UNSAFE",
    "RS-6-3, RS-6-3-64k, 600, UNSAFE",
    "RS-6-3, RS-10-4, 3, SAFE",
    "RS-6-3, RS-10-4, 12, UNSAFE",
    "RS-6-3, RS-10-4, 1000, GUARDED",
    "RS-6-3, RS-10-4, 2000, UNSAFE",
    "RS-3-2, RS-6-3, 2000, GUARDED"
  })
  void aStaleReaderIsSafeOnlyWhereEachBlockOfTheSameLengthHasTheSameBytes(
      String from, String to, long mebibytes, StaleReads expected) {
    long length = mebibytes * MIB;
    assertThat(StaleReads.of(layout(from), starts(layout(from), length), length, layout(to)))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"RS-6-3, RS-10-4, 384", "RS-10-4, RS-6-3, 640", "RS-6-3, RS-3-2, 256"})
  void largerBlocksLineTheGroupsUp(String from, String to, long mebibytes) {
    Layout larger = layout(to).linedUpWith(layout(from));
    assertThat(larger.blockSize()).isEqualTo(mebibytes * MIB);
    assertThat(StaleReads.of(layout(from), starts(layout(from), 9000 * MIB), 9000 * MIB, larger))
        .isEqualTo(StaleReads.GUARDED);
  }

  @ParameterizedTest
  @CsvSource({"replicas, RS-6-3", "RS-6-3, replicas", "RS-6-3, RS-10-4"})
  void aFileThatWasJoinedFromOddPiecesIsUnsafe(String from, String to) {
    assertThat(
            StaleReads.of(
                layout(from), new TreeSet<>(List.of(0L, 700 * MIB + 1)), 800 * MIB, layout(to)))
        .isEqualTo(StaleReads.UNSAFE);
  }

  @ParameterizedTest
  @CsvSource({
    "replicas, RS-6-3, 1024, false",
    "replicas, RS-6-3, 1700, false",
    "replicas, RS-6-3, 2048, true",
    "RS-6-3, RS-10-4, 1024, false",
    "RS-6-3, RS-10-4, 102400, true",
    "RS-6-3, RS-3-2, 102400, true",
    "RS-6-3, replicas, 102400, true"
  })
  void aChangeThatIsMeantToSaveMustSave(String from, String to, long kibibytes, boolean worth) {
    assertThat(layout(from).isWorthLeaving(layout(to), kibibytes << 10)).isEqualTo(worth);
  }

  @ParameterizedTest
  @CsvSource({
    "0 0 0, ...",
    "0 5 0 5 0, .....",
    "0 900 800 700 600 500 0, ..PPPP.",
    "7 7 7 7 8 7 9, PPP....",
    "7 7 7 7 500 400 400 400 400, PPP.PPPP."
  })
  void aBacklogPausesTheJobOnlyWhileItMoves(String backlogs, String expected) {
    RecoveryWatch watch = new RecoveryWatch(Duration.ofNanos(3));
    StringBuilder seen = new StringBuilder();
    for (String backlog : backlogs.split(" ")) {
      seen.append(watch.isRecovering(Long.parseLong(backlog), seen.length()) ? 'P' : '.');
    }
    assertThat(seen).hasToString(expected);
  }
}
