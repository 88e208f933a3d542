package io.spoor.cluster.bench;

import picocli.CommandLine.Command;

/** {@code spoor bench}. */
@Command(
    name = "bench",
    description = "Measures Spoor beside its peers.",
    subcommands = {
      KernelBench.class,
      RebuildBench.class,
      ClusterBench.class,
      PlanBench.class,
      PacingBench.class,
      BalancedBench.class,
      ShardsBench.class,
      ConvertBench.class
    })
public final class Bench implements Runnable {

  @Override
  public void run() {
    throw new IllegalArgumentException(
        "'bench' is followed by kernel, rebuild, cluster, plan, pacing, balanced, shards or convert");
  }
}
