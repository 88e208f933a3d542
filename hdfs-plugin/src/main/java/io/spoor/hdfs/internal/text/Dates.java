package io.spoor.hdfs.internal.text;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads moments as people type them. */
public final class Dates {
  private static final List<String> DAYS =
      List.of(
          "u-M-d",
          "u/M/d",
          "uuuuMMdd",
          "d.M.u",
          "M.d.u",
          "d/M/u",
          "M/d/u",
          "d MMM u",
          "d MMMM u",
          "MMM d u",
          "MMMM d u");
  private static final Pattern AGO =
      Pattern.compile("([0-9]{1,5}) ?(h|hour|d|day|w|week|m(?!s)|month|y|year)s?( ago)?");

  private Dates() {}

  /**
   * A date without a zone is in that of {@code now}. 01/02/2026 has two readings, and is refused.
   */
  public static Instant parse(String option, String given, ZonedDateTime now) {
    String text =
        given
            .replaceAll("[\\s\\h,]+", " ")
            .strip()
            .toLowerCase(Locale.ROOT)
            .replaceAll("(?<=[0-9])t(?=[0-9])", " ");
    Matcher ago = AGO.matcher(text);
    if (ago.matches()) {
      if (ago.group(2).equals("m")) {
        throw new IllegalArgumentException(
            "%s is '%s', which could mean minutes or months: write 2h, 7d or 3months"
                .formatted(option, given));
      }
      return now.minus(Long.parseLong(ago.group(1)), unit(ago.group(2))).toInstant();
    }
    if (text.equals("today") || text.equals("yesterday")) {
      return now.toLocalDate()
          .minusDays(text.equals("today") ? 0 : 1)
          .atStartOfDay(now.getZone())
          .toInstant();
    }
    List<ZonedDateTime> readings =
        DAYS.stream()
            .flatMap(day -> read(day, text, now.getZone()).stream())
            .filter(moment -> moment.getYear() >= 1970)
            .distinct()
            .toList();
    if (readings.isEmpty()) {
      throw new IllegalArgumentException(
          "%s is '%s', but must be like 2026-03-01, '2026-03-01 14:30', '1 Mar 2026', yesterday or 7d"
              .formatted(option, given));
    }
    if (readings.size() > 1) {
      throw new IllegalArgumentException(
          "%s is '%s', which could mean %s or %s: write one of those"
              .formatted(
                  option, given, readings.get(0).toLocalDate(), readings.get(1).toLocalDate()));
    }
    return readings.get(0).toInstant();
  }

  private static ChronoUnit unit(String name) {
    return switch (name.charAt(0)) {
      case 'h' -> ChronoUnit.HOURS;
      case 'd' -> ChronoUnit.DAYS;
      case 'w' -> ChronoUnit.WEEKS;
      case 'm' -> ChronoUnit.MONTHS;
      default -> ChronoUnit.YEARS;
    };
  }

  private static Optional<ZonedDateTime> read(String day, String text, ZoneId zone) {
    try {
      TemporalAccessor parts =
          new DateTimeFormatterBuilder()
              .parseCaseInsensitive()
              .appendPattern(day + "[ H:mm[:ss][XXX]]")
              .toFormatter(Locale.ENGLISH)
              .withResolverStyle(ResolverStyle.STRICT)
              .parse(text);
      return Optional.of(
          LocalDate.from(parts)
              .atTime(
                  Objects.requireNonNullElse(
                      parts.query(TemporalQueries.localTime()), LocalTime.MIDNIGHT))
              .atZone(Objects.requireNonNullElse(parts.query(TemporalQueries.zone()), zone)));
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }
}
