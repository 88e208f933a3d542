package io.spoor.hdfs.internal.wire;

import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.policy.Leg;
import java.security.SecureRandom;
import java.util.Optional;

/**
 * What all parties of one flow share.
 *
 * @param id a random number by which relays name the flow; it also seeds the fingerprints
 * @param chunk the bytes of a block that go into one frame
 */
public record Span(long id, long offset, long length, int chunk, boolean fingerprints) {
  /** The largest chunk that a helper accepts. */
  static final int MAX_CHUNK = 256 << 10;

  private static final long MAX_END = 1L << 44;
  private static final SecureRandom RANDOM = new SecureRandom();

  public Span {
    if (offset < 0 || length < 1 || length > MAX_END - offset) {
      throw new IllegalArgumentException("no block has " + length + " bytes at offset " + offset);
    }
    if (chunk < Fingerprint.ROWS || chunk > MAX_CHUNK || chunk % Fingerprint.ROWS != 0) {
      throw new IllegalArgumentException(
          "a chunk is a multiple of 64 bytes up to " + MAX_CHUNK + ", not " + chunk);
    }
  }

  /** Returns a span with a fresh id. */
  public static Span of(long from, long to, boolean fingerprints) {
    int chunk = Fingerprint.padded((int) Math.min(Leg.CHUNK, to - from));
    return new Span(RANDOM.nextLong(), from, to - from, chunk, fingerprints);
  }

  public long chunks() {
    return (length + chunk - 1) / chunk;
  }

  /** Returns the length of one chunk. Only the last can be short. */
  public int lengthOf(long number) {
    return (int) Math.min(chunk, length - number * chunk);
  }

  public Optional<Fingerprint> fingerprint() {
    return fingerprints ? Optional.of(new Fingerprint(Kernel.best(), id, chunk)) : Optional.empty();
  }
}
