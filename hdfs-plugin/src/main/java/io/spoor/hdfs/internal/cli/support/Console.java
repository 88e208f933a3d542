package io.spoor.hdfs.internal.cli.support;

import io.spoor.hdfs.internal.config.Ticker;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.thirdparty.com.google.common.util.concurrent.ThreadFactoryBuilder;

/** The streams of one run, and its line of progress. */
public final class Console implements AutoCloseable {
  private final PrintStream standard;
  private final PrintWriter err;
  private final ProgressLine progress;
  // Hadoop's own thread factory would load its configuration, which is yet to be checked.
  private final ScheduledExecutorService reminders =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("spoor-progress").setDaemon(true).build());
  private PrintWriter out;

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the executor is shut down.
  public Console(PrintStream out, PrintStream err) {
    standard = out;
    this.out = writer(out);
    this.err = writer(err);
    progress = new ProgressLine(this.err, ProgressLine.isTerminal(2), Ticker.SYSTEM::nanos);
    reminders.scheduleWithFixedDelay(progress::remind, 1, 1, TimeUnit.SECONDS);
  }

  private static PrintWriter writer(PrintStream to) {
    return new PrintWriter(new OutputStreamWriter(to, StandardCharsets.UTF_8), true);
  }

  /** Returns where reports go, after wiping the bar. */
  public PrintWriter out() {
    progress.close();
    return out;
  }

  public PrintWriter err() {
    progress.close();
    return err;
  }

  public ProgressLine progress() {
    return progress;
  }

  /** Gives standard output to a file's bytes. Reports then go to standard error. */
  PrintStream takeOutput() {
    out = err;
    return standard;
  }

  @Override
  public void close() {
    reminders.shutdownNow();
    out().flush();
  }
}
