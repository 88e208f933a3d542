package io.spoor.hdfs.internal.cli.support;

import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Progress;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Shows progress: as a bar on a terminal, and as a plain line now and then in a log. */
public final class ProgressLine implements Progress, AutoCloseable {
  private static final int BAR = 20;
  private static final int WIDTH = 79;

  private final PrintWriter to;
  private final boolean terminal;
  private final LongSupplier clock;
  private final long start;
  private long last;
  private boolean drawn;
  private boolean silent;
  private long heard;
  private String doing = "working";

  ProgressLine(PrintWriter to, boolean terminal, LongSupplier clock) {
    this.to = to;
    this.terminal = terminal;
    this.clock = clock;
    start = clock.getAsLong();
    last = start;
    heard = start;
  }

  /** Tells whether a file descriptor is a terminal that can be drawn on, as far as Linux tells. */
  public static boolean isTerminal(int descriptor) {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
              .toString()
              .matches("/dev/(pts/|tty).*")
          && !"dumb".equals(System.getenv("TERM"));
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  /** Shows nothing from now on, unless on a terminal. Cron mails whatever a job prints. */
  public synchronized void keepOutOfLogs() {
    silent = !terminal;
  }

  @Override
  public synchronized void at(double share, String words) {
    heard = clock.getAsLong();
    doing = words;
    draw(heard, share, words);
  }

  /** Shows that the command is alive, if it has said nothing for some seconds. */
  synchronized void remind() {
    long now = clock.getAsLong();
    if (terminal
        ? now - heard >= TimeUnit.SECONDS.toNanos(4)
        : now - Math.max(heard, last) >= TimeUnit.SECONDS.toNanos(10)) {
      draw(
          now,
          -1,
          Figures.duration(TimeUnit.NANOSECONDS.toSeconds(now - start)) + " so far: " + doing);
    }
  }

  private void draw(long now, double share, String words) {
    if (silent || now - last < TimeUnit.MILLISECONDS.toNanos(terminal ? 200 : 2000)) {
      return;
    }
    last = now;
    String line = Output.safe(words);
    if (share > 0) {
      double done = Math.min(1, share);
      int filled = (int) (BAR * done);
      line =
          "%s%d%%, %s left: %s"
              .formatted(
                  terminal ? "[" + "#".repeat(filled) + "-".repeat(BAR - filled) + "] " : "",
                  (int) (100 * done),
                  Figures.duration((long) Math.ceil((now - start) / 1e9 * (1 - done) / done)),
                  line);
    }
    if (terminal) {
      to.print("\r" + (line + " ".repeat(WIDTH)).substring(0, WIDTH));
      to.flush();
      drawn = true;
    } else {
      to.println(line);
    }
  }

  /** Wipes the bar, so that a line can be printed. */
  @Override
  public synchronized void close() {
    if (drawn) {
      to.print("\r" + " ".repeat(WIDTH) + "\r");
      to.flush();
      drawn = false;
    }
  }
}
