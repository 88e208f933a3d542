package io.spoor.hdfs.internal.bridge;

import io.spoor.hdfs.internal.bridge.Order.Holder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.util.DataChecksum;

/**
 * A repair under way. Hadoop's loop asks it for the lost blocks, piece by piece and in order. Where
 * stock's reader must do the reading, the repair still checks each piece.
 */
public interface Repair extends AutoCloseable {
  /** Returns how the rebuilt blocks are to be checksummed, unless stock's reader is to begin. */
  Optional<DataChecksum> checksum();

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

  /**
   * Checks a piece that stock's reader has read. Returns false if it must be read again, since some
   * source is no longer trusted.
   *
   * @param sources the bytes of k blocks, by index
   * @throws IOException if the task must fail
   */
  boolean vouchesFor(long offset, int length, Map<Integer, ByteBuffer> sources) throws IOException;

  @Override
  void close();
}
