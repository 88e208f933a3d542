package org.apache.hadoop.io.erasurecode.rawcoder;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.jspecify.annotations.NullMarked;

/**
 * Leads every way of decoding to the one on byte buffers. Not part of Spoor's API: it is in
 * Hadoop's package only because Hadoop's abstract methods take private types. Since the public
 * methods do not touch those, it also works from a class loader of its own.
 */
@NullMarked
public abstract class SpoorDecoderBase extends RawErasureDecoder {
  /** Creates the decoder. */
  protected SpoorDecoderBase(ErasureCoderOptions options) {
    super(options);
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // An abstract method cannot be.
  public abstract void decode(ByteBuffer[] inputs, int[] erased, ByteBuffer[] outputs)
      throws IOException;

  @Override
  public synchronized void decode(byte[][] inputs, int[] erased, byte[][] outputs)
      throws IOException {
    decode(SpoorEncoderBase.wrap(inputs), erased, SpoorEncoderBase.wrap(outputs));
  }

  @Override
  protected final void doDecode(ByteBufferDecodingState state) throws IOException {
    throw SpoorEncoderBase.unknownEntry();
  }

  @Override
  protected final void doDecode(ByteArrayDecodingState state) throws IOException {
    throw SpoorEncoderBase.unknownEntry();
  }
}
