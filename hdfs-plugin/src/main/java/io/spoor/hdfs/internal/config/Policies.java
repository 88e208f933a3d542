package io.spoor.hdfs.internal.config;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.policy.EcPolicy;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;

/** Translates between Hadoop's policies and Spoor's. */
public final class Policies {
  private Policies() {}

  /** Returns a policy in Spoor's terms, unless its codec is XOR or unknown. */
  public static Optional<EcPolicy> of(ErasureCodingPolicy policy) {
    return CodeFamily.named(policy.getCodecName())
        .map(
            family ->
                new EcPolicy(
                    family,
                    policy.getNumDataUnits(),
                    policy.getNumParityUnits(),
                    policy.getCellSize()));
  }

  /**
   * Returns a policy in Hadoop's terms. It has no id, so it equals none that HDFS has registered.
   */
  public static ErasureCodingPolicy toHadoop(EcPolicy policy) {
    return new ErasureCodingPolicy(
        new ECSchema(policy.family().codecName(), policy.data(), policy.parity()),
        policy.cellSize());
  }
}
