package io.spoor.hdfs.internal.shards;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.io.IOUtils;

/** One helper's projection, a chunk at a time. */
final class Feed implements Closeable {
  private final Optional<DatanodeInfo> node;
  private final Chunks chunks;
  private final Closeable source;
  private ByteBuffer last = ByteBuffer.allocate(0);
  private long lastOffset = -1;

  /** Gives the packed projections of a shard's chunks, in order. */
  interface Chunks {
    ByteBuffer next(int length) throws IOException;
  }

  Feed(Optional<DatanodeInfo> node, Chunks chunks, Closeable source) {
    this.node = node;
    this.chunks = chunks;
    this.source = source;
  }

  /** Returns the DataNode that projects, unless this process does. */
  Optional<DatanodeInfo> node() {
    return node;
  }

  /** Keeps the last chunk, in case another helper's failure calls for it again. */
  ByteBuffer chunk(long offset, int length) throws IOException {
    if (lastOffset != offset) {
      last = chunks.next(length);
      lastOffset = offset;
    }
    return last;
  }

  @Override
  public void close() {
    IOUtils.closeStream(source);
  }
}
