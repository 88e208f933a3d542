package io.spoor.hdfs.internal.status;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NameNodeLimitsTest {
  @ParameterizedTest
  @CsvSource({"8, 128, 32, 10", "8, 512, 32, 2", "16, 1, 64, 21", "8, 0, 32, 10"})
  void theLimitsFitTheThreadsAndTheBlocks(int threads, long blockMiB, int streams, int multiplier) {
    assertThat(NameNodeLimits.fitting(threads, blockMiB << 20))
        .isEqualTo(new NameNodeLimits(streams, 2 * streams, multiplier, false));
  }

  @ParameterizedTest
  @ValueSource(strings = {"../docs/install.md", "../release/etc/hdfs-site-sample.xml"})
  void theManualGivesTheSame(String file) throws IOException {
    Configuration conf = new Configuration(false);
    Pattern.compile("(?:<name>|Raise `)(.*)(?:</name>\\s*<value>|` \\| `)([^<`]*)")
        .matcher(Files.readString(Path.of(file)))
        .results()
        .forEach(key -> conf.set(key.group(1), key.group(2)));
    assertThat(NameNodeLimits.of(new NameNodeSettings(conf, false)))
        .isEqualTo(NameNodeLimits.fitting(8, 128 << 20));
  }
}
