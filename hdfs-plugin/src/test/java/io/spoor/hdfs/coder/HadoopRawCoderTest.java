package io.spoor.hdfs.coder;

import org.apache.hadoop.io.erasurecode.rawcoder.RSRawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.TestRSRawCoderBase;
import org.junit.jupiter.api.Nested;

/** Hadoop's own tests of a Reed-Solomon raw coder. */
class HadoopRawCoderTest {
  abstract static class Pairing extends TestRSRawCoderBase {
    Pairing(
        Class<? extends RawErasureCoderFactory> encoding,
        Class<? extends RawErasureCoderFactory> decoding) {
      encoderFactoryClass = encoding;
      decoderFactoryClass = decoding;
      setAllowDump(false);
    }
  }

  @Nested
  class Rs extends Pairing {
    Rs() {
      super(RsCoderFactory.class, RsCoderFactory.class);
    }
  }

  @Nested
  class HadoopEncodes extends Pairing {
    HadoopEncodes() {
      super(RSRawErasureCoderFactory.class, RsCoderFactory.class);
    }
  }

  @Nested
  class HadoopDecodes extends Pairing {
    HadoopDecodes() {
      super(RsCoderFactory.class, RSRawErasureCoderFactory.class);
    }
  }

  @Nested
  class Brs extends Pairing {
    Brs() {
      super(BrsCoderFactory.class, BrsCoderFactory.class);
    }
  }
}
