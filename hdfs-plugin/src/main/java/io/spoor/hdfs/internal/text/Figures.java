package io.spoor.hdfs.internal.text;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.hadoop.util.StringUtils.TraditionalBinaryPrefix;

/** Numbers and names as reports show them. */
public final class Figures {
  private static final int NAMED = 5;
  private static final int LONGEST = 100;

  private Figures() {}

  /** Rounds to three decimals, and drops the point from a whole number. */
  public static Number rounded(double value) {
    return new BigDecimal(
        BigDecimal.valueOf(Math.round(value * 1000), 3).stripTrailingZeros().toPlainString());
  }

  public static String size(long bytes) {
    return TraditionalBinaryPrefix.long2String(bytes, Math.abs(bytes) < 1024 ? "B" : "iB", 1);
  }

  /** Returns a time in its two largest units. */
  public static String duration(long seconds) {
    if (seconds < 3600) {
      return seconds < 60 ? seconds + " s" : seconds / 60 + " min " + seconds % 60 + " s";
    }
    long hours = seconds / 3600;
    return hours < 48
        ? hours + " h " + seconds % 3600 / 60 + " min"
        : hours / 24 + " days " + hours % 24 + " h";
  }

  /** Returns a path that is short enough for a table. Its middle may be left out. */
  public static String shortened(String path) {
    return path.codePointCount(0, path.length()) <= LONGEST
        ? path
        : path.substring(0, path.offsetByCodePoints(0, LONGEST / 2))
            + "..."
            + path.substring(path.offsetByCodePoints(path.length(), -LONGEST / 2));
  }

  /** Returns the first few names of a list that is whole in JSON. */
  public static String few(List<String> names) {
    return names.stream().limit(NAMED).map(Figures::shortened).collect(Collectors.joining(", "))
        + (names.size() > NAMED
            ? " and " + (names.size() - NAMED) + " more, which --json lists"
            : "");
  }
}
