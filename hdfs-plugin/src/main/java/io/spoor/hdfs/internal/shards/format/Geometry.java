package io.spoor.hdfs.internal.shards.format;

import io.spoor.internal.codec.Sha256;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * What identifies an archive, and how its file is cut into stripes. The last 32 bytes of a stripe's
 * message are its seal: a digest by which a decoded stripe proves itself.
 *
 * @param sha256 of the file
 */
public record Geometry(ShardCode code, long length, String sha256) {
  static final int VERSION = 1;
  public static final int HEADER = 128;

  /** The size of a stripe's word at most, but for rounding. */
  private static final int STRIPE = 8 << 20;

  private static final Pattern HEADERS =
      Pattern.compile("spoor-shard 1 (\\S+) ([0-9]{1,18}) ([0-9a-f]{64}) [0-9]{3} *\n");

  /** Tells whether some bytes are the header of a shard of any archive. */
  public static boolean isHeader(String header) {
    return HEADERS.matcher(header).matches();
  }

  static Geometry fromHeader(String header) {
    return of(HEADERS.matcher(header).results().findAny().orElseThrow());
  }

  /** Takes the code, the length and the digest from the first three groups of a match. */
  static Geometry of(MatchResult parts) {
    return new Geometry(
        ShardCode.parse(parts.group(1)), Long.parseLong(parts.group(2)), parts.group(3));
  }

  public String header(int shard) {
    String text =
        String.format(
            Locale.ROOT,
            "spoor-shard %d %s %d %s %03d",
            VERSION,
            code.name(),
            length,
            sha256,
            shard);
    return text + " ".repeat(HEADER - 1 - text.length()) + "\n";
  }

  public long stripes() {
    return Math.max(
        1, ceiling(length, (long) STRIPE / code.shards() * code.dataShards() - Sha256.BYTES));
  }

  /** All stripes are of one size, the least that holds the file in rows of whole cache lines. */
  public int cell() {
    int unit = 64 * code.fold();
    return (int)
        (unit
            * ceiling(ceiling(length, stripes()) + Sha256.BYTES, (long) unit * code.dataShards()));
  }

  private static long ceiling(long a, long b) {
    return (a + b - 1) / b;
  }

  private int room() {
    return cell() * code.dataShards() - Sha256.BYTES;
  }

  /** Returns how many of the file's bytes a stripe holds. Zeros follow them up to the seal. */
  public int payload(long stripe) {
    return (int) Math.max(0, Math.min(room(), length - stripe * room()));
  }

  /** Returns the coded bytes in each shard, after its header. */
  public long shardBytes() {
    return stripes() * cell();
  }

  public void seal(long stripe, byte[] message) {
    Arrays.fill(message, payload(stripe), room(), (byte) 0);
    System.arraycopy(sealOf(stripe, message), 0, message, room(), Sha256.BYTES);
  }

  public boolean isSealed(long stripe, byte[] message) {
    return Arrays.equals(sealOf(stripe, message), 0, Sha256.BYTES, message, room(), message.length);
  }

  private byte[] sealOf(long stripe, byte[] message) {
    MessageDigest digest = Sha256.start();
    digest.update(HexFormat.of().parseHex(sha256));
    digest.update(ByteBuffer.allocate(8).putLong(stripe).flip());
    digest.update(message, 0, room());
    return digest.digest();
  }

  /** Returns the rows of some cells, where cell i lies at i times the cell size. */
  public ByteBuffer[] rows(byte[] cells, List<Integer> chosen) {
    int row = cell() / code.fold();
    return Arrays.stream(code.rows(chosen))
        .mapToObj(i -> ByteBuffer.wrap(cells).slice(i * row, row))
        .toArray(ByteBuffer[]::new);
  }

  public static List<Integer> first(int count) {
    return IntStream.range(0, count).boxed().toList();
  }
}
