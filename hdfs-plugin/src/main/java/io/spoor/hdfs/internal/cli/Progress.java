package io.spoor.hdfs.internal.cli;

import java.io.PrintWriter;
import java.util.concurrent.TimeUnit;

/** Writes a line of progress now and then, which suits both a terminal and a log file. */
final class Progress {
  private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final PrintWriter to;
  private long last = System.nanoTime();

  Progress(PrintWriter to) {
    this.to = to;
  }

  synchronized void show(String line) {
    if (System.nanoTime() - last >= INTERVAL_NANOS) {
      last = System.nanoTime();
      to.println(Output.safe(line));
    }
  }
}
