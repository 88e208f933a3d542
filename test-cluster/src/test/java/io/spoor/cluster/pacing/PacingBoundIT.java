package io.spoor.cluster.pacing;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.pacing.Outage.Clutter;
import io.spoor.cluster.pacing.Outage.Trouble;
import io.spoor.cluster.pacing.Simulation.Limits;
import io.spoor.cluster.support.Cli;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Pacing leaves no data in danger for longer than Hadoop's own policy does. Each drawn outage runs
 * once with Spoor's policy and three times with Hadoop's, which draws its targets at random.
 *
 * <p>Two things are left to chance under either policy. An order can go to a DataNode that then
 * dies or hangs. Such blocks are left out of both sides, and their number is compared on its own.
 * And the NameNode skips a group whose holders happen to be busy, which then waits for a pass.
 */
class PacingBoundIT {
  private static final int STOCK_RUNS = 3;

  /** By this share and these rounds, a class may empty later than in Hadoop's slowest run. */
  private static final double LATER = 0.10;

  private static final int ROUNDS = 3;

  /** By this share, the time that its members spend in it may be longer. */
  private static final double LONGER = 0.15;

  /** So many more blocks may be skipped, and wait for one more pass. */
  private static final int UNLUCKY_BLOCKS = 10;

  private final long[] pacedExposure = new long[Danger.MILDEST + 1];
  private final long[] stockExposure = new long[Danger.MILDEST + 1];
  private int pacedTimeouts;
  private int stockTimeouts;
  private int held;

  @Test
  void theBoundHoldsInAFewOutages() throws Exception {
    for (int seed = 0; seed < 8; seed++) {
      check(Outage.draw(seed));
    }
    assertThat(held).isPositive();
  }

  @Tag("slow")
  @Test
  void itHoldsInManyAndOverAllOfThemNoSlackIsNeeded() throws Exception {
    for (int seed = 8; seed < 88; seed++) {
      check(Outage.draw(seed));
    }
    for (int spare = 0; spare <= Danger.MILDEST; spare++) {
      assertThat(STOCK_RUNS * pacedExposure[spare]).isPositive().isLessThan(stockExposure[spare]);
    }
    assertThat(STOCK_RUNS * pacedTimeouts).isPositive().isLessThan(stockTimeouts);
  }

  /**
   * Hadoop's generators and its list of policies are static, so this needs a JVM that no cluster
   * has used.
   */
  @Test
  void aSeedDecidesEveryDraw(@TempDir Path directory) throws Exception {
    Cli.Result result =
        Cli.await(
            new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "-cp",
                System.getProperty("java.class.path"),
                Twice.class.getName(),
                directory.resolve("figures").toString()),
            directory);
    assertThat(result.exit()).as(result.err()).isZero();
    List<String> figures = Files.readAllLines(directory.resolve("figures"));
    assertThat(figures).hasSize(4);
    assertThat(figures.subList(2, 4)).isEqualTo(figures.subList(0, 2));
  }

  /** Runs one outage twice under each policy, and writes the times in danger to a file. */
  static final class Twice {
    private Twice() {}

    public static void main(String[] args) throws Exception {
      Outage outage =
          new Outage(
              1, Limits.RAISED, 18, 3, Simulation.EVEN, 200, true, 3, Trouble.NONE, Clutter.NONE);
      List<String> figures = new ArrayList<>();
      for (boolean paced : new boolean[] {false, true, false, true}) {
        figures.add(Long.toString(outage.run(paced, 1).danger.exposure(Danger.MILDEST)));
      }
      Files.write(Path.of(args[0]), figures);
    }
  }

  private void check(Outage outage) throws Exception {
    Simulation paced = outage.run(true, 0);
    assertThat(paced.overtaken).as("held while a milder group got its place: %s", outage).isZero();
    List<Danger> stock = new ArrayList<>();
    for (int chance = 0; chance < STOCK_RUNS; chance++) {
      Simulation run = outage.run(false, chance);
      stock.add(run.danger);
      stockTimeouts += run.timedOut().size();
    }
    Set<Integer> lost = paced.timedOut();
    pacedTimeouts += lost.size();
    held += paced.held;
    int pass = paced.longestPass + ROUNDS;
    for (int spare = 0; spare <= Danger.MILDEST; spare++) {
      long end = 0;
      long exposure = 0;
      for (Danger run : stock) {
        end = Math.max(end, run.end(spare, lost));
        exposure = Math.max(exposure, run.exposure(spare, lost));
        stockExposure[spare] += run.exposure(spare);
      }
      pacedExposure[spare] += paced.danger.exposure(spare);
      assertThat(paced.danger.exposure(spare, lost))
          .as("rounds spent with %d to spare: %s", spare, outage)
          .isLessThanOrEqualTo((long) ((1 + LONGER) * exposure) + UNLUCKY_BLOCKS * pass);
      // Such blocks make sources look busy, and Hadoop can skip one group in pass after pass.
      if (outage.clutter() != Clutter.REPLICATED) {
        assertThat(paced.danger.end(spare, lost))
            .as("last round with %d to spare: %s", spare, outage)
            .isLessThanOrEqualTo((int) ((1 + LATER) * end) + pass);
      }
    }
  }
}
