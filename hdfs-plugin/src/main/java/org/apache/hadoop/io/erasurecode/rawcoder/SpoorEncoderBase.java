package org.apache.hadoop.io.erasurecode.rawcoder;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.jspecify.annotations.NullMarked;

/** The encoder's counterpart of {@link SpoorDecoderBase}. Not part of Spoor's API. */
@NullMarked
public abstract class SpoorEncoderBase extends RawErasureEncoder {
  /** Creates the encoder. */
  protected SpoorEncoderBase(ErasureCoderOptions options) {
    super(options);
  }

  /** Missing arrays stay missing. */
  static ByteBuffer[] wrap(byte[][] arrays) {
    ByteBuffer[] buffers = new ByteBuffer[arrays.length];
    for (int i = 0; i < arrays.length; i++) {
      if (arrays[i] != null) {
        buffers[i] = ByteBuffer.wrap(arrays[i]);
      }
    }
    return buffers;
  }

  /** Only the public methods that are overridden here lead to Hadoop's protected ones. */
  static IOException unknownEntry() {
    return new IOException(
        "this Hadoop calls its coders in a way that Spoor does not know; use rs_java");
  }

  @Override
  public abstract void encode(ByteBuffer[] inputs, ByteBuffer[] outputs) throws IOException;

  @Override
  public void encode(byte[][] inputs, byte[][] outputs) throws IOException {
    encode(wrap(inputs), wrap(outputs));
  }

  @Override
  protected final void doEncode(ByteBufferEncodingState state) throws IOException {
    throw unknownEntry();
  }

  @Override
  protected final void doEncode(ByteArrayEncodingState state) throws IOException {
    throw unknownEntry();
  }
}
