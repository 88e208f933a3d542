package io.spoor.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.planner.Bounds;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Scheme;
import io.spoor.internal.planner.Step;
import io.spoor.internal.planner.Step.Feed;
import io.spoor.internal.planner.search.Catalogue;
import io.spoor.internal.planner.search.Search;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSLegacyRawEncoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;
import org.junit.jupiter.api.Test;

/** Plans, run on bytes that Hadoop's own encoders wrote. It lives here because it needs Hadoop. */
class AgainstHadoopTest {
  private static final int SLICE = 5;

  private static byte[][] stripe(RepairCase repair, Random random) throws IOException {
    ReedSolomonCode code = repair.reedSolomon();
    int k = code.dimension();
    int m = code.length() - k;
    byte[][] blocks = new byte[k + m][8 * SLICE];
    IntStream.range(0, k)
        .filter(i -> !repair.zeros().contains(i))
        .forEach(i -> random.nextBytes(blocks[i]));
    byte[][] data = Arrays.copyOf(blocks, k);
    byte[][] parity = Arrays.copyOfRange(blocks, k, k + m);
    if (code.equals(CodeFamily.RS.code(k, m))) {
      new RSRawEncoder(new ErasureCoderOptions(k, m)).encode(data, parity);
    } else if (code.equals(CodeFamily.RS_LEGACY.code(k, m))) {
      new RSLegacyRawEncoder(new ErasureCoderOptions(k, m)).encode(data, parity);
    } else {
      interpolate(blocks, k);
    }
    return blocks;
  }

  /** Hadoop has no brs, so this is Lagrange's formula in Hadoop's arithmetic. */
  private static void interpolate(byte[][] blocks, int k) {
    byte[] x = new byte[16];
    for (int i = 0; i < 15; i++) {
      x[i] = i == 0 ? 1 : GF256.gfMul(x[i - 1], (byte) 152);
    }
    for (int i = k; i < blocks.length; i++) {
      for (int j = 0; j < k; j++) {
        byte factor = 1;
        for (int other = 0; other < k; other++) {
          factor =
              other == j
                  ? factor
                  : GF256.gfMul(
                      factor,
                      GF256.gfMul((byte) (x[i] ^ x[other]), GF256.gfInv((byte) (x[j] ^ x[other]))));
        }
        for (int at = 0; at < blocks[i].length; at++) {
          blocks[i][at] ^= GF256.gfMul(factor, blocks[j][at]);
        }
      }
    }
  }

  private static List<ByteBuffer> run(Route route, int phase, int party, byte[][] blocks) {
    Step step = route.steps(party).get(phase);
    List<ByteBuffer> inputs = new ArrayList<>();
    for (Feed feed : step.inputs()) {
      inputs.addAll(
          feed.equals(Feed.OWN)
              ? List.of(ByteBuffer.wrap(blocks[party]))
              : run(route, phase, feed.party(), blocks));
    }
    ByteBuffer[] outputs = new ByteBuffer[step.output().streams()];
    Arrays.setAll(outputs, i -> ByteBuffer.allocate(step.output().bits() * SLICE));
    Kernel.best().compile(step.transform()).run(inputs.toArray(ByteBuffer[]::new), outputs, SLICE);
    return List.of(outputs);
  }

  private static void assertRebuilds(RepairCase repair, Route route, Random random)
      throws IOException {
    byte[][] blocks = stripe(repair, random);
    for (int phase = 0; phase < route.steps(Step.REBUILDER).size(); phase++) {
      assertThat(run(route, phase, Step.REBUILDER, blocks))
          .isEqualTo(repair.lost().stream().map(i -> ByteBuffer.wrap(blocks[i])).toList());
    }
  }

