package io.spoor.hdfs.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.spoor.internal.policy.Objective;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  private static Settings read(String key, String value) {
    Configuration conf = new Configuration(false);
    conf.set(Settings.PREFIX + key, value);
    return Settings.read(conf);
  }

  @Test
  void valuesAreReadAsPeopleTypeThem() {
    assertThat(read("objective", "\n  Time\u00a0").goal(false).objective())
        .isEqualTo(Objective.TIME);
    assertThat(read("enabled", "OFF").enabled()).isFalse();
    assertThat(read("timeout", "2 Minutes").timeout()).hasMinutes(2);
    assertThat(read("timeout", "30s").timeout()).hasSeconds(30);
    assertThat(read("timeout", "1500").timeout()).hasMillis(1500);
    assertThat(read("helper.memory", "1 GiB").helperMemory()).isEqualTo(1 << 30);
    assertThat(read("helper.memory", "64M").helperMemory()).isEqualTo(64 << 20);
    assertThat(read("port", " ").complaints()).isEmpty();
    assertThat(read("verify", "false").goal(true).verify()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "objective,fast,'traffic, time or disk'",
    "objectve,time,'enabled, objective'",
    "Objective,time,'enabled, objective'",
    "port,70000,0 to 65535",
    "timeout,soon,such as 30s",
    "timeout,ms,such as 30s",
    "helper.memory,b,such as 512m",
    "helper.memory,99999999999g,such as 512m",
    "verify,maybe,true or false"
  })
  void aBadSettingGivesOneMessageAndItsDefault(String key, String value, String hint) {
    Settings settings = read(key, value);
    assertThat(settings.complaints())
        .singleElement()
        .asString()
        .contains(Settings.PREFIX + key, hint);
    assertThat(settings.all()).isEqualTo(Settings.read(new Configuration(false)).all());
  }

  @Test
  void onlyLiveKeysChange() {
    Settings settings = read("port", "9870");
    assertThat(
            settings.with(Map.of(Settings.PREFIX + "max.helpers", "11")).goal(false).maxHelpers())
        .isEqualTo(11);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> settings.with(Map.of(Settings.PREFIX + "port", "1")));
  }
}
