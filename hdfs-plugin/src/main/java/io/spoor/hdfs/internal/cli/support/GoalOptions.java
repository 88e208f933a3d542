package io.spoor.hdfs.internal.cli.support;

import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Objective;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that mirror a DataNode's settings. */
public final class GoalOptions {
  @Option(
      names = "--objective",
      paramLabel = "O",
      description = "traffic (default), time, disk or auto.")
  private @Nullable Objective objective;

  @Option(names = "--max-helpers", paramLabel = "N", description = "Read at most this many blocks.")
  private int maxHelpers = Integer.MAX_VALUE;

  public Goal goal(Objective usual) {
    return new Goal(Objects.requireNonNullElse(objective, usual), maxHelpers, true, true);
  }

  /** Returns the goal, unless the cap is below what the code needs. */
  public Goal goal(ReedSolomonCode code, Objective usual) {
    if (maxHelpers < code.dimension()) {
      throw new IllegalArgumentException(
          "--max-helpers is " + maxHelpers + ", but repair needs " + code.dimension());
    }
    // Only the blocks of an HDFS group have stored checksums to vouch with.
    return code.length() > EcPolicy.MAX_BLOCKS ? goal(usual).unverified() : goal(usual);
  }
}
