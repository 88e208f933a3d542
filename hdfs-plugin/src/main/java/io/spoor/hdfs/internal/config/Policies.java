package io.spoor.hdfs.internal.config;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.policy.EcPolicy;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/** Reads Hadoop's policies. */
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
}
