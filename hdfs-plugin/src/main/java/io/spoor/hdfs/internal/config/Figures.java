package io.spoor.hdfs.internal.config;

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
}
