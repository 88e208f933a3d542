package io.spoor.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** SHA-256, as hex. */
public final class Digests {
  private Digests() {}

  /** Copies a stream, closes it, and returns the digest of what it held. */
  static String copy(InputStream source, OutputStream to) throws IOException {
    try (DigestInputStream in =
        new DigestInputStream(source, MessageDigest.getInstance("SHA-256"))) {
      in.transferTo(to);
      return HexFormat.of().formatHex(in.getMessageDigest().digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }

  /** Reads a stream, closes it, and returns its digest. */
  public static String of(InputStream source) throws IOException {
    return copy(source, OutputStream.nullOutputStream());
  }
}
