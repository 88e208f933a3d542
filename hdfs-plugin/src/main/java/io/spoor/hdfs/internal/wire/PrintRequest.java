package io.spoor.hdfs.internal.wire;

import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.security.token.Token;

/** A request for the fingerprints of a range of a block, in one answer. Many can share a link. */
public record PrintRequest(Span span, ExtendedBlock block, Token<BlockTokenIdentifier> token) {
  /** The most chunks in one request. */
  public static final int MAX_CHUNKS = 1024;

  public PrintRequest {
    if (!span.fingerprints() || span.chunks() > MAX_CHUNKS) {
      throw new IllegalArgumentException("a request is for 1 to " + MAX_CHUNKS + " fingerprints");
    }
  }
}
