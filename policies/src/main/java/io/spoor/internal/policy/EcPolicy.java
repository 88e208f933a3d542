package io.spoor.internal.policy;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.Memo;
import io.spoor.internal.codec.ReedSolomonCode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An HDFS erasure-coding policy on a Reed-Solomon code.
 *
 * @param cellSize the bytes that go to one block before the next block's turn
 */
public record EcPolicy(CodeFamily family, int data, int parity, int cellSize) {
  /** The most blocks in an HDFS block group. */
  public static final int MAX_BLOCKS = 16;

  private static final Pattern NAME =
      Pattern.compile(
          "(?i)([a-z-]*[a-z])-?([0-9]{1,3})-([0-9]{1,3})(?:-([0-9]{1,6}(?:\\.[0-9]{1,6})?)-?([km])(?:i?b)?)?-?");
  private static final Memo<List<Object>, ReedSolomonCode> CODES = new Memo<>(256);

  /** Checks HDFS's limits. */
  public EcPolicy {
    if (data < 1 || parity < 1 || parity > MAX_BLOCKS - data || cellSize < 1) {
      throw new IllegalArgumentException(
          "a policy needs data, parity and a cell size, and at most %d blocks, not %d + %d"
              .formatted(MAX_BLOCKS, data, parity));
    }
  }

  /**
   * Reads a name such as {@code RS-6-3-1024k}, in any letter case, or {@code RS(6,3)}. The cell
   * size may be left out, or be in mebibytes.
   */
  public static EcPolicy parse(String name) {
    Matcher parts =
        NAME.matcher(name.replaceAll("[\\s\\h\\x{FEFF}\\p{Pd}_+,:()]+", "-").replaceAll("^-", ""));
    Optional<CodeFamily> family =
        parts.matches() ? CodeFamily.named(parts.group(1)) : Optional.empty();
    if (family.isEmpty()) {
      throw new IllegalArgumentException(
          "unknown policy '%s': give RS, BRS or RS-LEGACY, then data and parity, as in RS-6-3"
              .formatted(name));
    }
    return new EcPolicy(
        family.get(),
        Integer.parseInt(parts.group(2)),
        Integer.parseInt(parts.group(3)),
        parts.group(4) == null ? 1 << 20 : cellSize(parts.group(4), parts.group(5)));
  }

  private static int cellSize(String number, String prefix) {
    double kibibytes = Double.parseDouble(number) * (prefix.equalsIgnoreCase("m") ? 1024 : 1);
    if (kibibytes != Math.rint(kibibytes) || kibibytes >= 1 << 20) {
      throw new IllegalArgumentException(
          "a cell is a whole number of kibibytes below 1 GiB, not " + number + prefix);
    }
    return 1024 * (int) kibibytes;
  }

  public ReedSolomonCode code() {
    return CODES.get(List.of(family, data, parity), () -> family.code(data, parity));
  }

  /** Returns the length of one block in a group that holds this many bytes of a file. */
  public long blockLength(long groupLength, int index) {
    long stripe = (long) data * cellSize;
    long before = index < data ? (long) index * cellSize : 0;
    return groupLength / stripe * cellSize
        + Math.min(cellSize, Math.max(0, groupLength % stripe - before));
  }

  /** Returns the name that HDFS gives the policy. */
  @Override
  public String toString() {
    return "%s-%d-%d-%dk"
        .formatted(family.codecName().toUpperCase(Locale.ROOT), data, parity, cellSize / 1024);
  }
}
