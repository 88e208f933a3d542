package io.spoor.cluster.bench;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.embedded.Scratch;
import io.spoor.hdfs.balanced.BalancedFiles;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.util.functional.ConsumerRaisingIOE;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code spoor bench balanced}. */
@Command(
    name = "balanced",
    description = "Sets the balanced (15,10) generator and layout beside the systematic ones.")
final class BalancedBench implements Callable<Integer> {
  private static final int LENGTH = 320 << 20;
  private static final int ROUNDS = 7;
  private static final int SMALL_READS = 200;
  private static final Path PLAIN = new Path("/file");
  private static final Path CODED = new Path("/file" + BalancedFiles.SUFFIX);

  @Mixin private final Jmh jmh = new Jmh();
  @Mixin private final Rows rows = new Rows();

  record Row(String measure, double balanced, double systematic, double ratio) {}

  @Override
  public Integer call() throws IOException, RunnerException {
    add(
        "inputs of the busiest block",
        BlockBenchmark.busiest("balanced").length,
        BlockBenchmark.busiest("systematic").length);
    double[] seconds =
        jmh.seconds(BlockBenchmark.class, "generator", List.of("balanced", "systematic"));
    add("microseconds for that block", 1e6 * seconds[0], 1e6 * seconds[1]);
    try (Scratch scratch = new Scratch();
        EmbeddedCluster cluster =
            EmbeddedCluster.start(EmbeddedCluster.configuration(false), scratch.path(), 15)) {
      DistributedFileSystem fs = cluster.fs();
      EmbeddedCluster.usePolicy(fs, EcPolicy.parse("BRS-10-5"));
      Noise.write(fs.create(PLAIN), LENGTH);
      Noise.write(BalancedFiles.create(fs, CODED), LENGTH);
      byte[] buffer = new byte[1 << 20];
      compare(
          fs,
          "reading 320 MiB in order",
          1,
          in -> {
            for (int at = 0; at < LENGTH; at += buffer.length) {
              in.readFully(buffer);
            }
          });
      compare(
          fs,
          "reading 4 KiB anywhere",
          SMALL_READS,
          in -> {
            for (int at : new Random(1).ints(SMALL_READS, 0, LENGTH - 4096).toArray()) {
              in.readFully(at, buffer, 0, 4096);
            }
          });
    }
    rows.print();
    return 0;
  }

  private void compare(
      DistributedFileSystem fs,
      String what,
      int repeats,
      ConsumerRaisingIOE<FSDataInputStream> reading)
      throws IOException {
    List<List<Double>> millis = List.of(new ArrayList<>(), new ArrayList<>());
    double[] fetched = new double[2];
    for (int turn = 0; turn < 2 * ROUNDS; turn++) {
      long before = bytesRead();
      long start = System.nanoTime();
      try (FSDataInputStream in = turn % 2 == 0 ? BalancedFiles.open(fs, CODED) : fs.open(PLAIN)) {
        reading.accept(in);
      }
      millis.get(turn % 2).add((System.nanoTime() - start) / 1e6 / repeats);
      fetched[turn % 2] = (bytesRead() - before) / 1024.0 / repeats;
    }
    add(what + ": milliseconds", Rows.median(millis.get(0)), Rows.median(millis.get(1)));
    add(what + ": KiB fetched", fetched[0], fetched[1]);
  }

  private static long bytesRead() {
    return FileSystem.getGlobalStorageStatistics().get("hdfs").getLong("bytesRead");
  }

  private void add(String measure, double balanced, double systematic) {
    rows.add(new Row(measure, balanced, systematic, balanced / systematic));
  }
}
