package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.GroupDirectory;
import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.bridge.TransferPort;
import io.spoor.hdfs.internal.ipc.CopyOrder;
import io.spoor.hdfs.internal.ipc.Holdings;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.Source;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.thirdparty.com.google.common.cache.CacheBuilder;

/**
 * Finds the live blocks that the NameNode has left out of an order as busy. The order has their
 * indices, but not their DataNodes.
 *
 * <ul>
 *   <li>The DataNodes of recent orders are asked what they hold. That needs no rights, and costs
 *       the NameNode nothing. In a small cluster it comes first.
 *   <li>The NameNode names the group's hosts, and those are asked. Only if they do not tell does it
 *       list the whole file.
 * </ul>
 */
public final class HolderSearch {
  /** The most DataNodes that are remembered, and so asked. */
  private static final int MOST_PEERS = 256;

  /** Up to so many, asking them all costs less than troubling the NameNode. */
  private static final int FEW_PEERS = 48;

  private static final int CALLS_AT_ONCE = 16;

  /** After the first time the second way is tried too, and after both the rebuild goes on. */
  private static final Duration FIRST_WAY = Duration.ofMillis(1500);

  private static final Duration SECOND_WAY = Duration.ofMillis(3500);

  private final DataNode node;
  private final Asker asker;
  private final PortLookup ports;
  private final GroupDirectory directory;
  private final Executor threads;
  private final Runnable onMiss;
  private final Set<DatanodeInfo> peers =
      Collections.newSetFromMap(
          CacheBuilder.newBuilder()
              .concurrencyLevel(1)
              .maximumSize(MOST_PEERS)
              .<DatanodeInfo, Boolean>build()
              .asMap());

  /** Asks a DataNode which other blocks of a group it holds. */
  public interface Asker {
    Holdings holds(Source source) throws IOException;
  }

  /**
   * Starts with no peer known.
   *
   * @param onMiss hears of each order for which some holder was not found
   */
  public HolderSearch(
      DataNode node,
      Asker asker,
      PortLookup ports,
      GroupDirectory directory,
      Executor threads,
      Runnable onMiss) {
    this.node = node;
    this.asker = asker;
    this.ports = ports;
    this.directory = directory;
    this.threads = threads;
    this.onMiss = onMiss;
  }

  /** Returns the holders that were found within five seconds. */
  List<Holder> find(Order order) {
    order.sources().forEach(source -> peers.add(source.node()));
    if (order.busy().isEmpty()) {
      return List.of();
    }
    List<Holder> found = new Search(order).run();
    found.forEach(holder -> peers.add(holder.node()));
    if (found.size() < order.busy().size()) {
      onMiss.run();
    }
    return found;
  }

  private final class Search {
    private final Order order;
    private final Map<Integer, Holder> found = new ConcurrentSkipListMap<>();
    private final CompletableFuture<Boolean> over = new CompletableFuture<>();

    Search(Order order) {
      this.order = order;
    }

    List<Holder> run() {
      boolean small = peers.size() <= FEW_PEERS;
      CompletableFuture<?> first = small ? askPeers() : askNameNode();
      await(first, FIRST_WAY);
      if (!over.isDone()) {
        await(CompletableFuture.allOf(first, small ? askNameNode() : askPeers()), SECOND_WAY);
      }
      over.complete(true);
      return List.copyOf(found.values());
    }

    private void await(CompletableFuture<?> asking, Duration time) {
      try {
        CompletableFuture.anyOf(over, asking).get(time.toNanos(), TimeUnit.NANOSECONDS);
      } catch (ExecutionException | TimeoutException e) {
        RebuildContext.LOG.info(
            "Spoor has not yet found blocks {} of {}: {}",
            order.busy(),
            order.group(),
            e.toString());
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }

    private CompletableFuture<?> askPeers() {
      return ask(
          peers.stream()
              .filter(
                  peer -> order.sources().stream().noneMatch(source -> source.node().equals(peer)))
              .filter(ports::mayHelp)
              .toList());
    }

    private CompletableFuture<?> ask(List<DatanodeInfo> candidates) {
      Queue<DatanodeInfo> left = new ConcurrentLinkedQueue<>(candidates);
      Runnable caller =
          () -> {
            for (DatanodeInfo next = left.poll();
                next != null && !over.isDone();
                next = left.poll()) {
              ask(next);
            }
          };
      return CompletableFuture.allOf(
          candidates.stream()
              .limit(CALLS_AT_ONCE)
              .map(unused -> CompletableFuture.runAsync(caller, threads))
              .toArray(CompletableFuture<?>[]::new));
    }

    private void ask(DatanodeInfo candidate) {
      ExtendedBlock lost = order.block(order.lost().get(0));
      try {
        for (CopyOrder.Peer held :
            asker.holds(new Source(lost, TransferPort.token(node, lost), candidate, 0)).blocks()) {
          DatanodeInfo holder = held.node();
          holder.setNetworkLocation(candidate.getNetworkLocation());
          offer(new Holder(held.index(), holder));
        }
      } catch (SocketTimeoutException e) {
        ports.failed(candidate, e);
      } catch (IOException e) {
        RebuildContext.LOG.debug("{} does not say what it holds", candidate, e);
      }
    }

    private CompletableFuture<?> askNameNode() {
      return CompletableFuture.runAsync(
          () -> {
            try {
              Optional<GroupDirectory.Entry> entry = directory.lookUp(order.group());
              if (entry.isPresent()) {
                await(ask(onUsualPort(entry.get().racksByHost())), FIRST_WAY);
              }
              if (entry.isPresent() && !over.isDone()) {
                entry.get().holders().forEach(this::offer);
              }
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          },
          threads);
    }

    /** The NameNode names no port. DataNodes that share their settings have this one's. */
    private List<DatanodeInfo> onUsualPort(Map<String, String> racksByHost) {
      return racksByHost.entrySet().stream()
          .filter(
              host ->
                  order.sources().stream()
                      .noneMatch(source -> source.node().getHostName().equals(host.getKey())))
          .map(
              host ->
                  new CopyOrder.Peer(
                          0,
                          "",
                          host.getKey(),
                          host.getKey(),
                          0,
                          node.getIpcPort(),
                          host.getValue())
                      .node())
          .toList();
    }

    private void offer(Holder holder) {
      if (order.busy().contains(holder.index()) && !over.isDone()) {
        found.putIfAbsent(holder.index(), holder);
        if (found.size() == order.busy().size()) {
          over.complete(true);
        }
      }
    }
  }
}
