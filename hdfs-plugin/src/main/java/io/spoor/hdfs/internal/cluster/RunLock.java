package io.spoor.hdfs.internal.cluster;

import io.spoor.hdfs.internal.config.Ticker;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.AlreadyBeingCreatedException;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.util.Daemon;
import org.slf4j.LoggerFactory;

/**
 * A file in HDFS that says that a command is running. Its holder renews the file's time. So unlike
 * the balancer's lease, the lock of a run that was killed is free within seconds.
 */
public final class RunLock implements Lock {
  /** Another run holds the lock. */
  public static final class Taken extends IOException {
    private static final long serialVersionUID = 1;

    public Taken(String message) {
      super(message);
    }
  }

  private static final long BEAT_MILLIS = 1000;
  private static final int BEATS_TO_WAIT = 8;

  private final DistributedFileSystem fs;
  private final Path path;
  private final String command;
  private final Ticker ticker;
  private final long id;
  private final ScheduledExecutorService beats =
      Executors.newSingleThreadScheduledExecutor(new Daemon.DaemonFactory());
  private final Future<?> beating;
  private volatile boolean lost;

  /** Takes the lock, or throws if another run holds it. */
  public RunLock(DistributedFileSystem fs, String command, Ticker ticker) throws IOException {
    this(fs, new Path("/system/spoor-" + command + ".id"), command, ticker);
  }

  RunLock(DistributedFileSystem fs, Path path, String command, Ticker ticker) throws IOException {
    this.ticker = ticker;
    this.fs = fs;
    this.command = command;
    this.path = path;
    Optional<List<Long>> seen = state();
    for (int beat = 0; beat < BEATS_TO_WAIT && seen.isPresent(); beat++) {
      ticker.sleep(TimeUnit.MILLISECONDS.toNanos(BEAT_MILLIS));
      Optional<List<Long>> now = state();
      if (now.isPresent() && !now.equals(seen)) {
        throw taken();
      }
      seen = now;
    }
    try {
      fs.createFile(path).replicate().recursive().overwrite(seen.isPresent()).build().close();
    } catch (FileAlreadyExistsException | RemoteException e) {
      throw e instanceof FileAlreadyExistsException
              || Failures.is(e, AlreadyBeingCreatedException.class)
          ? taken()
          : e;
    }
    id = state().orElseThrow(this::taken).get(0);
    beating =
        beats.scheduleWithFixedDelay(this::beat, BEAT_MILLIS, BEAT_MILLIS, TimeUnit.MILLISECONDS);
  }

  private IOException taken() {
    return new Taken(
        "another " + command + " is running on " + fs.getUri() + ": wait for it, or stop it");
  }

  /** Returns the file's id and time. */
  private Optional<List<Long>> state() throws IOException {
    return Optional.ofNullable(fs.getClient().getFileInfo(path.toUri().getPath()))
        .map(status -> List.of(status.getFileId(), status.getModificationTime()));
  }

  private boolean isHeld() throws IOException {
    return state().filter(state -> state.get(0) == id).isPresent();
  }

  /** Renews the lock, or notices that it is lost. */
  void beat() {
    try {
      lost = lost || !isHeld();
      if (!lost) {
        fs.setTimes(path, ticker.now().toEpochMilli(), -1);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(RunLock.class).info("Cannot renew {} now", path, e);
    }
  }

  @Override
  public void confirm() throws IOException {
    lost = lost || !Outages.outlast(ticker, this::isHeld);
    check();
  }

  @Override
  public void check() throws IOException {
    if (lost) {
      throw taken();
    }
  }

  @Override
  public void close() {
    beating.cancel(false);
    beats.shutdown();
    try {
      if (isHeld()) {
        fs.delete(path, false);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(RunLock.class)
          .info("{} stays, and is free in seconds: {}", path, e.toString());
    }
  }
}
