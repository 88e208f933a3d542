package io.spoor.cluster.embedded;

import io.spoor.internal.codec.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestInputStream;

/** The SHA-256 of streams. */
public final class Digests {
  private Digests() {}

  /** Copies a stream, closes it, and returns the digest of what it held. */
  public static String copy(InputStream source, OutputStream to) throws IOException {
    try (DigestInputStream in = new DigestInputStream(source, Sha256.start())) {
      in.transferTo(to);
      return Sha256.hex(in.getMessageDigest());
    }
  }

  /** Reads a stream, closes it, and returns its digest. */
  public static String of(InputStream source) throws IOException {
    return copy(source, OutputStream.nullOutputStream());
  }
}
