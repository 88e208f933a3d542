package io.spoor.hdfs.internal.convert.job;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.convert.job.ConvertTask.Count;
import io.spoor.hdfs.internal.convert.swap.Item;
import io.spoor.hdfs.internal.convert.swap.Staging;
import io.spoor.hdfs.internal.text.Progress;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.InterruptedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.mapreduce.Counters;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.MRConfig;
import org.apache.hadoop.mapreduce.MRJobConfig;
import org.apache.hadoop.mapreduce.lib.input.FileInputFormat;
import org.apache.hadoop.mapreduce.lib.output.FileOutputFormat;
import org.apache.hadoop.mapreduce.lib.output.TextOutputFormat;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * One job: on YARN if {@code mapreduce.framework.name} says so, and otherwise on threads of this
 * process.
 */
public final class ConvertJob implements AutoCloseable {
  private static final int LOCAL_TASKS = 4;
  private static final int YARN_TASKS = 20;
  private static final int LOOKS_AT_THE_END = 6;
  private static final String OUTPUT = "outcomes";

  private final DistributedFileSystem fs;
  private final Staging staging;
  private final WorkList list;
  private final Job job;
  private final boolean local;
  private final File scratch;
  private Counters counters = new Counters();
  private boolean submitted;
  private boolean running;

  public ConvertJob(DistributedFileSystem fs, Staging staging, WorkList list) throws IOException {
    this.fs = fs;
    this.staging = staging;
    this.list = list;
    hush("org.apache.hadoop.mapred", Level.WARN);
    hush("org.apache.hadoop.mapreduce", Level.WARN);
    hush("org.apache.hadoop.metrics2.impl", Level.ERROR);
    job = Job.getInstance(fs.getConf(), "spoor convert");
    local =
        MRConfig.LOCAL_FRAMEWORK_NAME.equals(
            job.getConfiguration().get(MRConfig.FRAMEWORK_NAME, MRConfig.LOCAL_FRAMEWORK_NAME));
    scratch = Files.createTempDirectory("spoor-convert-").toFile();
  }

  /** Under {@code hdfs spoor}, MapReduce would bury the report in its log. */
  private static void hush(String name, Level level) {
    if (Level.INFO.equals(Logger.getRootLogger().getLevel())) {
      Logger.getLogger(name).setLevel(level);
    }
  }

  /**
   * Submits the job.
   *
   * @param tasks 0 for the usual number
   * @param rate the bytes that all tasks together may copy in a second
   */
  public void start(int tasks, long rate, long idleSince) throws IOException {
    Configuration conf = job.getConfiguration();
    int count = (int) Math.min(list.files(), tasks > 0 ? tasks : local ? LOCAL_TASKS : YARN_TASKS);
    // A task's twin is safe, but copies the same bytes again. So only -D turns that on.
    String[] sources = conf.getPropertySources(MRJobConfig.MAP_SPECULATIVE);
    boolean twins =
        !local
            && conf.getBoolean(MRJobConfig.MAP_SPECULATIVE, false)
            && sources != null
            && sources[0].startsWith("program");
    job.setMapSpeculativeExecution(twins);
    new Terms(
            fs.getUri().toString(),
            staging.run(),
            count,
            list.weight(),
            rate / count / (twins ? 2 : 1),
            idleSince)
        .putInto(conf);
    tune(conf, count);
    job.setJarByClass(ConvertTask.class);
    job.setInputFormatClass(Shares.class);
    job.setMapperClass(ConvertTask.class);
    job.setNumReduceTasks(0);
    job.setOutputKeyClass(NullWritable.class);
    job.setOutputValueClass(Text.class);
    job.setOutputFormatClass(TextOutputFormat.class);
    FileInputFormat.setInputPaths(job, list.path());
    FileOutputFormat.setOutputPath(job, fs.makeQualified(new Path(staging.file(OUTPUT))));
    FileOutputFormat.setCompressOutput(job, false);
    try {
      job.submit();
      submitted = true;
      running = true;
    } catch (InterruptedException e) {
      throw new InterruptedIOException("stopped");
    } catch (ClassNotFoundException e) {
      throw new IOException(e);
    }
  }

