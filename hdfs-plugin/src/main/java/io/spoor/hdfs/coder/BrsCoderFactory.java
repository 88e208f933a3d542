package io.spoor.hdfs.coder;

/** The raw coder {@code brs_spoor}: the systematic form of the {@code brs} code. */
public final class BrsCoderFactory extends CoderFactory {
  /** Creates the factory. */
  public BrsCoderFactory() {
    super("brs");
  }
}
