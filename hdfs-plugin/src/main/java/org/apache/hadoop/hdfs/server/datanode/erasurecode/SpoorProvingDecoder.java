package org.apache.hadoop.hdfs.server.datanode.erasurecode;

import io.spoor.hdfs.internal.bridge.Proof;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.SpoorDecoderBase;
import org.jspecify.annotations.NullMarked;

/**
 * Shows each piece to a proof, whoever decoded it. If the proof throws, Hadoop's loop ends without
 * its last packet, and the target deletes what it has.
 *
 * <p>Not part of Spoor's API.
 */
@NullMarked
final class SpoorProvingDecoder extends SpoorDecoderBase {
  private final StripedReconstructor task;
  private final RawErasureDecoder decoder;
  private final Proof proof;

  SpoorProvingDecoder(StripedReconstructor task, Proof proof) {
    super(
        new ErasureCoderOptions(
            task.getDecoder().getNumDataUnits(), task.getDecoder().getNumParityUnits()));
    this.task = task;
    this.proof = proof;
    decoder = task.getDecoder();
  }

  @Override
  public synchronized void decode(ByteBuffer[] inputs, int[] erased, ByteBuffer[] outputs)
      throws IOException {
    ByteBuffer piece = outputs[0].duplicate();
    decoder.decode(inputs, erased, outputs);
    proof.check(piece, task.getPositionInBlock() + piece.remaining() >= task.getMaxTargetLength());
  }

  @Override
  public boolean preferDirectBuffer() {
    return decoder.preferDirectBuffer();
  }

  @Override
  public void release() {
    decoder.release();
  }
}
