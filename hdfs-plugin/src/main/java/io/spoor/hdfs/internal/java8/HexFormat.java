package io.spoor.hdfs.internal.java8;

import org.apache.hadoop.thirdparty.com.google.common.base.Ascii;
import org.apache.hadoop.thirdparty.com.google.common.io.BaseEncoding;

/** Stands for {@code java.util.HexFormat}, in lower case and without delimiters. */
public final class HexFormat {
  private static final BaseEncoding DIGITS = BaseEncoding.base16().lowerCase();

  private HexFormat() {}

  public static HexFormat of() {
    return new HexFormat();
  }

  public String toHexDigits(byte value) {
    return formatHex(new byte[] {value});
  }

  public String formatHex(byte[] bytes) {
    return DIGITS.encode(bytes);
  }

  public byte[] parseHex(CharSequence text) {
    return DIGITS.decode(Ascii.toLowerCase(text));
  }
}
