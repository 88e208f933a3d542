package io.spoor.hdfs.internal.convert.swap;

import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.config.Ticker;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;

/** Holds one task to its rate, and to the pauses that the command asks for by a file. */
public final class Pace {
  private static final String PAUSED = "paused";
  private static final long LOOK_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** The command renews a pause every second, so after this long it has been killed. */
  private static final long ORPHANED_NANOS = TimeUnit.MINUTES.toNanos(10);

  private final Staging staging;
  private final Ticker ticker;
  private final long rate;
  private final DataTransferThrottler throttler;
  private final LongConsumer copied;
  private long looked;

  /** The run is over, so the task must end. */
  static final class Ended extends InterruptedIOException {
    private static final long serialVersionUID = 1;

    Ended(String why) {
      super(why);
    }
  }

  /** The consumer hears of the bytes that were copied, and of 0 as a sign of life. */
  public Pace(Staging staging, Ticker ticker, long rate, LongConsumer copied) {
    this.staging = staging;
    this.ticker = ticker;
    this.rate = rate;
    this.copied = copied;
    throttler = new DataTransferThrottler(Math.max(2, rate));
    looked = ticker.nanos() - LOOK_NANOS;
  }

  /** Begins or renews a pause of all tasks of a run. */
  public static void pause(Staging staging, Ticker ticker) throws IOException {
    staging.client().mkdirs(staging.file(PAUSED), FsPermission.getDirDefault(), false);
    staging.client().setTimes(staging.file(PAUSED), ticker.now().toEpochMilli(), -1);
  }

  public static void resume(Staging staging) throws IOException {
    staging.client().delete(staging.file(PAUSED), true);
  }

  /** Returns how many bytes to copy between two steps. */
  int stride() {
    return (int) Math.max(512, Math.min(1 << 20, rate / 4));
  }

  /** Counts some bytes, and waits as long as is due. */
  void step(int bytes) throws IOException {
    throttler.throttle(bytes);
    copied.accept(bytes);
    Interrupts.check();
    if (ticker.nanos() - looked >= LOOK_NANOS) {
      look();
    }
  }

  /** Waits while the run is paused, and throws if it is over. */
  void look() throws IOException {
    long renewal = 0;
    for (long heard = ticker.nanos(); ; ticker.sleep(LOOK_NANOS)) {
      Interrupts.check();
      if (!Outages.outlast(ticker, staging::isOpen) || ticker.nanos() - heard > ORPHANED_NANOS) {
        throw new Ended("the command has ended, or a later one has taken over");
      }
      HdfsFileStatus pause =
          Outages.outlast(ticker, () -> staging.client().getFileInfo(staging.file(PAUSED)));
      if (pause == null) {
        looked = ticker.nanos();
        return;
      }
      heard = pause.getModificationTime() == renewal ? heard : ticker.nanos();
      renewal = pause.getModificationTime();
      copied.accept(0);
    }
  }
}
