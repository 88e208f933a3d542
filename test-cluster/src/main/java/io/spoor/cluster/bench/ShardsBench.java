package io.spoor.cluster.bench;

import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.embedded.Scratch;
import io.spoor.hdfs.internal.files.Input;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.shards.Archive;
import io.spoor.hdfs.internal.shards.Findings;
import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import io.spoor.hdfs.internal.shards.format.ShardCode;
import io.spoor.hdfs.internal.text.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code spoor bench shards}. */
@Command(
    name = "shards",
    description =
        "Encodes and repairs a local archive with each wide code, beside RS of the same shape.")
final class ShardsBench implements Callable<Integer> {
  private static final int ROUNDS = 3;

  @Option(
      names = "--code",
      paramLabel = "KIND:N,K",
      description = "May be repeated. Default: some of each kind.")
  private List<String> names =
      List.of(
          "hermitian:64,40",
          "hermitian:256,100",
          "tower:48,24",
          "tower:192,96",
          "folded:15,5",
          "balanced:15,5");

  @Option(
      names = "--size",
      paramLabel = "MIB",
      description = "The file (default 320). Memory is also weighed for a tenth of it.")
  private int size = 320;

  @Mixin private final Rows rows = new Rows();

  private record Sample(double encode, double repair, double bits) {}

  record Row(
      String code,
      int sureLosses,
      double repairBits,
      int conventionalBits,
      long encodeMBPerSecond,
      long repairMBPerSecond,
      double liveMiBTenth,
      double liveMiB) {}

  @Override
  public Integer call() throws IOException {
    if (size < 1) {
      throw new IllegalArgumentException("the file has 1 MiB or more");
    }
    List<ShardCode> codes =
        names.stream()
            .map(ShardCode::parse)
            .flatMap(
                code ->
                    Stream.of(
                        code.name(),
                        code.shards() > 256
                            ? code.name()
                            : "rs:" + code.shards() + "," + code.dataShards()))
            .distinct()
            .map(ShardCode::parse)
            .toList();
    try (Scratch scratch = new Scratch()) {
      Path large = scratch.path().resolve("large");
      Path small = scratch.path().resolve("small");
      long length = (long) size << 20;
      Noise.write(Files.newOutputStream(large), length);
      Noise.write(Files.newOutputStream(small), length / 10);
      for (ShardCode code : codes) {
        List<Sample> samples = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
          samples.add(run(code, large, Progress.NONE));
        }
        rows.add(
            new Row(
                code.name(),
                code.sureLosses(),
                samples.get(0).bits,
                8 * code.dataShards(),
                Math.round(
                    length / 1e6 / Rows.median(samples.stream().map(Sample::encode).toList())),
                Math.round(
                    length / 1e6 / Rows.median(samples.stream().map(Sample::repair).toList())),
                peak(code, small),
                peak(code, large)));
      }
    }
    rows.print();
    return 0;
  }

  /** Weighs what is live at the first and the last stripe of each pass. */
  private static double peak(ShardCode code, Path file) throws IOException {
    long idle = LiveMemory.live();
    long[] peak = {idle};
    run(
        code,
        file,
        new Progress() {
          @Override
          public void at(double share, String words) {}

          @Override
          public void inPass(String pass, long done, long total) {
            peak[0] = Math.max(peak[0], done == 0 || done == total - 1 ? LiveMemory.live() : 0);
          }
        });
    return (peak[0] - idle) / 1048576.0;
  }

  private static Sample run(ShardCode code, Path file, Progress progress) throws IOException {
    Path directory = file.resolveSibling("shards");
    Archive archive = new Archive(place(directory), progress);
    long start = System.nanoTime();
    archive.encode(code, Input.of(place(file)), OptionalInt.empty());
    long encoded = System.nanoTime();
    Files.delete(directory.resolve(ArchiveDirectory.name(1)));
    Findings findings = archive.repair();
    long repaired = System.nanoTime();
    FileUtil.fullyDelete(directory.toFile());
    return new Sample(
        (encoded - start) / 1e9,
        (repaired - encoded) / 1e9,
        findings.drawn().bits().values().stream().mapToDouble(bits -> bits).sum());
  }

  private static Place place(Path path) throws IOException {
    return new Place(
        FileSystem.getLocal(new Configuration()), new org.apache.hadoop.fs.Path(path.toUri()));
  }
}
