package io.spoor.cluster.bench;

import io.spoor.cluster.bench.convert.Course;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Scratch;
import io.spoor.hdfs.internal.config.Ticker;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code spoor bench convert}. */
@Command(
    name = "convert",
    description =
        "Converts replicated files to RS-6-3 beside distcp, and weighs the command's heap.")
final class ConvertBench implements Callable<Integer> {
  private static final int WEIGHED_TASKS = 4;

  @Option(
      names = "--size",
      paramLabel = "MIB",
      description = "Each of the eight files (default 96).")
  private int size = 96;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "Runs of each, after one to warm up (default 3).")
  private int runs = 3;

  @Option(
      names = "--files",
      paramLabel = "N",
      split = ",",
      description = "The numbers of files at which the heap is weighed (default 100000,1000000).")
  private List<Integer> counts = List.of(100_000, 1_000_000);

  @Option(
      names = "--tasks",
      paramLabel = "N",
      split = ",",
      description = "How many files each copies at once (default 4,1).")
  private List<Integer> tasks = List.of(4, 1);

  @Mixin private final Rows rows = new Rows();

  record Row(
      String what, int tasks, long files, double seconds, long dataMBPerSecond, double liveMiB) {}

  @Override
  public Integer call() throws Exception {
    if (size < 2
        || runs < 1
        || Stream.concat(counts.stream(), tasks.stream()).anyMatch(count -> count < 1)) {
      throw new IllegalArgumentException(
          "--size is 2 or more, and the other numbers are 1 or more");
    }
    try (Scratch scratch = new Scratch();
        EmbeddedCluster cluster =
            EmbeddedCluster.start(EmbeddedCluster.configuration(true), scratch.path(), 9)) {
      Course.race(cluster.fs(), scratch, size, tasks.get(0));
      for (int count : tasks) {
        List<Course.Heat> heats = new ArrayList<>();
        while (heats.size() < runs) {
          heats.add(Course.race(cluster.fs(), scratch, size, count));
        }
        add("distcp", count, heats.stream().map(Course.Heat::distcp).toList());
        add("convert", count, heats.stream().map(Course.Heat::convert).toList());
      }
      for (int count : counts) {
        weigh(cluster, count);
      }
    }
    rows.print();
    return 0;
  }

  private void add(String what, int count, List<Double> times) {
    double seconds = Rows.median(times);
    rows.add(
        new Row(
            what,
            count,
            Course.FILES,
            seconds,
            Math.round(Course.FILES * size * 1.048576 / seconds),
            0));
  }

  /**
   * No small machine can copy a million files in minutes. So these have no data, and are moved away
   * once the job starts: each is chosen, listed, given to a task, looked up and reported, but not
   * copied.
   */
  private void weigh(EmbeddedCluster cluster, int count) throws Exception {
    DistributedFileSystem fs = cluster.fs();
    Course.invent(cluster, count);
    long start = System.nanoTime();
    Process command =
        new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "-XX:+UseSerialGC",
                "-Dlog4j.configuration=io/spoor/cluster/quiet.properties",
                "-cp",
                System.getProperty("java.class.path"),
                Weighed.class.getName(),
                fs.getUri() + "/many")
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      while (command.isAlive()
          && fs.globStatus(new Path("/system/spoor-convert/*/outcomes")).length == 0) {
        Ticker.SYSTEM.sleep(TimeUnit.MILLISECONDS.toNanos(100));
      }
      fs.rename(new Path("/many"), new Path("/gone-" + start));
      String[] told =
          new String(command.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
              .split("\n", 2);
      if (told.length < 2
          || !told[1].contains("changed meanwhile")
          || told[1].contains("Stopped")) {
        throw new IOException("the weighed command has failed: " + String.join("\n", told));
      }
      rows.add(
          new Row(
              "heap",
              WEIGHED_TASKS,
              count,
              (System.nanoTime() - start) / 1e9,
              0,
              Long.parseLong(told[0]) / 1048576.0));
    } finally {
      command.destroy();
    }
  }

  /** Runs convert, and prints the most memory that was live at any second, and then the report. */
  public static final class Weighed {
    private Weighed() {}

    public static void main(String[] args) {
      CompletableFuture<String> report =
          CompletableFuture.supplyAsync(() -> Course.convert(args[0], WEIGHED_TASKS));
      long peak = 0;
      while (!report.isDone()) {
        peak = Math.max(peak, LiveMemory.live());
        Ticker.SYSTEM.sleep(TimeUnit.SECONDS.toNanos(1));
      }
      System.out.print(peak + "\n" + report.join());
      System.exit(0);
    }
  }
}
