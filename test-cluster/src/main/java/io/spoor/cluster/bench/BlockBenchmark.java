package io.spoor.cluster.bench;

import io.spoor.internal.codec.BalancedCode;
import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.codec.kernel.Transform;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The busiest block of a (15,10) stripe of 1 MiB cells, computed from only its own inputs. */
@State(Scope.Thread)
public class BlockBenchmark {
  /** Either {@code balanced} or {@code systematic}. */
  @Param("balanced")
  public String generator = "";

  private Runnable call = () -> {};

  /** Returns the non-zero entries of a generator's fullest column. */
  static int[] busiest(String generator) {
    ReedSolomonCode code = CodeFamily.BRS.code(10, 5);
    Matrix columns =
        (generator.equals("balanced") ? BalancedCode.of(code).generator() : code.generator())
            .transpose();
    return IntStream.range(0, columns.rows())
        .mapToObj(i -> Arrays.stream(columns.row(i)).filter(entry -> entry != 0).toArray())
        .max(Comparator.comparingInt(entries -> entries.length))
        .orElseThrow();
  }

  @Setup
  public void prepare() {
    int[] factors = busiest(generator);
    Program program =
        Kernel.best()
            .compile(
                Transform.of(
                    Matrix.of(Field.GF256, factors.length, 1, (row, column) -> factors[row])));
    ByteBuffer[] inputs = CodingBenchmark.cells(factors.length, true);
    ByteBuffer[] output = CodingBenchmark.cells(1, true);
    call = () -> program.run(inputs, output, CodingBenchmark.CELL);
  }

  @Benchmark
  public void block() {
    call.run();
  }
}
