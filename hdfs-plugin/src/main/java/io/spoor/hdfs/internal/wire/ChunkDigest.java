package io.spoor.hdfs.internal.wire;

import java.nio.ByteBuffer;

/** What a party computes of each chunk, so that the rebuilder can check it. It fits in 40 bits. */
public interface ChunkDigest {
  /** Returns the digest of the bytes from a buffer's position. */
  long of(ByteBuffer chunk, int length);
}
