package io.spoor.hdfs.internal.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NameNodeLimitsTest {
  @ParameterizedTest
  @CsvSource({
    "6, 8, 128, 32, 10",
    "10, 8, 128, 48, 10",
    "6, 8, 512, 32, 2",
    "6, 16, 1, 64, 21",
    "0, 8, 0, 32, 10"
  })
  void theLimitsFitThePoliciesTheThreadsAndTheBlocks(
      int data, int threads, long blockMiB, int streams, int multiplier) {
    assertThat(NameNodeLimits.fitting(data, threads, blockMiB << 20))
        .isEqualTo(new NameNodeLimits(streams, 2 * streams, multiplier, false));
  }
}
