package io.spoor.cluster.bench.convert;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.embedded.Scratch;
import io.spoor.hdfs.internal.config.Ticker;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.Constructor;
import java.nio.charset.StandardCharsets;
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

/** The files on which convert is measured, and the commands that run on them. */
public final class Course {
  private static final String POLICY = "RS-6-3-1024k";

  public static final int FILES = 8;

  private static final int PER_DIRECTORY = 1000;

  private Course() {}

  /** The seconds that each took for the same files. */
  public record Heat(double distcp, double convert) {}

  /** Writes files of so many mebibytes, and times both with so many tasks. */
  public static Heat race(DistributedFileSystem fs, Scratch scratch, int size, int count)
      throws Exception {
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
    distcp(fs, scratch, count);
    double copied = (System.nanoTime() - start) / 1e9;
    remove(fs, "/copy");
    start = System.nanoTime();
    String report = convert(fs.getUri() + "/data", count);
    Heat heat = new Heat(copied, (System.nanoTime() - start) / 1e9);
    if (!report.startsWith("Converted " + FILES + " files")) {
      throw new IOException("convert has failed: " + report);
    }
    // Its blocks go while the next files are written.
    fs.delete(new Path("/data"), true);
    System.err.println(heat);
    return heat;
  }

  /** Gives the DataNodes time to delete the blocks, which would slow the next contestant down. */
  private static void remove(DistributedFileSystem fs, String directory) throws IOException {
    fs.delete(new Path(directory), true);
    Ticker.SYSTEM.sleep(TimeUnit.SECONDS.toNanos(3));
  }

  private static void distcp(DistributedFileSystem fs, Scratch scratch, int count)
      throws Exception {
    Configuration conf = new HdfsConfiguration();
    FileSystem.setDefaultUri(conf, fs.getUri());
    conf.setBoolean("fs.hdfs.impl.disable.cache", true);
    conf.set("hadoop.tmp.dir", scratch.path().resolve("tmp").toString());
    conf.set("mapreduce.jobtracker.staging.root.dir", scratch.path().resolve("staging").toString());
    conf.set("dfs.checksum.combine.mode", "COMPOSITE_CRC");
    conf.setInt("mapreduce.local.map.tasks.maximum", count);
    conf.setInt("mapreduce.client.progressmonitor.pollinterval", 20);
    // Its usual cap of 100 MB/s for each task is lifted.
    String[] words = {
      "-m", "" + count, "-bandwidth", "100000", "-update", "-pugptax", "/data", "/copy"
    };
    if (ToolRunner.run(conf, new DistCp(conf, null), words) != 0
        || fs.listStatus(new Path("/copy")).length != FILES
        || !fs.getFileStatus(new Path("/copy/0")).isErasureCoded()) {
      throw new IOException("distcp has failed");
    }
  }

  /** Runs the command, and returns its report. */
  public static String convert(String path, int count) {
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
        "" + count,
        path);
    return report.toString(StandardCharsets.UTF_8);
  }

  /** Puts files straight into the NameNode's tree. */
  public static void invent(EmbeddedCluster cluster, int count)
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
}
