package io.spoor.hdfs.internal.java8;

import java.io.BufferedReader;
import java.io.StringReader;
import java.util.Collections;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.apache.hadoop.thirdparty.com.google.common.base.CharMatcher;
import org.jspecify.annotations.Nullable;

/** The newer methods of strings, numbers and objects. */
public final class LanguageMethods {
  private LanguageMethods() {}

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  public static String formatted(String format, Object... values) {
    return String.format(format, values);
  }

  public static Stream<String> lines(String text) {
    return new BufferedReader(new StringReader(text)).lines();
  }

  public static String repeat(String text, int count) {
    return String.join("", Collections.nCopies(count, text));
  }

  public static String strip(String text) {
    return CharMatcher.forPredicate(Character::isWhitespace).trimFrom(text);
  }

  public static Stream<MatchResult> results(Matcher matcher) {
    Stream.Builder<MatchResult> results = Stream.builder();
    while (matcher.find()) {
      results.add(matcher.toMatchResult());
    }
    return results.build();
  }

  public static <T> T objectsRequireNonNullElse(@Nullable T value, T fallback) {
    return value != null ? value : Objects.requireNonNull(fallback);
  }

  public static int objectsCheckFromIndexSize(int from, int size, int length) {
    if ((from | size | length) < 0 || size > length - from) {
      throw new IndexOutOfBoundsException(size + " from " + from + ", in a length of " + length);
    }
    return from;
  }
}
