package io.spoor.cluster.bench;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.embedded.Scratch;
import io.spoor.hdfs.internal.config.Ticker;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.Constructor;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.fs.permission.PermissionStatus;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockInfoContiguous;
import org.apache.hadoop.hdfs.server.namenode.INodeDirectory;
import org.apache.hadoop.hdfs.server.namenode.INodeFile;
import org.apache.hadoop.tools.DistCp;
import org.apache.hadoop.util.ToolRunner;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code spoor bench convert}. */
@Command(
    name = "convert",
    description =
        "Converts replicated files to RS-6-3 beside distcp, and weighs the command's heap.")
final class ConvertBench implements Callable<Integer> {
  private static final String POLICY = "RS-6-3-1024k";
  private static final int FILES = 8;
  private static final int TASKS = 4;
  private static final int PER_DIRECTORY = 1000;

  @Option(
      names = "--size",
      paramLabel = "MIB",
      description = "Each of the eight files (default 192).")
  private int size = 192;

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

  @Mixin private final Rows rows = new Rows();

  record Row(String what, long files, double seconds, long dataMBPerSecond, double liveMiB) {}

  @Override
  public Integer call() throws Exception {
    if (size < 2 || runs < 1 || counts.stream().anyMatch(count -> count < 1)) {
      throw new IllegalArgumentException(
          "--size is 2 or more, and --runs and --files are 1 or more");
    }
    try (Scratch scratch = new Scratch();
        EmbeddedCluster cluster =
            EmbeddedCluster.start(EmbeddedCluster.configuration(true), scratch.path(), 9)) {
      race(cluster.fs(), scratch);
      for (int count : counts) {
        weigh(cluster, count);
      }
    }
    rows.print();
    return 0;
  }

  private void race(DistributedFileSystem fs, Scratch scratch) throws Exception {
    List<Double> copies = new ArrayList<>();
    List<Double> conversions = new ArrayList<>();
    for (int run = 0; run <= runs; run++) {
      for (int file = 0; file < FILES; file++) {
        // Stored data is on the disks already, and no contestant should pay for writing it back.
        Noise.write(
            fs.createFile(new Path("/data/" + file)).recursive().syncBlock().build(),
            (long) size << 20,
            file);
      }
      fs.mkdirs(new Path("/copy"));
      fs.setErasureCodingPolicy(new Path("/copy"), POLICY);
      long start = System.nanoTime();
      distcp(fs, scratch);
      copies.add((System.nanoTime() - start) / 1e9);
      remove(fs, "/copy");
      start = System.nanoTime();
      String report = convert(fs.getUri() + "/data");
      conversions.add((System.nanoTime() - start) / 1e9);
      if (!report.startsWith("Converted " + FILES + " files")) {
        throw new IOException("convert has failed: " + report);
      }
      remove(fs, "/data");
    }
    System.err.println("Seconds of distcp: " + copies + "; of convert: " + conversions);
    add("distcp", copies);
    add("convert", conversions);
  }

  private void add(String what, List<Double> times) {
    double seconds = Rows.median(times.subList(1, times.size()));
    rows.add(new Row(what, FILES, seconds, Math.round(FILES * size * 1.048576 / seconds), 0));
  }

  /** Gives the DataNodes time to delete the blocks, which would slow the next contestant down. */
  private static void remove(DistributedFileSystem fs, String directory) throws IOException {
    fs.delete(new Path(directory), true);
    Ticker.SYSTEM.sleep(TimeUnit.SECONDS.toNanos(3));
  }

  private static void distcp(DistributedFileSystem fs, Scratch scratch) throws Exception {
    Configuration conf = new HdfsConfiguration();
    FileSystem.setDefaultUri(conf, fs.getUri());
    conf.setBoolean("fs.hdfs.impl.disable.cache", true);
    conf.set("hadoop.tmp.dir", scratch.path().resolve("tmp").toString());
    conf.set("mapreduce.jobtracker.staging.root.dir", scratch.path().resolve("staging").toString());
    conf.set("dfs.checksum.combine.mode", "COMPOSITE_CRC");
    conf.setInt("mapreduce.local.map.tasks.maximum", TASKS);
    conf.setInt("mapreduce.client.progressmonitor.pollinterval", 20);
    // Its usual cap of 100 MB/s for each task is lifted.
    String[] words = {
      "-m", "" + TASKS, "-bandwidth", "100000", "-update", "-pugptax", "/data", "/copy"
    };
    if (ToolRunner.run(conf, new DistCp(conf, null), words) != 0
        || fs.listStatus(new Path("/copy")).length != FILES
        || !fs.getFileStatus(new Path("/copy/0")).isErasureCoded()) {
      throw new IOException("distcp has failed");
    }
  }

  private static String convert(String path) {
    ByteArrayOutputStream report = new ByteArrayOutputStream();
    io.spoor.hdfs.internal.cli.Main.run(
        new PrintStream(report),
        System.err,
        "convert",
        "--policy",
        POLICY,
        "--idle",
        "0",
        "--tasks",
        "" + TASKS,
        path);
    return report.toString(StandardCharsets.UTF_8);
  }

  /**
   * No small machine can copy a million files in minutes. So these have no data, and are moved away
   * once the job starts: each is chosen, listed, given to a task, looked up and reported, but not
   * copied.
   */
  private void weigh(EmbeddedCluster cluster, int count) throws Exception {
    DistributedFileSystem fs = cluster.fs();
    invent(cluster, count);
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
              count,
              (System.nanoTime() - start) / 1e9,
              0,
              Long.parseLong(told[0]) / 1048576.0));
    } finally {
      command.destroy();
    }
  }

  /** Puts files straight into the NameNode's tree. */
  private static void invent(EmbeddedCluster cluster, int count)
      throws IOException, ReflectiveOperationException {
    Constructor<INodeFile> file =
        INodeFile.class.getDeclaredConstructor(
            long.class,
            byte[].class,
            PermissionStatus.class,
            long.class,
            long.class,
            BlockInfo[].class,
            short.class,
            long.class);
    file.setAccessible(true);
    PermissionStatus rights = new PermissionStatus("owner", "team", FsPermission.getFileDefault());
    BlockInfo[] blocks = {new BlockInfoContiguous(new Block(1, 64 << 20, 1), (short) 3)};
    for (int first = 0; first < count; first += PER_DIRECTORY) {
      String name = "/many/" + first;
      cluster.fs().mkdirs(new Path(name));
      INodeDirectory directory =
          cluster.mini().getNamesystem().getFSDirectory().getINode(name).asDirectory();
      for (int i = first; i < Math.min(count, first + PER_DIRECTORY); i++) {
        directory.addChild(
            file.newInstance(
                (1L << 40) + i,
                ("part-" + i).getBytes(StandardCharsets.UTF_8),
                rights,
                1L,
                1L,
                blocks,
                (short) 3,
                128L << 20));
      }
    }
  }

  /** Runs convert, and prints the most memory that was live at any second, and then the report. */
  public static final class Weighed {
    private Weighed() {}

    public static void main(String[] args) {
      CompletableFuture<String> report = CompletableFuture.supplyAsync(() -> convert(args[0]));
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
