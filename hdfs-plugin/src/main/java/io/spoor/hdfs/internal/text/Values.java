package io.spoor.hdfs.internal.text;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads sizes, rates, times and lists as people write them, for flags and settings alike. Each
 * method throws {@link IllegalArgumentException} for what it cannot read.
 */
public final class Values {
  /** A rate that nothing reaches. */
  public static final long UNLIMITED = 1L << 50;

  private static final String NUMBER = "\\+?([0-9]{1,20}(?:\\.[0-9]{0,20})?|\\.[0-9]{1,20})";
  private static final Pattern SIZE = Pattern.compile(NUMBER + "(?:([kmgtp])i?)?(?:b|bytes?)?");
  private static final Pattern BITS = Pattern.compile(NUMBER + "([kmgt])?(?:bits?|bps)");
  private static final Pattern TIME = Pattern.compile(NUMBER + "([a-z]+)");
  private static final Pattern RANGE = Pattern.compile("([0-9]{1,4})(?:-|\\.\\.)([0-9]{1,4})");

  /** One country's decimal mark is another's thousands mark. */
  private static final Pattern TWO_NUMBERS =
      Pattern.compile("(?<![0-9.,])([1-9][0-9]{0,2})[.,]([0-9]{3})(?![0-9.,])");

  /** Networks write Gb for gigabits, and Hadoop reads it as gigabytes. */
  private static final Pattern BITS_OR_BYTES = Pattern.compile("[KMGT]b\\h*/");

  private Values() {}

