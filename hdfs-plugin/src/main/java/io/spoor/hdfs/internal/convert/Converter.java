package io.spoor.hdfs.internal.convert;

import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.cluster.RunLock;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.convert.job.ConvertJob;
import io.spoor.hdfs.internal.convert.job.WorkList;
import io.spoor.hdfs.internal.convert.swap.Fate;
import io.spoor.hdfs.internal.convert.swap.Item;
import io.spoor.hdfs.internal.convert.swap.Pace;
import io.spoor.hdfs.internal.convert.swap.Staging;
import io.spoor.hdfs.internal.status.NameNodeSettings;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.hdfs.internal.walk.Area;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ClientProtocol;
import org.apache.hadoop.hdfs.protocol.ECBlockGroupStats;
import org.apache.hadoop.hdfs.protocol.ReplicatedBlockStats;

/**
 * One run on one name service: clear what an earlier run left, choose the files, run the job, and
 * clear up.
 */
public final class Converter {
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  /** A backlog that has not fallen for so many heartbeats is no recovery. */
  private static final int PATIENCE_BEATS = 20;

  private final Area area;
  private final Wishes wishes;
  private final Progress progress;
  private final DistributedFileSystem fs;
  private final Ticker ticker;
  private final Tally tally;
  private final Staging staging;
  private final RecoveryWatch watch;
  private final long idleSince;
  private boolean paused;

  public Converter(Area area, Wishes wishes, Progress progress) {
    this.area = area;
    this.wishes = wishes;
    this.progress = progress;
    fs = area.cluster().fs();
    ticker = area.cluster().ticker();
    tally = new Tally(area.walk().shown());
    staging = new Staging(fs.getClient(), UUID.randomUUID().toString());
    watch = new RecoveryWatch(area.cluster().heartbeat().multipliedBy(PATIENCE_BEATS));
    idleSince = wishes.idleSince(ticker);
  }

  /** Returns the report. It throws only before any file has been converted. */
  public Conversion run() throws IOException {
    area.cluster().requireSuperuser("convert");
    Selection selection = new Selection(area, wishes, idleSince, tally, progress);
    if (!wishes.idle().isZero()
        && NameNodeSettings.read(fs)
                .conf()
                .getLong(DFSConfigKeys.DFS_NAMENODE_ACCESSTIME_PRECISION_KEY, 1)
            <= 0) {
      tally.note(
          "the NameNode keeps no access times, so convert cannot see readers, and --idle goes by writes alone");
    }
    boolean finished = true;
    try {
      if (wishes.dryRun()) {
        selection.run(item -> tally.add(new Item.Outcome(item, Fate.CONVERTED, "")));
      } else {
        finished = convert(selection);
      }
    } catch (IOException e) {
      if (!Interrupts.caused(e)) {
        throw e;
      }
      finished = false;
    }
    return tally.result(fs.getUri().toString(), wishes.dryRun(), finished);
  }

  private boolean convert(Selection selection) throws IOException {
    requireMapReduce();
    area.cluster().requireWritable();
    try (RunLock lock = new RunLock(fs, "convert", ticker)) {
      staging.clearOthers();
      boolean finished = false;
      try {
        staging.open("");
        Set<String> zones = new HashSet<>();
        WorkList list = new WorkList(fs, staging);
        try (list) {
          selection.run(
              item -> {
                list.add(item);
                zones.add(item.zone());
              });
        }
        for (String zone : zones) {
          staging.open(zone);
        }
        finished = list.files() == 0 || work(list, lock);
      } finally {
        finished &= clear();
      }
      return finished;
    }
  }

  private static void requireMapReduce() throws IOException {
    try {
      Class.forName(
          "org.apache.hadoop.mapred.LocalJobRunner", false, Converter.class.getClassLoader());
    } catch (ClassNotFoundException | LinkageError e) {
      throw new IOException(
          "convert needs Hadoop's MapReduce jars: run it with HADOOP_CLASSPATH=$(mapred classpath), or as bin/spoor",
          e);
    }
  }

  /** Returns whether the job has come to its end. */
  private boolean work(WorkList list, RunLock lock) throws IOException {
    ConvertJob job = new ConvertJob(fs, staging, list);
    boolean started = false;
    try (job) {
      String remark = giveWay();
      job.start(wishes.tasks(), wishes.rate(), idleSince);
      started = true;
      follow(job, lock, remark);
      long expected = tally.seen() + list.files();
      job.readOutcomes(tally::add);
      if (tally.seen() != expected) {
        throw new IOException("the job has not told of every file");
      }
      return true;
    } catch (IOException e) {
      if (!started) {
        throw e;
      }
      if (!Interrupts.caused(e)) {
        tally.note(Failures.describe(e));
      }
      tally.atLeast(job.soFar());
      return false;
    }
  }

  private void follow(ConvertJob job, RunLock lock, String firstRemark) throws IOException {
    job.show(progress, firstRemark);
    for (long looked = ticker.nanos(); !job.isOver(); ticker.sleep(job.interval().toNanos())) {
      if (Thread.interrupted()) {
        job.show(progress, "");
        throw new InterruptedIOException("stopped");
      }
      if (ticker.nanos() - looked >= SECOND) {
        lock.check();
        job.show(progress, Outages.outlast(ticker, this::giveWay));
        looked = ticker.nanos();
      }
    }
  }

  /** Pauses the tasks while the cluster has a recovery to do, and returns the words for that. */
  private String giveWay() throws IOException {
    ClientProtocol nameNode = fs.getClient().getNamenode();
    ECBlockGroupStats groups = nameNode.getECBlockGroupStats();
    ReplicatedBlockStats blocks = nameNode.getReplicatedBlockStats();
    long backlog =
        Math.max(0, groups.getLowRedundancyBlockGroups())
            + Math.max(0, blocks.getLowRedundancyBlocks());
    if (watch.isRecovering(backlog, ticker.nanos())) {
      paused = true;
      Pace.pause(staging, ticker);
      return "; paused while HDFS recovers " + backlog + " blocks";
    }
    if (paused) {
      Pace.resume(staging);
      paused = false;
    }
    return "";
  }

  /** Returns whether nothing is left. */
  private boolean clear() {
    Thread.interrupted();
    try {
      Outages.outlast(
          ticker,
          () -> {
            staging.clear();
            return true;
          });
      return true;
    } catch (IOException e) {
      tally.note("its temporary files stay until the next run: " + Failures.describe(e));
      return false;
    }
  }
}
