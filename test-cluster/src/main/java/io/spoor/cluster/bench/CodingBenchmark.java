package io.spoor.cluster.bench;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.codec.kernel.Transform;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.Projection;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Objective;
import io.spoor.internal.policy.Racks;
import io.spoor.internal.policy.RepairPolicy;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One (14,10) stripe of 1 MiB cells, encoded or repaired by one contestant. */
@State(Scope.Thread)
public class CodingBenchmark {
  static final int CELL = 1 << 20;

  /** One of {@code encode}, {@code repair} and {@code project}. */
  @Param("encode")
  public String job = "";

  /**
   * A kernel's name, a raw coder's name, {@code isal:LIBRARY}, {@code isal-avx2:LIBRARY} or {@code
   * copy}.
   */
  @Param("java")
  public String contestant = "";

  private ByteBuffer[] inputs = {};
  private ByteBuffer[] outputs = {};
  private Callable<?> call = () -> 0;

  /** Returns cells of noise, aligned to cache lines. */
  static ByteBuffer[] cells(int count, boolean direct) {
    Random random = new Random(count);
    ByteBuffer[] cells = new ByteBuffer[count];
    for (int i = 0; i < count; i++) {
      byte[] noise = new byte[CELL];
      random.nextBytes(noise);
      cells[i] =
          direct
              ? ByteBuffer.allocateDirect(CELL + 64).alignedSlice(64).put(0, noise).limit(CELL)
              : ByteBuffer.wrap(noise);
    }
    return cells;
  }

  /** Prepares the call, and checks once that its answer is right. */
  @Setup
  public void prepare() throws Exception {
    if (contestant.equals("copy")) {
      // As much memory as a stripe's data, so the caches hold as much of it.
      ByteBuffer[] cells = cells(10, true);
      call =
          Executors.callable(
              () ->
                  IntStream.range(0, 10)
                      .forEach(i -> cells[(i + 5) % 10].put(0, cells[i], 0, CELL)));
      return;
    }
    ReedSolomonCode code =
        (contestant.startsWith("brs") ? CodeFamily.BRS : CodeFamily.RS).code(10, 4);
    boolean encode = job.equals("encode");
    Matrix matrix =
        encode
            ? code.generator().select(10, 11, 12, 13)
            : code.recovery(IntStream.rangeClosed(1, 10).toArray(), new int[] {0});
    // Hadoop's Java coder is quicker on arrays, and so is Spoor's.
    boolean direct = !contestant.endsWith("java");
    inputs = cells(10, direct);
    outputs = cells(matrix.columns(), direct);
    ByteBuffer[] expected = cells(outputs.length, false);
    Kernel.all()
        .get(Kernel.all().size() - 1)
        .compile(Transform.of(matrix))
        .run(inputs, expected, CELL);

    if (contestant.startsWith("isal")) {
      String library = contestant.substring(contestant.indexOf(':') + 1);
      call =
          Executors.callable(
              Isal.multiply(library, contestant.startsWith("isal-avx2"), matrix, inputs, outputs));
    } else if (contestant.contains("_")) {
      call = rawEncode();
    } else {
      Kernel kernel =
          Kernel.all().stream().filter(k -> k.name().equals(contestant)).findAny().orElseThrow();
      Program program = kernel.compile(Transform.of(matrix));
      call =
          Executors.callable(
              encode
                  ? () -> program.run(inputs, outputs, CELL)
                  : combine(kernel, code, expected[0]));
    }
    call.call();
    if (!Arrays.equals(outputs, expected)) {
      throw new IllegalStateException(contestant + " computes wrong bytes");
    }
  }

  private Callable<?> rawEncode() {
    String codec = contestant.substring(0, contestant.indexOf('_'));
    Configuration conf = new Configuration(false);
    conf.set("io.erasurecode.codec." + codec + ".rawcoders", contestant);
    RawErasureEncoder encoder =
        CodecUtil.createRawEncoder(conf, codec, new ErasureCoderOptions(10, 4));
    return () -> {
      Arrays.stream(inputs).forEach(ByteBuffer::rewind);
      encoder.encode(inputs, outputs);
      return outputs;
    };
  }

  /**
   * Trace repair: from 13 packed projections to the lost cell, or the work of ten of the helpers.
   */
  private Runnable combine(Kernel kernel, ReedSolomonCode code, ByteBuffer lost) {
    ByteBuffer[] stripe = cells(14, true);
    kernel
        .compile(
            Transform.of(
                code.recovery(
                    IntStream.rangeClosed(1, 10).toArray(), IntStream.range(0, 14).toArray())))
        .run(inputs, stripe, CELL);
    if (!stripe[0].equals(lost)) {
      throw new IllegalStateException("the stripe is not the one that the peers repair");
    }
    Plan plan = plan();
    ByteBuffer[] packed = cells(plan.projections().size(), true);
    List<Runnable> helpers = new ArrayList<>();
    for (int i = 0; i < packed.length; i++) {
      Projection projection = plan.projections().get(i);
      Program project = kernel.compile(projection.transform());
      ByteBuffer[] cell = {stripe[projection.helper()]};
      ByteBuffer[] bits = {packed[i]};
      helpers.add(() -> project.run(cell, bits, CELL / 8));
    }
    helpers.forEach(Runnable::run);
    Program program = kernel.compile(plan.combination());
    program.run(packed, outputs, CELL / 8);
    return job.equals("project")
        ? () -> helpers.subList(0, 10).forEach(Runnable::run)
        : () -> program.run(packed, outputs, CELL / 8);
  }

  private static Plan plan() {
    return new RepairPolicy()
        .choose(
            RepairCase.of(CodeFamily.RS.code(10, 4), List.of(0), List.of()),
            Goal.of(Objective.TRAFFIC),
            Racks.NONE)
        .plan();
  }

  /** Returns the cells that one of Spoor's kernels reads and writes for a job. */
  static double cellsMoved(String job) {
    return switch (job) {
      case "encode" -> 14;
      case "repair" -> plan().bits() / 8.0 + 1;
      default ->
          10 + plan().projections().stream().limit(10).mapToInt(Projection::bits).sum() / 8.0;
    };
  }

  @Benchmark
  public void code() throws Exception {
    call.call();
  }
}
