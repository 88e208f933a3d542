package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.Rank;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** For whom this DataNode works. Volumes go by their storage ids. Safe for many threads. */
public final class Activity {
  /** Work that has not touched a volume for so long is taken to wait for something else. */
  private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final Ticker ticker;
  private final LastSeen node;
  private final Map<String, LastSeen> volumes = new ConcurrentHashMap<>();

  /** For each volume, tells whether the latest request of a client is still under way. */
  private final Map<String, BooleanSupplier> requests = new ConcurrentHashMap<>();

  public Activity(Ticker ticker) {
    this.ticker = ticker;
    node = new LastSeen(ticker);
  }

  private LastSeen volume(String id) {
    return volumes.computeIfAbsent(id, first -> new LastSeen(ticker));
  }

  public void saw(Rank rank, String volume) {
    node.saw(rank);
    volume(volume).saw(rank);
  }

  public void sawClient(String volume, BooleanSupplier underWay) {
    saw(Rank.JOBS, volume);
    requests.put(volume, underWay);
  }

  /** Returns the most pressing work of the last seconds, on any volume. */
  public Rank lately() {
    return node.lately();
  }

  /** Tells whether more pressing work is using a volume now. */
  public boolean isWanted(String volume, Rank rank) {
    LastSeen seen = volume(volume);
    return (seen.within(Rank.JOBS, QUIET_NANOS)
            && requests.getOrDefault(volume, () -> false).getAsBoolean())
        || (rank == Rank.UPKEEP && seen.within(Rank.RECOVERY, QUIET_NANOS));
  }
}
