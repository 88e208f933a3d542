package io.spoor.hdfs.coder;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.ReedSolomonCode;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;

/** Makes raw coders. It is apart from the factories so that loading those loads nothing else. */
final class Coders {
  private Coders() {}

  static RawErasureEncoder encoder(String codec, ErasureCoderOptions options) {
    return new KernelEncoder(code(codec, options), options);
  }

  static RawErasureDecoder decoder(String codec, ErasureCoderOptions options) {
    return new KernelDecoder(code(codec, options), options);
  }

  /** Hadoop's coders can be created for no blocks at all. Here such a coder refuses every call. */
  private static ReedSolomonCode code(String codec, ErasureCoderOptions options) {
    CodeFamily family = CodeFamily.named(codec).orElseThrow();
    return options.getNumAllUnits() == 0
        ? family.code(1, 1)
        : family.code(options.getNumDataUnits(), options.getNumParityUnits());
  }
}
