package io.spoor.cluster.bench.lab;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.status.ClusterStatus;
import io.spoor.hdfs.internal.status.Snapshot;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Asks {@code status} for the expected end all through a recovery, and compares afterwards. */
final class Forecasts {
  private final List<Sample> samples = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final ClusterClient cluster;

  private record Sample(Instant at, long seconds) {}

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the executor is shut down.
  Forecasts(Daemons daemons) throws IOException {
    cluster = new ClusterClient(daemons.fs());
    timer.scheduleWithFixedDelay(this::sample, 3, 3, TimeUnit.SECONDS);
  }

  private void sample() {
    try {
      Long seconds = ClusterStatus.of(Snapshot.take(cluster)).recovery().secondsLeft();
      if (seconds != null) {
        samples.add(new Sample(Instant.now(), seconds));
      }
    } catch (IOException e) {
      System.err.println("status failed: " + e);
    }
  }

  /** Stops asking, and returns each forecast from a quarter of the way on, beside the truth. */
  String compare(Instant end, double tookSeconds) {
    timer.shutdownNow();
    cluster.close();
    return samples.stream()
        .flatMap(
            sample -> {
              double left = Duration.between(sample.at, end).toMillis() / 1e3;
              return left > 0 && left <= 0.75 * tookSeconds
                  ? Stream.of("%d/%.0f".formatted(sample.seconds, left))
                  : Stream.empty();
            })
        .collect(Collectors.joining(" ", "Seconds left, expected/true: ", ""));
  }
}