  /** What is thrown for a value that has two readings. Its message names both. */
  private static final class Ambiguous extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    private Ambiguous(String readings) {
      super("could mean " + readings);
    }
  }

  /**
   * Reads an option or a setting, and names it in what is thrown.
   *
   * @param valid what it must be, in words
   */
  public static <T> T read(String name, String text, String valid, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException | ArithmeticException e) {
      String why = e instanceof Ambiguous ? "which " + e.getMessage() : "but must be " + valid;
      throw new IllegalArgumentException("%s is '%s', %s".formatted(name, text, why), e);
    }
  }

  /**
   * Drops letter case and blanks. Pasted values bring no-break spaces and byte-order marks along.
   */
  public static String normal(String text) {
    return text.replaceAll("[\\s\\h\\x{FEFF}]", "").toLowerCase(Locale.ROOT);
  }

  /** Reads bytes, such as 512m or 1.5 GB. Each prefix is a power of 1,024, as in Hadoop. */
  public static long size(String text) {
    checkMarks(text);
    Matcher size = SIZE.matcher(normal(text));
    if (!size.matches()) {
      throw new IllegalArgumentException("'" + text + "' is no size");
    }
    return scaled(size.group(1), BigDecimal.valueOf(1024).pow(power(size.group(2))));
  }

  /** Reads an option's bytes a second. No text means no limit. Prefixes of bits are decimal. */
  public static long rate(String option, String text) {
    return text.isEmpty()
        ? UNLIMITED
        : read(option, text, "a rate from 1k, such as 200m, 1.5GB/s or 10Gbit/s", Values::rate);
  }

  private static long rate(String text) {
    checkMarks(text);
    if (BITS_OR_BYTES.matcher(text).find()) {
      throw new Ambiguous("bytes or bits: write the unit as in 10GB/s or 10Gbit/s");
    }
    String amount = normal(text).replaceAll("/s(ec(ond)?)?$", "");
    Matcher bits = BITS.matcher(amount);
    return within(
        bits.matches()
            ? scaled(bits.group(1), BigDecimal.valueOf(1000).pow(power(bits.group(2)))) / 8
            : size(amount),
        1 << 10,
        UNLIMITED);
  }

  /** Reads a time, such as 1.5s or 1 min 30 s. A bare number is milliseconds, as in HDFS. */
  public static Duration time(String text) {
    checkMarks(text);
    String words = normal(text).replaceAll("^([+0-9.]+)$", "$1ms");
    Matcher part = TIME.matcher(words);
    Duration time = Duration.ZERO;
    int at = 0;
    do {
      if (!part.region(at, words.length()).lookingAt()) {
        throw new IllegalArgumentException("'" + text + "' is no time");
      }
      time =
          time.plusNanos(scaled(part.group(1), BigDecimal.valueOf(unit(part.group(2)).toNanos(1))));
      at = part.end();
    } while (at < words.length());
    return time;
  }

  /** Reads an option's length of time. A bare number would be milliseconds, which nobody means. */
  public static Duration period(String option, String text) {
    return read(option, text, "a time with its unit, such as 4h or 90min", Values::withUnit);
  }

  private static Duration withUnit(String text) {
    if (normal(text).matches("[+0-9.]*") || time(text).isZero()) {
      throw new IllegalArgumentException("'" + text + "' is no length of time");
    }
    return time(text);
  }

  private static TimeUnit unit(String name) {
    return switch (name.replaceAll("(?<=..)s$", "")) {
      case "ns" -> TimeUnit.NANOSECONDS;
      case "us" -> TimeUnit.MICROSECONDS;
      case "ms", "msec", "milli", "millisecond" -> TimeUnit.MILLISECONDS;
      case "s", "sec", "second" -> TimeUnit.SECONDS;
      case "m", "min", "minute" -> TimeUnit.MINUTES;
      case "h", "hr", "hour" -> TimeUnit.HOURS;
      case "d", "day" -> TimeUnit.DAYS;
      default -> throw new IllegalArgumentException("'" + name + "' is no unit of time");
    };
  }

  public static boolean flag(String text) {
    return switch (normal(text)) {
      case "true", "yes", "on", "1" -> true;
      case "false", "no", "off", "0" -> false;
      default -> throw new IllegalArgumentException("'" + text + "' is neither true nor false");
    };
  }

  /** Splits lists at commas or semicolons, and one that has neither at its blanks. */
  public static List<String> list(List<String> given) {
    List<String> items = new ArrayList<>();
    for (String text : given) {
      String bare =
          text.replaceAll("[\\s\\h\\x{FEFF}]+", " ")
              .replaceAll(" ?([=+,;]) ?", "$1")
              .strip()
              .replaceAll("^\\[ ?([^\\[\\]]*?) ?]$", "$1");
      if (!bare.isEmpty()) {
        items.addAll(
            Arrays.asList(
                bare.replaceAll("[,;]$", "").split(bare.matches(".*[,;].*") ? "[,;]" : " ", -1)));
      }
    }
    return items;
  }

  /** Reads an option's lists of whole numbers, in which 2-4 stands for 2, 3 and 4. */
  public static List<Integer> numbers(String option, List<String> given) {
    List<Integer> numbers = new ArrayList<>();
    for (String item : list(given)) {
      Matcher range = RANGE.matcher(item);
      if (item.matches("[-+]?[0-9]{1,9}")) {
        numbers.add(Integer.parseInt(item));
      } else if (range.matches()
          && Integer.parseInt(range.group(1)) <= Integer.parseInt(range.group(2))) {
        IntStream.rangeClosed(Integer.parseInt(range.group(1)), Integer.parseInt(range.group(2)))
            .forEach(numbers::add);
      } else {
        throw new IllegalArgumentException(
            "%s has '%s', which is not an integer or a range such as 2-4".formatted(option, item));
      }
    }
    return numbers;
  }

  public static long within(long value, long least, long most) {
    if (value < least || value > most) {
      throw new IllegalArgumentException(value + " is out of range");
    }
    return value;
  }

  private static void checkMarks(String text) {
    Matcher number = TWO_NUMBERS.matcher(normal(text));
    if (number.find()) {
      throw new Ambiguous(
          "%1$s%2$s or %1$s.%2$s0: write the number in one of those ways"
              .formatted(number.group(1), number.group(2)));
    }
  }

  private static int power(@Nullable String prefix) {
    return prefix == null ? 0 : "kmgtp".indexOf(prefix) + 1;
  }

  private static long scaled(String number, BigDecimal unit) {
    BigDecimal value = new BigDecimal(number).multiply(unit);
    if (value.toBigInteger().bitLength() > 62) {
      throw new IllegalArgumentException(number + " is too large");
    }
    return value.longValue();
  }
}
