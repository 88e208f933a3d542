package io.spoor.cluster.embedded;

import java.io.IOException;
import java.io.OutputStream;
import java.util.SplittableRandom;

/** Seeded bytes that no layer can compress. */
public final class Noise {
  private Noise() {}

  /** Writes this many bytes, and closes the stream. */
  public static void write(OutputStream stream, long length) throws IOException {
    write(stream, length, length);
  }

  /** The same, for files of one length that must differ. */
  public static void write(OutputStream stream, long length, long seed) throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    byte[] bytes = new byte[1 << 20];
    try (stream) {
      for (long left = length; left > 0; left -= bytes.length) {
        random.nextBytes(bytes);
        stream.write(bytes, 0, (int) Math.min(left, bytes.length));
      }
    }
  }
}
