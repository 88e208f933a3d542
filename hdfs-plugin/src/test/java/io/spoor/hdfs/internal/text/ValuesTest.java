package io.spoor.hdfs.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.spoor.hdfs.internal.config.Settings;
import io.spoor.internal.policy.EcPolicy;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  @ParameterizedTest
  @CsvSource({
    "1.5G, 1610612736",
    "200MB/s, 209715200",
    "200 MiB / sec, 209715200",
    "512k, 524288",
    "2097152, 2097152",
    "10Gbit/s, 1250000000",
    "100 Mbps, 12500000",
    ".5m, 524288",
    "0.125m, 131072",
    "1.0240k, 1048",
    "1000.500k, 1024512",
    "200mb/s, 209715200"
  })
  void rates(String text, long bytes) {
    assertThat(Values.rate("--rate", text)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"fast", "200", "0", "-1m", "1,5G", "1e9", "9999999999999p", "5m/min", "m", " "})
  void whatIsNoRateNamesItsOption(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Values.rate("--rate", text))
        .withMessageStartingWith("--rate is '" + text);
  }

  @ParameterizedTest
  @CsvSource({
    "1.5s, 1500",
    "1500, 1500",
    "1 min 30 s, 90000",
    "0.5h, 1800000",
    "250 millis, 250",
    "2 Seconds, 2000",
    "200000us, 200"
  })
  void timesAsValuesAndAsSettings(String text, long millis) {
    Configuration conf = new Configuration(false);
    conf.set(Settings.PREFIX + "timeout", text);
    assertThat(Values.time(text)).hasMillis(millis);
    assertThat(Settings.read(conf).timeout()).hasMillis(millis);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1,2,3",
        "1, 2, 3,",
        "1 2  3",
        "[1, 2, 3]",
        "1;2;3",
        "1-3",
        "1..2,3",
        "\ufeff1,\u00a02,3\r\n"
      })
  void lists(String text) {
    assertThat(Values.numbers("--lost", List.of(text))).containsExactly(1, 2, 3);
  }

  @Test
  void aListWithCommasKeepsItsBlanksAndGaps() {
    assertThat(Values.list(List.of("rack 1,,rack 2", "disk = 2 + 1 link=3")))
        .containsExactly("rack 1", "", "rack 2", "disk=2+1", "link=3");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "RS-6-3-1m",
        "rs-6-3-1MiB",
        "RS(6,3)",
        "rs_6_3_1024K",
        " RS 6+3 ",
        "RS\u20136\u20133",
        "RS-6-3-1024 kB"
      })
  void policies(String name) {
    assertThat(EcPolicy.parse(name)).hasToString("RS-6-3-1024k");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1,024k|1024 or 1.0240",
        "1.024 MB/s|1024 or 1.0240",
        "100.000Mbps|100000 or 100.0000",
        "10Gb/s|bytes or bits"
      })
  void aRateWithTwoReadingsIsRefusedWithBoth(String text, String readings) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Values.rate("--rate", text))
        .withMessageStartingWith("--rate is '" + text + "', which could mean " + readings);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"helper.memory|1.024g", "helper.memory|1,024m", "timeout|1.024s"})
  void soIsASetting(String key, String text) {
    Configuration conf = new Configuration(false);
    conf.set(Settings.PREFIX + key, text);
    assertThat(Settings.read(conf).complaints())
        .singleElement()
        .asString()
        .contains(key + " is '" + text + "', which could mean 1024 or 1.0240");
  }

  @ParameterizedTest
  @CsvSource({
    "4, but must be a time with its unit",
    "0h, but must be",
    "-1h, but must be",
    "soon, but must be",
    "1.500h, which could mean 1500 or 1.5000"
  })
  void aPeriodNeedsItsUnitAndOneReading(String text, String why) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Values.period("--for", text))
        .withMessageStartingWith("--for is '" + text + "', " + why);
  }
}
