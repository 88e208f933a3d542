package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.stream.Backlog;
import io.spoor.internal.policy.auto.ByteTime;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * One volume's work for Spoor, and its byte time: the time during which some read was waiting, over
 * the bytes read. Other users of the disk lengthen that time, so they show in it.
 */
final class DiskMeter {
  private static final double FADING_NANOS = TimeUnit.SECONDS.toNanos(20);

  final String volume;

  final Backlog backlog = new Backlog();
  private final LongSupplier clock;
  private int reading;
  private long updated;
  private long lastRead;
  private double busyNanos;
  private double bytes;

  DiskMeter(String volume, LongSupplier clock) {
    this.volume = volume;
    this.clock = clock;
    updated = clock.getAsLong();
    lastRead = updated;
  }

  private void update() {
    long now = clock.getAsLong();
    if (reading > 0) {
      busyNanos += (double) (now - updated);
      lastRead = now;
    }
    double kept =
        now - lastRead > ByteTime.MEMORY_NANOS
            ? 0
            : Math.exp((double) (updated - now) / FADING_NANOS);
    busyNanos *= kept;
    bytes *= kept;
    updated = now;
  }

  /** Returns the time, for {@link #end}. */
  synchronized long begin() {
    update();
    reading++;
    return updated;
  }

  /** Returns how long the read took. */
  synchronized long end(long began, long count) {
    update();
    reading--;
    bytes += (double) count;
    return updated - began;
  }

  /** Returns the seconds for a byte, or 0 if that is not known. A disk that hangs is slow too. */
  synchronized double byteTime() {
    update();
    double counted = reading > 0 ? Math.max(bytes, Replica.BATCH) : bytes;
    return counted == 0 ? 0 : busyNanos / 1e9 / counted;
  }
}
