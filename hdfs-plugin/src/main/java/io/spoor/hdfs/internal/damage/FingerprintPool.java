package io.spoor.hdfs.internal.damage;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.ipc.PeerPortCache;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.FingerprintReader;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.PrintAnswer;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.policy.Leg;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.apache.hadoop.util.Daemon;

/**
 * Fetches the fingerprints of whole blocks. Each DataNode has a queue of its own, so none waits for
 * another, and reads two blocks at a time for each of its volumes.
 */
public final class FingerprintPool implements AutoCloseable {
  private static final int PER_VOLUME = 2;
  private static final int PER_NODE = 24;
  private static final int THREADS = 512;
  private static final int IDLE_LINKS = 1024;
  private static final long LONGEST_SPAN = 8 << 20;

  private final Connector connector;
  private final PortLookup ports;
  private final DataTransferThrottler rate;
  private final long nodeRate;
  private final long spanLength;
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          5,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          new Daemon.DaemonFactory());
  private final Map<String, Node> nodes = new HashMap<>();
  private int idleLinks;

  private final class Node {
    final DataTransferThrottler rate = new DataTransferThrottler(nodeRate);
    final Set<String> volumes = new HashSet<>();
    final Deque<Job> waiting = new ArrayDeque<>();
    final Deque<FingerprintReader> idle = new ArrayDeque<>();
    int running;
  }

  private record Job(
      Source source, long seed, int chunk, long length, CompletableFuture<Witness> witness) {}

  /** The rates are in bytes a second, for all DataNodes together and for each. */
  public FingerprintPool(ClusterClient cluster, long rate, long nodeRate) {
    connector = cluster.connector();
    ports = new PeerPortCache(cluster.nodes(), cluster.ticker());
    this.rate = new DataTransferThrottler(rate);
    this.nodeRate = nodeRate;
    // A span is read at full speed, so the rate is kept between spans.
    spanLength =
        Math.max(1, Math.min(LONGEST_SPAN, Math.min(rate, nodeRate) / 4) / Leg.CHUNK) * Leg.CHUNK;
    threads.allowCoreThreadTimeOut(true);
  }

  /**
   * Returns one fingerprint for each chunk of the group's longest block. The seed is the group's.
   */
  public synchronized CompletableFuture<Witness> fetch(
      LocatedGroup group, LocatedGroup.Copy copy, long seed) {
    Source source = group.source(copy);
    Node node = nodes.computeIfAbsent(source.node().getDatanodeUuid(), id -> new Node());
    int chunk = Fingerprint.padded((int) Math.min(Leg.CHUNK, group.length(0)));
    Job job = new Job(source, seed, chunk, group.length(0), new CompletableFuture<>());
    node.volumes.add(copy.volume());
    node.waiting.add(job);
    startNext(node);
    return job.witness;
  }

  private synchronized void startNext(Node node) {
    if (!node.waiting.isEmpty()
        && node.running < Math.min(PER_NODE, PER_VOLUME * node.volumes.size())
        && !threads.isShutdown()) {
      Job job = node.waiting.remove();
      idleLinks -= node.idle.isEmpty() ? 0 : 1;
      FingerprintReader reader =
          node.idle.isEmpty() ? new FingerprintReader(connector, ports) : node.idle.pop();
      node.running++;
      threads.execute(() -> run(node, job, reader));
    }
  }

  private void run(Node node, Job job, FingerprintReader reader) {
    try {
      Witness witness = read(node, job, reader);
      release(node, reader);
      job.witness.complete(witness);
    } catch (IOException | RuntimeException | Error e) {
      release(node, reader);
      job.witness.completeExceptionally(e);
    }
  }

  private Witness read(Node node, Job job, FingerprintReader reader) throws IOException {
    if (!ports.mayHelp(job.source.node())) {
      throw new IOException("its DataNode lacks the plugin, or timed out");
    }
    long[] prints = new long[(int) ((job.length + job.chunk - 1) / job.chunk)];
    long own = job.source.block().getNumBytes();
    List<Integer> beside = List.of();
    // Past its own end a block counts as zeros, whose fingerprint is zero.
    for (long from = 0; from < own; from += spanLength) {
      if (threads.isShutdown()) {
        throw new IOException("the scrub has stopped");
      }
      long bytes = Math.min(spanLength, own - from);
      rate.throttle(bytes);
      node.rate.throttle(bytes);
      try {
        PrintAnswer some =
            reader.read(
                job.source,
                new Span(job.seed, from, Math.min(spanLength, job.length - from), job.chunk, true));
        System.arraycopy(some.values(), 0, prints, (int) (from / job.chunk), some.values().length);
        beside = some.beside();
      } catch (SocketTimeoutException e) {
        ports.failed(job.source.node(), e);
        throw e;
      }
    }
    return new Witness(job.source.index(), job.source.node().getDatanodeUuid(), prints, beside);
  }

  private synchronized void release(Node node, FingerprintReader reader) {
    node.running--;
    if (threads.isShutdown() || (idleLinks >= IDLE_LINKS && node.waiting.isEmpty())) {
      reader.close();
    } else {
      node.idle.push(reader);
      idleLinks++;
    }
    startNext(node);
  }

  @Override
  public synchronized void close() {
    threads.shutdown();
    nodes.values().forEach(node -> node.idle.forEach(FingerprintReader::close));
  }
}
