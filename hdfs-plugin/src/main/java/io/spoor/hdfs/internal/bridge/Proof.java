package io.spoor.hdfs.internal.bridge;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Sees every byte of a rebuilt block before it is written, and can stop it from being kept. */
public interface Proof {
  /** Checks the next piece, or throws. It may move the buffer's position. */
  void check(ByteBuffer piece, boolean last) throws IOException;
}
