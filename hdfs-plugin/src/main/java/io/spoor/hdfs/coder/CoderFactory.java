package io.spoor.hdfs.coder;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.ReedSolomonCode;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.slf4j.LoggerFactory;

/**
 * Makes the raw coders of one codec. Hadoop loads every factory that is on the class path, and one
 * that fails breaks all erasure coding in the JVM. So a factory needs no other part of Spoor until
 * it is asked for a coder, and if that fails, Hadoop goes on to its next coder.
 */
abstract class CoderFactory implements RawErasureCoderFactory {
  private final String codec;
  private final AtomicBoolean warned = new AtomicBoolean();

  CoderFactory(String codec) {
    this.codec = codec;
  }

  @Override
  public RawErasureEncoder createEncoder(ErasureCoderOptions options) {
    return load(() -> Coders.encoder(codec, options));
  }

  @Override
  public RawErasureDecoder createDecoder(ErasureCoderOptions options) {
    return load(() -> Coders.decoder(codec, options));
  }

  private <T> T load(Supplier<T> coder) {
    try {
      return coder.get();
    } catch (Error e) {
      if (!warned.getAndSet(true)) {
        LoggerFactory.getLogger(CoderFactory.class)
            .error("Spoor cannot load its coder {}: {}", getCoderName(), e.toString());
      }
      throw new IllegalStateException(e);
    }
  }

  @Override
  public String getCoderName() {
    return codec + "_spoor";
  }

  @Override
  public String getCodecName() {
    return codec;
  }

  /** It is a class apart, so that loading a factory loads nothing else. */
  private static final class Coders {
    static RawErasureEncoder encoder(String codec, ErasureCoderOptions options) {
      return new KernelEncoder(code(codec, options), options);
    }

    static RawErasureDecoder decoder(String codec, ErasureCoderOptions options) {
      return new KernelDecoder(code(codec, options), options);
    }

    /**
     * Hadoop's coders can be created for no blocks at all. Here such a coder refuses every call.
     */
    private static ReedSolomonCode code(String codec, ErasureCoderOptions options) {
      CodeFamily family = CodeFamily.named(codec).orElseThrow();
      return options.getNumAllUnits() == 0
          ? family.code(1, 1)
          : family.code(options.getNumDataUnits(), options.getNumParityUnits());
    }
  }
}
