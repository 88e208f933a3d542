package io.spoor.hdfs.internal.cli.support;

import com.google.gson.GsonBuilder;
import io.spoor.hdfs.internal.cluster.Failures;
import java.util.function.IntPredicate;

/**
 * Prints reports, as text or as JSON, so that no name in them can disturb a terminal or a parser.
 */
public final class Output {

  private Output() {}

  /** Returns JSON in plain ASCII, which reads the same in every locale. */
  public static String json(Object value) {
    return escape(
        new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create().toJson(value),
        c -> c > '~');
  }

  /** Returns text with control and invisible characters written as escapes. */
  public static String safe(Object text) {
    return escape(
        String.valueOf(text),
        c ->
            Character.isISOControl(c)
                || Character.getType(c) == Character.FORMAT
                || c == 0x2028
                || c == 0x2029);
  }

  private static String escape(String text, IntPredicate unsafe) {
    StringBuilder escaped = new StringBuilder();
    text.chars()
        .forEach(
            c ->
                escaped.append(unsafe.test(c) ? "\\u%04x".formatted(c) : String.valueOf((char) c)));
    return escaped.toString();
  }

  /** Returns how much less or more one amount is than another. */
  public static String change(double ours, double stock) {
    long percent = stock == 0 ? 0 : Math.round(100 * (ours / stock - 1));
    return percent == 0 ? "the same" : Math.abs(percent) + (percent < 0 ? "% less" : "% more");
  }

  public static String change(long ours, long stock) {
    return change((double) ours, (double) stock);
  }

  /** Returns the one line that tells a user what went wrong. */
  public static String error(Throwable e) {
    return "spoor: " + safe(Failures.describe(e));
  }
}
