package io.spoor.cluster.bench.clients;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.thirdparty.com.google.common.collect.Iterators;
import org.apache.hadoop.thirdparty.com.google.common.util.concurrent.Futures;
import org.apache.hadoop.thirdparty.com.google.common.util.concurrent.MoreExecutors;

/**
 * Reads and writes files at a steady rate, whether or not earlier requests have ended. A request's
 * time runs from when it was due, so a queue in this process counts too.
 */
public final class Clients implements AutoCloseable {
  /** The bytes of each request. They stand for a quarter of a block. */
  public static final int BYTES = 256 << 10;

  /** One request in so many writes a file with three replicas. */
  private static final int WRITE_EVERY = 10;

  private static final String WRITTEN = "/written";

  private final DistributedFileSystem fs;
  private final List<Iterator<Input>> inputs;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Future<Request>> requests = new ArrayList<>();
  private final Random random = new Random(1);
  private final Instant began = Instant.now();
  private final long periodNanos;

  /** A file to read, and the local files of its one replica. */
  public record Input(String name, List<Path> stored) {}

  private record Request(boolean isWrite, Instant due, Instant ended) {}

  /** Starts the requests. Each read goes to a DataNode at random, and to its disk. */
  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the timer is shut down.
  public Clients(DistributedFileSystem fs, Collection<List<Input>> byNode, double bytesPerSecond) {
    this.fs = fs;
    inputs = byNode.stream().map(Iterators::cycle).toList();
    periodNanos = (long) (1e9 * BYTES / bytesPerSecond);
    timer.scheduleAtFixedRate(this::send, 0, periodNanos, TimeUnit.NANOSECONDS);
  }

  private synchronized void send() {
    int number = requests.size();
    Instant due = began.plusNanos(number * periodNanos);
    Input input = inputs.get(random.nextInt(inputs.size())).next();
    boolean isWrite = number % WRITE_EVERY == 0;
    requests.add(
        threads.submit(() -> new Request(isWrite, due, isWrite ? write(number) : read(input))));
  }

  private Instant read(Input input) throws IOException {
    for (Path file : input.stored) {
      PageCache.drop(file);
    }
    try (DataInputStream in = fs.open(new org.apache.hadoop.fs.Path(input.name))) {
      in.readFully(new byte[BYTES]);
      return Instant.now();
    }
  }

  /** Returns when all replicas had the bytes. Closing adds waits in steps of 400 ms. */
  private Instant write(int number) throws IOException {
    try (FSDataOutputStream out =
        fs.createFile(new org.apache.hadoop.fs.Path(WRITTEN + "/" + number))
            .recursive()
            .replicate()
            .blockSize(1 << 20)
            .build()) {
      out.write(new byte[BYTES]);
      out.hflush();
      return Instant.now();
    }
  }

  /** Returns the times of the requests that were due in a span. It must be closed by then. */
  public synchronized Latencies between(Instant from, Instant to) {
    return Latencies.of(millis(false, from, to), millis(true, from, to));
  }

  private double[] millis(boolean writes, Instant from, Instant to) {
    return requests.stream()
        .map(Futures::getUnchecked)
        .filter(
            request ->
                request.isWrite == writes && request.due.isAfter(from) && request.due.isBefore(to))
        .mapToDouble(
            request -> (double) Duration.between(request.due, request.ended).toNanos() / 1e6)
        .toArray();
  }

  /** Waits for the requests under way, and deletes what was written. */
  @Override
  public void close() throws IOException {
    MoreExecutors.shutdownAndAwaitTermination(timer, 1, TimeUnit.MINUTES);
    MoreExecutors.shutdownAndAwaitTermination(threads, 10, TimeUnit.MINUTES);
    fs.delete(new org.apache.hadoop.fs.Path(WRITTEN), true);
  }
}
