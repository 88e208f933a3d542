package io.spoor.hdfs.coder;

import io.spoor.codec.CodeFamily;
import io.spoor.codec.ReedSolomonCode;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;

/** Makes the raw coders of one family of codes. Hadoop finds its subclasses by ServiceLoader. */
abstract class CoderFactory implements RawErasureCoderFactory {
  private final CodeFamily family;

  CoderFactory(CodeFamily family) {
    this.family = family;
  }

  @Override
  public RawErasureEncoder createEncoder(ErasureCoderOptions options) {
    return new KernelEncoder(code(options), options);
  }

  @Override
  public RawErasureDecoder createDecoder(ErasureCoderOptions options) {
    return new KernelDecoder(code(options), options);
  }

  /** Hadoop's coders can be created for no blocks at all. Here such a coder refuses every call. */
  private ReedSolomonCode code(ErasureCoderOptions options) {
    return options.getNumAllUnits() == 0
        ? family.code(1, 1)
        : family.code(options.getNumDataUnits(), options.getNumParityUnits());
  }

  @Override
  public String getCoderName() {
    return family.codecName() + "_spoor";
  }

  @Override
  public String getCodecName() {
    return family.codecName();
  }
}
