package io.spoor.hdfs.internal.bridge;

import io.spoor.hdfs.internal.bridge.Order.Holder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.hadoop.util.DataChecksum;

/** A repair under way. Hadoop's loop asks it for the lost blocks, piece by piece and in order. */
public interface Repair extends AutoCloseable {
  /** Returns how the rebuilt blocks are to be checksummed. */
  DataChecksum checksum();

  /**
   * Rebuilds the next piece. Returns false if stock's reader must take over, from this piece on.
   *
   * @throws IOException if the task must fail, because nothing can be trusted to finish it
   */
  boolean rebuild(long offset, int length) throws IOException;

  /** Returns that piece of one lost block. */
  ByteBuffer piece(int index);

  /** Returns the traffic since the last call. */
  Traffic takeTraffic();

  /** Returns the sources that stock's reader may use, the most promising first. */
  List<Holder> trustedSources();

  @Override
  void close();
}
