package io.spoor.hdfs.internal.wire;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.Memo;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.codec.kernel.Transform;
import java.nio.ByteBuffer;
import org.apache.hadoop.util.DataChecksum;

/**
 * One party's share in a check by stored checksums: the CRC of each chunk times a factor. CRCs are
 * linear apart from a constant, so the shares of blocks that add up to zero add up to that
 * constant.
 *
 * @param factor an element of GF(256). With 1, a block's stored checksums give the share.
 */
public record CrcShare(DataChecksum.Type type, int factor) {
  private static final Memo<Integer, Program> MULTIPLIERS = new Memo<>(256);

  public CrcShare {
    if ((type != DataChecksum.Type.CRC32 && type != DataChecksum.Type.CRC32C)
        || factor < 0
        || factor > 0xFF) {
      throw new IllegalArgumentException("no share has checksum " + type + " and factor " + factor);
    }
  }

  /** Returns the function for chunks up to a length. For one thread. */
  @SuppressWarnings("ByteBufferBackingArray") // The buffer is allocated here.
  public ChunkDigest digest(int maxLength) {
    DataChecksum crc = DataChecksum.newDataChecksum(type, maxLength);
    Program multiply =
        MULTIPLIERS.get(
            factor,
            () ->
                Kernel.best()
                    .compile(Transform.of(Matrix.of(Field.GF256, 1, 1, (row, column) -> factor))));
    ByteBuffer[] product = {ByteBuffer.allocate(0)};
    return (chunk, length) -> {
      // A spare that has its checksums stored never comes here.
      if (product[0].capacity() < length) {
        product[0] = ByteBuffer.allocate(maxLength);
      }
      multiply.run(new ByteBuffer[] {chunk}, product, length);
      crc.reset();
      crc.update(product[0].array(), 0, length);
      return crc.getValue();
    };
  }
}
