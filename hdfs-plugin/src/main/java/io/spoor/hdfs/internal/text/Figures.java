package io.spoor.hdfs.internal.text;

import java.math.BigDecimal;
import org.apache.hadoop.util.StringUtils.TraditionalBinaryPrefix;

/** Numbers as reports show them. */
public final class Figures {
  private Figures() {}

  /** Rounds to three decimals, and drops the point from a whole number. */
  public static Number rounded(double value) {
    return new BigDecimal(
        BigDecimal.valueOf(Math.round(value * 1000), 3).stripTrailingZeros().toPlainString());
  }

  /** Returns a size as people read it. */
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
}