  private void tune(Configuration conf, int tasks) throws IOException {
    conf.set(CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY, "rs_spoor");

    // Each packet costs both sides a change of threads. Larger and fewer ones take the same memory.
    conf.setInt(HdfsClientConfigKeys.DFS_CLIENT_WRITE_PACKET_SIZE_KEY, 512 << 10);
    conf.setInt(HdfsClientConfigKeys.Write.MAX_PACKETS_IN_FLIGHT_KEY, 10);
    conf.setBoolean(Job.USED_GENERIC_PARSER, true);
    // A cached file system may be one with a mount table, or with other settings.
    conf.setBoolean("fs.hdfs.impl.disable.cache", true);
    // The outcome is read from HDFS, so the job needs no history server.
    conf.set("mapreduce.jobhistory.address", "");
    // Ten replicas of the job's jar would look like a recovery on a small cluster.
    conf.setInt(Job.SUBMIT_REPLICATION, fs.getDefaultReplication());
    // A task waits half an hour for a NameNode.
    conf.setLong(MRJobConfig.TASK_TIMEOUT, TimeUnit.HOURS.toMillis(1));
    conf.setLong(MRJobConfig.TASK_PROGRESS_REPORT_INTERVAL, 1000);
    if (local) {
      // Under Kerberos, Hadoop submits no job without someone to renew its tokens.
      conf.set(
          "yarn.resourcemanager.principal", UserGroupInformation.getCurrentUser().getUserName());
      conf.setInt("mapreduce.local.map.tasks.maximum", tasks);
      conf.set(MRConfig.LOCAL_DIR, new File(scratch, "local").toString());
      conf.set("mapreduce.jobtracker.staging.root.dir", new File(scratch, "staging").toString());
    }
  }

  /** Returns how long to wait between two looks at the job. */
  public Duration interval() {
    return Duration.ofMillis(local ? 50 : 500);
  }

  public boolean isOver() throws IOException {
    running = !job.isComplete();
    return !running;
  }

  /** Shows how far the tasks have come. */
  public void show(Progress progress, String remark) throws IOException {
    Counters now = job.getCounters();
    // YARN forgets the counters when the job ends.
    counters = now == null || now.countCounters() == 0 ? counters : now;
    progress.at(
        (double) count(Count.WEIGHT) / (double) list.weight(),
        "%d of %d files%s".formatted(count(Count.SEEN), list.files(), remark));
  }

  private long count(Count what) {
    return counters.findCounter(what).getValue();
  }

  /** Returns the files that the tasks have last called converted. There may be more by now. */
  public Sum soFar() {
    return new Sum(count(Count.FILES), count(Count.BYTES), count(Count.BEFORE), count(Count.AFTER));
  }

  /** Tells what became of each file once the job is over, or throws if it has failed. */
  public void readOutcomes(Consumer<Item.Outcome> each) throws IOException {
    if (!job.isSuccessful()) {
      throw new IOException(
          "%s has failed or was killed: %s"
              .formatted(job.getJobID(), local ? "Hadoop's log says why" : job.getTrackingURL()));
    }
    for (String part : staging.children(staging.file(OUTPUT))) {
      if (part.matches(".*/part-[^/]*")) {
        try (BufferedReader lines =
            new BufferedReader(
                new InputStreamReader(fs.open(new Path(part)), StandardCharsets.UTF_8))) {
          for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            each.accept(Item.Outcome.parse(line));
          }
        }
      }
    }
  }

  /** Kills the job if it still runs. */
  @Override
  public void close() throws IOException {
    try (job) {
      if (running) {
        // The local runner logs a kill with a stack trace.
        hush("org.apache.hadoop.mapred.LocalJobRunner", Level.ERROR);
        job.killJob();
        // A job that is only just starting would make its directory again, after that has been
        // cleared.
        for (int looks = 0; looks < LOOKS_AT_THE_END && !job.isComplete(); looks++) {
          Ticker.SYSTEM.sleep(interval().toNanos());
        }
      }
    } finally {
      FileUtil.fullyDelete(scratch);
      if (local && submitted) {
        // The local runner starts Hadoop's metrics, and never stops them.
        DefaultMetricsSystem.shutdown();
      }
    }
  }
}
