package io.spoor.hdfs.coder;

import io.spoor.internal.codec.BalancedCode;
import io.spoor.internal.codec.CodeFamily;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.io.erasurecode.ErasureCodecOptions;
import org.apache.hadoop.io.erasurecode.codec.ErasureCodec;

/**
 * Encodes with a balanced sparsest generator: k message chunks become n coded blocks, none of which
 * is a copy of a chunk. {@code CodecUtil.createEncoder} and {@code createDecoder} find it once
 * {@code io.erasurecode.codec.brs.coder} names this class.
 */
public final class BalancedCodec extends ErasureCodec {
  private final BalancedCode code;

  /** Creates the codec for a schema of {@code brs}, or of {@code rs} on Hadoop's own points. */
  public BalancedCodec(Configuration conf, ErasureCodecOptions options) {
    super(conf, options);
    ECSchema schema = options.getSchema();
    CodeFamily family =
        CodeFamily.named(schema.getCodecName())
            .filter(named -> named != CodeFamily.RS_LEGACY)
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "balanced coding needs brs or rs, not " + schema.getCodecName()));
    code = BalancedCode.of(family.code(schema.getNumDataUnits(), schema.getNumParityUnits()));
  }

  @Override
  public BalancedEncoder createEncoder() {
    return new BalancedEncoder(code, getCoderOptions());
  }

  @Override
  public BalancedDecoder createDecoder() {
    return new BalancedDecoder(code, getCoderOptions());
  }
}
