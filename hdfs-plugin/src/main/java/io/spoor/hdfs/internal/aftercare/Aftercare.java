package io.spoor.hdfs.internal.aftercare;

import io.spoor.hdfs.internal.bridge.Mender;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.Suspect;
import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has the wrong blocks replaced that this DataNode's rebuilds have found, one group at a time. It
 * tries again at growing intervals, and takes a thread only while a finding is open.
 */
public final class Aftercare implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Aftercare.class);
  private static final long FIRST_PAUSE = TimeUnit.SECONDS.toNanos(1);
  private static final long LONGEST_WAIT = TimeUnit.MINUTES.toNanos(5);

  /** A try that was left has read the whole group. */
  private static final long LONGEST_AFTER_READING = TimeUnit.DAYS.toNanos(1);

  private final Suspects suspects;
  private final Mender mender;
  private final BooleanSupplier enabled;
  private final Executor threads;
  private final Ticker ticker;
  private final Map<String, Turn> turns = new HashMap<>();
  private boolean running;
  private boolean closed;

  /** When a group is due, and the pause that led there. */
  private record Turn(long due, long pause) {}

  public Aftercare(
      Suspects suspects, Mender mender, BooleanSupplier enabled, Executor threads, Ticker ticker) {
    this.suspects = suspects;
    this.mender = mender;
    this.enabled = enabled;
    this.threads = threads;
    this.ticker = ticker;
  }

  /** Starts on the open findings, unless it is at work. */
  public synchronized void wake() {
    if (!running && !open().isEmpty()) {
      threads.execute(this::run);
      running = true;
    }
  }

  private synchronized List<Suspect> open() {
    return closed || !enabled.getAsBoolean() ? List.of() : suspects.of(Suspect.FINDINGS);
  }

  /** Returns the open findings. If there are none, the next one starts a thread anew. */
  private synchronized List<Suspect> next() {
    List<Suspect> open = open();
    running = !open.isEmpty();
    return open;
  }

  private void run() {
    for (List<Suspect> open = next(); !open.isEmpty(); open = next()) {
      turns.keySet().retainAll(open.stream().map(Aftercare::name).collect(Collectors.toSet()));
      // The rebuild that has made a finding is still under way, so the first try waits too.
      open.forEach(
          suspect ->
              turns.putIfAbsent(
                  name(suspect), new Turn(ticker.nanos() + FIRST_PAUSE, FIRST_PAUSE)));
      Suspect first =
          Collections.min(
              open, Comparator.comparingLong(suspect -> turn(suspect).due - ticker.nanos()));
      long wait = turn(first).due - ticker.nanos();
      if (wait > 0) {
        ticker.sleep(Math.min(wait, FIRST_PAUSE));
      } else {
        treat(first);
      }
    }
  }

  private static String name(Suspect suspect) {
    return suspect.pool() + ":" + suspect.block();
  }

  private Turn turn(Suspect suspect) {
    return Objects.requireNonNull(turns.get(name(suspect)));
  }

  private void treat(Suspect suspect) {
    Mender.Outcome outcome;
    try {
      outcome = mender.mend(suspect.pool(), suspect.group());
    } catch (IOException | RuntimeException | LinkageError e) {
      LOG.warn("Spoor cannot heal {} now: {}", name(suspect), e.toString());
      outcome =
          new Mender.Outcome(
              Mender.State.LEFT,
              "the DataNode's own try failed, as its log says; run 'spoor scrub --heal' on the file");
    }
    if (outcome.state() == Mender.State.SETTLED) {
      suspects.forget(suspect.pool(), suspect.group());
      return;
    }
    suspects.advise(suspect, outcome.advice());
    long pause =
        Math.min(
            2 * turn(suspect).pause,
            outcome.state() == Mender.State.WAITING ? LONGEST_WAIT : LONGEST_AFTER_READING);
    turns.put(name(suspect), new Turn(ticker.nanos() + pause, pause));
  }

  @Override
  public synchronized void close() {
    closed = true;
  }
}