  @Test
  void everyShippedSchemeRebuildsAtItsStatedCost() throws IOException {
    Catalogue catalogue = ShippedCatalogue.get();
    Random random = new Random(1);
    int seen = 0;
    for (ShippedCatalogue.Job job : ShippedCatalogue.jobs()) {
      Optional<Scheme> scheme = catalogue.find(job.repair());
      if (scheme.isPresent()) {
        Plan plan = scheme.get().compile();
        assertThat(catalogue.bits(Catalogue.key(job.repair()).orElseThrow())).hasValue(plan.bits());
        assertThat(plan.bits()).isGreaterThanOrEqualTo(Bounds.of(job.repair()).best());
        assertRebuilds(job.repair(), Route.direct(plan), random);
        seen++;
      }
    }
    assertThat((long) seen).isEqualTo(catalogue.format().lines().count()).isGreaterThan(1000);
  }

  @Test
  void theSeedRegeneratesTheShippedLines() {
    List<ShippedCatalogue.Job> quick =
        ShippedCatalogue.jobs().stream().filter(job -> job.steps() <= 80_000).limit(10).toList();
    assertThat(quick).hasSize(10);
    for (ShippedCatalogue.Job job : quick) {
      assertThat(Search.run(job.repair(), 1, job.steps()))
          .isEqualTo(ShippedCatalogue.get().find(job.repair()));
    }
  }

  @Property(seed = "1", tries = 1500)
  void noTaskGetsAWrongByteOrADearerPlan(@ForAll Random random) throws IOException {
    int n = 2 + random.nextInt(15);
    int m = 1 + random.nextInt(Math.min(n - 1, random.nextBoolean() ? 4 : 15));
    EcPolicy policy =
        new EcPolicy(CodeFamily.values()[random.nextInt(3)], n - m, m, 1024 << random.nextInt(12));
    long length =
        1 + (long) (policy.data() * policy.cellSize() * Math.pow(100, 2 * random.nextDouble() - 1));
    List<Integer> stored = new ArrayList<>();
    Map<Integer, String> racks = new HashMap<>();
    int rackCount = 1 + random.nextInt(5);
    for (int i = 0; i < n; i++) {
      assertThat(policy.blockLength(length, i))
          .isEqualTo(
              StripedBlockUtil.getInternalBlockLength(length, policy.cellSize(), policy.data(), i));
      racks.put(i, "/" + random.nextInt(rackCount));
      if (policy.blockLength(length, i) > 0) {
        stored.add(i);
      }
    }
    Collections.shuffle(stored, random);
    int lost = 1 + random.nextInt(1 + random.nextInt(m));
    int busy = random.nextInt(1 + random.nextInt(m - lost + 1));
    Task task =
        new Task(
            policy,
            length,
            stored.subList(0, lost),
            stored.subList(lost + busy, stored.size()),
            new Racks(racks, "/0"));
    Goal goal =
        new Goal(
            Objective.values()[random.nextInt(3)],
            1 + random.nextInt(30),
            random.nextBoolean(),
            true);

    Choice first = new RepairPolicy().choose(task.at(0).orElseThrow(), goal, task.racks());
    assertThat(first.route().bits()).isLessThanOrEqualTo(8.0 * first.plan().repair().needed());
    assertRebuilds(first.plan().repair(), first.route(), random);

    for (TaskPlan plan : TaskPlan.of(new RepairPolicy(), task, 0, goal).stream().toList()) {
      // Stock checks nothing. For each source a check may add three legs, and 27 bytes a chunk.
      long check =
          task.sources().size() * (3L * Leg.CONNECTION_BYTES + 27 * (3 + task.end() / Leg.CHUNK));
      assertThat(plan.networkBytes())
          .isLessThanOrEqualTo(plan.stockBytes() + (goal.verify() ? check : 0));
      long reached = 0;
      for (Leg leg : plan.legs()) {
        RepairCase repair = leg.choice().plan().repair();
        assertThat(leg.from()).isEqualTo(reached);
        assertThat(repair.zeros()).allMatch(i -> task.length(i) <= leg.from());
        assertThat(task.lost())
            .allMatch(i -> repair.lost().contains(i) || task.length(i) <= leg.from());
        assertThat(task.sources()).containsAll(leg.choice().route().helpers());
        assertRebuilds(repair, leg.choice().route(), random);
        reached = leg.to();
      }
      assertThat(reached).isEqualTo(task.end());
    }
  }
}
