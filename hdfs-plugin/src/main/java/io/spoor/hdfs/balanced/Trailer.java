package io.spoor.hdfs.balanced;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The last bytes of a balanced file of version 2, by which any copy tells its own layout.
 *
 * @param length of the original
 * @param crc the CRC-32 of the original
 */
record Trailer(Layout layout, long length, long crc) {
  static final int BYTES = 128;

  private static final Pattern FORM =
      Pattern.compile(
          "spoor-balanced (2 \\S+ \\S+ \\S+ \\S+) ([0-9]{1,18}) ([0-9a-f]{8}) [0-9a-f]{8} *\n");

  /** The line ends with a CRC of itself, since a wrong policy would give wrong bytes. */
  byte[] bytes() {
    String line =
        "spoor-balanced "
            + layout.mark(Layout.VERSION, Long.toString(length))
            + String.format(Locale.ROOT, " %08x", crc);
    CRC32 own = new CRC32();
    own.update(line.getBytes(StandardCharsets.US_ASCII));
    String checked = String.format(Locale.ROOT, "%s %08x", line, own.getValue());
    return (String.format(Locale.ROOT, "%-127s", checked) + "\n")
        .getBytes(StandardCharsets.US_ASCII);
  }

  /** Returns the trailer of a file, if it has one. It throws if that is damaged. */
  static Optional<Trailer> of(FileSystem fs, Path path, long stored) throws IOException {
    if (stored < BYTES) {
      return Optional.empty();
    }
    byte[] bytes = new byte[BYTES];
    try (FSDataInputStream in = fs.open(path)) {
      in.readFully(stored - BYTES, bytes);
    }
    Matcher line = FORM.matcher(new String(bytes, StandardCharsets.US_ASCII));
    if (!line.matches()) {
      return Optional.empty();
    }
    return Optional.of(
        Layout.ofMark(line.group(1))
            .map(
                layout ->
                    new Trailer(
                        layout, Long.parseLong(line.group(2)), Long.parseLong(line.group(3), 16)))
            .filter(
                trailer ->
                    trailer.length == stored - BYTES && Arrays.equals(bytes, trailer.bytes()))
            .orElseThrow(
                () -> new IOException(path + " is damaged: its last line does not fit the rest")));
  }
}
