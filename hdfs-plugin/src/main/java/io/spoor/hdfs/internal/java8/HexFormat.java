package io.spoor.hdfs.internal.java8;

/** Stands for {@code java.util.HexFormat}, in lower case and without delimiters. */
public final class HexFormat {
  private static final String DIGITS = "0123456789abcdef";

  private HexFormat() {}

  public static HexFormat of() {
    return new HexFormat();
  }

  public String toHexDigits(byte value) {
    return new String(new char[] {DIGITS.charAt(value >> 4 & 15), DIGITS.charAt(value & 15)});
  }

  public String formatHex(byte[] bytes) {
    StringBuilder text = new StringBuilder();
    for (byte value : bytes) {
      text.append(toHexDigits(value));
    }
    return text.toString();
  }

  public byte[] parseHex(CharSequence text) {
    if (text.length() % 2 != 0) {
      throw new IllegalArgumentException("an odd number of hexadecimal digits");
    }
    byte[] bytes = new byte[text.length() / 2];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) (digit(text.charAt(2 * i)) << 4 | digit(text.charAt(2 * i + 1)));
    }
    return bytes;
  }

  private static int digit(char c) {
    int digit = c < 128 ? Character.digit(c, 16) : -1;
    if (digit < 0) {
      throw new NumberFormatException("not a hexadecimal digit: " + c);
    }
    return digit;
  }
}
