package io.spoor.cluster.bench;

import io.spoor.internal.codec.kernel.Kernel;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code spoor bench kernel}. */
@Command(
    name = "kernel",
    description = "Sets the kernels beside ISA-L and rs_java, on RS-10-4 with 1 MiB cells.")
final class KernelBench implements Callable<Integer> {
  private static final String SYSTEM_ISAL = "libisal.so.2";

  @Option(
      names = "--isal",
      paramLabel = "LIBRARY",
      description = "Another build of ISA-L to compare with, besides the system's libisal2.")
  private List<File> others = new ArrayList<>();

  @Mixin private final Jmh jmh = new Jmh();
  @Mixin private final Rows rows = new Rows();

  /** The share is of the bytes that a plain copy reads and writes in the same time. */
  record Row(
      String job,
      String spoor,
      double gbPerSecond,
      String peer,
      double peerGbPerSecond,
      double ratio,
      double memoryShare) {}

  @Override
  public Integer call() throws RunnerException {
    List<String> libraries = new ArrayList<>();
    if (Isal.has(SYSTEM_ISAL, "ec_encode_data")) {
      libraries.add(SYSTEM_ISAL);
    } else {
      System.err.println(
          "No " + SYSTEM_ISAL + " here: install Debian's libisal2 to compare with it.");
    }
    for (File other : others) {
      if (!Isal.has(other.getAbsolutePath(), "ec_encode_data")) {
        throw new IllegalArgumentException(other + " is not a shared library of ISA-L");
      }
      libraries.add(other.getAbsolutePath());
    }
    List<String> kernels = Kernel.all().stream().map(Kernel::name).toList();
    for (String library : libraries) {
      compare("encode", kernels.get(0), "isal:" + library);
      compare("repair", kernels.get(0), "isal:" + library);
      if (kernels.contains("avx2") && Isal.has(library, "ec_encode_data_avx2")) {
        compare("encode", "avx2", "isal-avx2:" + library);
      }
    }
    compare("project", kernels.get(0), "copy");
    for (String kernel : kernels) {
      compare("encode", kernel, "rs_java");
    }
    compare("encode", "brs_spoor", "rs_spoor");
    rows.print();
    return 0;
  }

  private void compare(String job, String ours, String peer) throws RunnerException {
    double[] seconds =
        jmh.seconds(
            CodingBenchmark.class,
            "contestant",
            Stream.of(ours, peer, "copy").distinct().toList(),
            "job",
            job);
    // All jobs are counted as the ten cells that a conventional coder takes in.
    double speed = 10.0 * CodingBenchmark.CELL / 1e9 / seconds[0];
    double peerSpeed = 10.0 * CodingBenchmark.CELL / 1e9 / seconds[1];
    double share =
        CodingBenchmark.cellsMoved(job) / seconds[0] / (20 / seconds[seconds.length - 1]);
    rows.add(new Row(job, ours, speed, peer, peerSpeed, speed / peerSpeed, share));
  }
}
