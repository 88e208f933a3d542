package io.spoor.hdfs.coder;

/** The raw coder {@code rs_spoor}, which equals {@code rs_java} byte for byte. */
public final class RsCoderFactory extends CoderFactory {
  /** Creates the factory. */
  public RsCoderFactory() {
    super("rs");
  }
}
