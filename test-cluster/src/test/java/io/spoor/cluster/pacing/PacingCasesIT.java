package io.spoor.cluster.pacing;

import static io.spoor.cluster.pacing.Simulation.EVEN;
import static io.spoor.cluster.pacing.Simulation.RS_6_3;
import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.pacing.SimulatedDataNode.Power;
import io.spoor.cluster.pacing.Simulation.Limits;
import io.spoor.cluster.support.LogLines;
import java.util.HashSet;
import java.util.Set;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Single recoveries on the simulated NameNode, each beside the same under Hadoop's policy. */
class PacingCasesIT {
  private interface Events {
    void befall(Simulation run) throws Exception;
  }

  private record Pair(Simulation paced, Simulation stock) {}

  private static Simulation run(boolean paced, Limits limits, int racks, int seed, Events events)
      throws Exception {
    try (Simulation run = new Simulation(paced, limits, racks, seed, seed)) {
      events.befall(run);
      run.finish(600);
      return run;
    }
  }

  private static Pair both(Limits limits, int racks, Events events) throws Exception {
    return new Pair(run(true, limits, racks, 1, events), run(false, limits, racks, 1, events));
  }

  private static Events oneDeath(int groups, Power power) {
    return run -> {
      run.join(12, power, 0.2);
      run.write(groups, RS_6_3, 0);
      run.kill(0);
    };
  }

  @ParameterizedTest
  @CsvSource({"false, 0", "false, 300", "true, 0", "true, 300"})
  void aHungHolderHoldsNoGroupUp(boolean raised, int unplaceable) throws Exception {
    Pair runs =
        both(
            raised ? Limits.RAISED : Limits.DEFAULT,
            1,
            run -> {
              run.join(16, EVEN, 0);
              run.write(50, RS_6_3, 0, 1, 2);
              run.kill(1);
              run.write(50, RS_6_3, 0, 2);
              run.hangWithFullQueue(2);
              run.kill(0);
              run.addUnplaceableReplicated(unplaceable);
            });
    assertThat(runs.stock.danger.isOver()).isTrue();
    // A round more or less is chance, where all is over in three.
    assertThat(runs.paced.danger.end(1)).isLessThanOrEqualTo(runs.stock.danger.end(1) + 1);
    assertThat(runs.paced.danger.end(2)).isLessThanOrEqualTo(runs.stock.danger.end(2) + 1);
  }

  @Test
  void aDataNodeThatHangsGetsFewerOrdersThanFromHadoop() throws Exception {
    Pair runs =
        both(
            Limits.RAISED,
            1,
            run -> {
              oneDeath(1000, EVEN).befall(run);
              run.nodes.get(1).hung = true;
            });
    assertThat(runs.paced.timedOut().size()).isBetween(1, runs.stock.timedOut().size() / 2);
    assertThat(runs.paced.danger.end(2)).isLessThan(runs.stock.danger.end(2));
  }

  @Test
  void hadoopsPolicyLogsNoMoreThanWithoutSpoor() throws Exception {
    int[] lines = new int[2];
    try (LogLines log = new LogLines(BlockPlacementPolicy.class)) {
      for (int paced = 0; paced < 2; paced++) {
        log.lines.clear();
        Simulation run = run(paced == 1, Limits.RAISED, 3, 1, oneDeath(1000, EVEN));
        assertThat(run.held > 1000).isEqualTo(paced == 1);
        lines[paced] = log.lines.size();
      }
    }
    // The lower limit shows that the lines of the second run were caught too.
    assertThat(lines[1]).isBetween(lines[0] * 3 / 4, lines[0] * 11 / 10);
  }

  /** The NameNode is told nothing of the threads, and they are the limit here. */
  @ParameterizedTest
  @CsvSource({"2, 1", "32, 0.2"})
  void dataNodesAreKeptBusyWhateverTheirThreads(int threads, double perThread) throws Exception {
    Pair runs = both(Limits.RAISED, 1, oneDeath(1000, new Power(threads, 8, perThread)));
    assertThat(runs.paced.held).isPositive();
    assertThat(runs.paced.danger.end(2)).isLessThanOrEqualTo(runs.stock.danger.end(2));
    assertThat((double) runs.paced.danger.exposure(2))
        .isLessThan(1.15 * runs.stock.danger.exposure(2));
  }

  @ParameterizedTest
  @CsvSource({"1000, 1", "1000, 2", "1000, 3", "5000, 4"})
  void aPlainRecoveryKeepsEverySourceAndEndsEvenly(int groups, int seed) throws Exception {
    Simulation run = run(true, Limits.RAISED, 1, seed, oneDeath(groups, EVEN));
    double perRound = run.nodes.stream().skip(1).mapToDouble(node -> node.power.perRound()).sum();
    assertThat(run.longestQueue).isLessThan(Limits.RAISED.streams());
    // The hardware's own time, a round for the first heartbeats, and two for the last blocks.
    assertThat((double) run.danger.end(2)).isLessThan(groups / perRound + 3);
  }

  @Test
  void aLaterDeathFindsShortQueues() throws Exception {
    Pair runs =
        both(
            Limits.RAISED,
            1,
            run -> {
              run.join(24, EVEN, 0.2);
              run.write(5000, RS_6_3, 0);
              run.kill(0);
              run.run(20);
              run.kill(1);
            });
    Set<Integer> lost = new HashSet<>(runs.paced.timedOut());
    lost.addAll(runs.stock.timedOut());
    assertThat(runs.paced.danger.exposure(1, lost)).isLessThan(runs.stock.danger.exposure(1, lost));
  }

  /** Each such group gets a target in either rack, and either target could rebuild. */
  @Test
  void twoRacksShareTheGroupsThatLostABlockInEach() throws Exception {
    Events events =
        run -> {
          run.join(13, new Power(8, 20, 5), 0);
          run.write(1200, RS_6_3, 0);
          run.write(1200, RS_6_3, 0, 1);
          run.kill(0);
          run.run(3);
          run.kill(1);
        };
    Pair runs = both(Limits.RAISED, 3, events);
    Set<Integer> lost = runs.paced.timedOut();
    assertThat((double) runs.paced.danger.exposure(1, lost))
        .isLessThan(1.05 * runs.stock.danger.exposure(1, lost));
  }

  /** Each death leaves a long run of groups in the queue that only its own rack can take. */
  @Test
  void aRackThatRunsDryEndsTheHolding() throws Exception {
    Pair runs =
        both(
            Limits.RAISED,
            9,
            run -> {
              run.join(27, new Power(8, 20, 5), 0.2);
              run.write(2000, RS_6_3, 0, 10);
              run.write(2000, RS_6_3, 9, 1);
              run.kill(0, 1);
            });
    assertThat(runs.paced.held).isPositive();
    assertThat(runs.paced.danger.end(2))
        .isLessThanOrEqualTo(runs.stock.danger.end(2) + runs.paced.longestPass / 2);
  }

  @Test
  void nothingIsHeldAheadOfManyGroupsThatAreWiderThanTheCluster() throws Exception {
    Pair runs =
        both(
            Limits.RAISED,
            1,
            run -> {
              oneDeath(500, EVEN).befall(run);
              run.addUnplaceableGroups(2000);
            });
    assertThat(runs.paced.held).isZero();
    assertThat(runs.paced.danger.end(2)).isLessThanOrEqualTo(runs.stock.danger.end(2));
  }
}
