package io.spoor.cluster.pacing;

import io.spoor.cluster.pacing.SimulatedDataNode.Power;
import io.spoor.cluster.pacing.Simulation.Limits;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * A cluster and what befalls it, drawn from a seed. DataNode 0 dies first, and every block that can
 * be mended has a part on it or on DataNode 1.
 *
 * @param groups those of RS-6-3 on each of the two
 * @param mixed whether RS-3-2, RS-10-4 and replicated blocks are there too
 * @param secondDeath the round in which DataNode 1 dies, or -1
 * @param clutter what else is in the NameNode's queue
 */
record Outage(
    long seed,
    Limits limits,
    int nodes,
    int racks,
    Power power,
    int groups,
    boolean mixed,
    int secondDeath,
    Trouble trouble,
    Clutter clutter) {
  /** What is the matter with DataNode 2. */
  enum Trouble {
    NONE,
    HANGS,
    HAS_HUNG,
    SLOW,
    LEAVES
  }

  /** Blocks that nothing can mend. */
  enum Clutter {
    NONE,
    REPLICATED,
    GROUPS,
    MISSING
  }

  /** Long enough for an order to time out several times. */
  private static final int LAST_ROUND = 900;

  static Outage draw(long seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    Limits limits =
        one(random, Limits.DEFAULT, Limits.RAISED, Limits.RAISED, new Limits(12, 24, 20));
    Clutter clutter = random.nextBoolean() ? Clutter.NONE : one(random, Clutter.values());
    return new Outage(
        seed,
        limits,
        clutter == Clutter.GROUPS ? 13 : one(random, 13, 18, 24),
        one(random, 1, 1, 3, 6),
        one(
            random,
            Simulation.EVEN,
            new Power(2, 8, 1),
            new Power(32, 8, 0.2),
            new Power(8, 20, 5)),
        one(random, 5, 40, 200, limits.equals(Limits.DEFAULT) ? 400 : 1200),
        random.nextInt(3) == 0,
        one(random, -1, -1, 0, 3, 12),
        random.nextBoolean() ? Trouble.NONE : one(random, Trouble.values()),
        clutter);
  }

  @SafeVarargs
  private static <T> T one(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** Runs it to the end, and returns the closed simulation. */
  Simulation run(boolean paced, long chance) throws Exception {
    try (Simulation run = new Simulation(paced, limits, racks, seed, chance)) {
      run.join(nodes, power, 0.2);
      fill(run);
      switch (trouble) {
        case HANGS -> run.nodes.get(2).hung = true;
        case HAS_HUNG -> run.hangWithFullQueue(2);
        case SLOW -> run.nodes.get(2).power = power.times(0.2);
        case LEAVES -> {
          run.write(groups / 2, Simulation.RS_6_3, 2);
          run.leave(2);
          run.run(5);
        }
        case NONE -> {}
      }
      run.kill(0);
      int blocks = one(run.random, 30, 300, 2000);
      switch (clutter) {
        case REPLICATED -> run.addUnplaceableReplicated(blocks);
        case GROUPS -> run.addUnplaceableGroups(blocks);
        case MISSING -> run.addMissing(blocks);
        case NONE -> {}
      }
      if (secondDeath >= 0) {
        run.run(secondDeath);
        run.kill(1);
      }
      run.finish(LAST_ROUND);
      return run;
    }
  }

  /** Writes the kinds of data in runs, as jobs do. */
  private void fill(Simulation run) {
    for (int part = 0; part < 5; part++) {
      for (int node = 0; node < (secondDeath < 0 ? 1 : 2); node++) {
        run.write(groups / 5, Simulation.RS_6_3, node);
        if (mixed) {
          run.write(groups / 20 + 1, Simulation.RS_3_2, node);
          run.write(nodes > 16 ? groups / 20 + 1 : 0, Simulation.RS_10_4, node);
          run.writeReplicated(groups / 10 + 1, node);
        }
      }
    }
  }
}
