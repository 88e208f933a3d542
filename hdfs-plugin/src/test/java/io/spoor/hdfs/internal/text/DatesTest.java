package io.spoor.hdfs.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Instant;
import java.time.ZonedDateTime;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatesTest {
  private static final ZonedDateTime NOW = ZonedDateTime.parse("2026-03-08T12:00+02:00");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2026-03-01|02-28T22:00",
        "2026/3/1|02-28T22:00",
        "20260301|02-28T22:00",
        "28.2.2026|02-27T22:00",
        "2/28/2026|02-27T22:00",
        "3.3.2026|03-02T22:00",
        "1 month|02-08T10:00",
        "1 mar 2026|02-28T22:00",
        "March 1, 2026|02-28T22:00",
        "2026-03-01 9:30|03-01T07:30",
        "2026-03-01T09:30:00Z|03-01T09:30",
        "Yesterday|03-06T22:00",
        "today|03-07T22:00",
        "7d|03-01T10:00",
        "1 week ago|03-01T10:00",
        "2 hours|03-08T08:00"
      })
  void datesAreReadAsTyped(String text, String utc) {
    assertThat(Dates.parse("--since", text, NOW)).isEqualTo(Instant.parse("2026-" + utc + ":00Z"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1/2/3", "2026-02-30", "5ms", "soon"})
  void whatIsNoDateIsRefused(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Dates.parse("--since", text, NOW))
        .withMessageContaining("--since is '" + text);
  }

  @ParameterizedTest
  @CsvSource({
    "03/04/2026, 2026-04-03 or 2026-03-04",
    "1.3.2026, 2026-03-01 or 2026-01-03",
    "1.3.2026 9:30, 2026-03-01 or 2026-01-03",
    "5m, minutes or months"
  })
  void whatHasTwoReadingsIsRefusedWithBoth(String text, String readings) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Dates.parse("--since", text, NOW))
        .withMessageStartingWith("--since is '" + text + "', which could mean " + readings);
  }
}
