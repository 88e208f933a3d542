package io.spoor.hdfs.internal.copy;

import io.spoor.hdfs.internal.bridge.TransferWatch;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.Claim;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockIdManager;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants;

/**
 * Shares a leaving DataNode's erasure-coded blocks between HDFS's copies and drain's rebuilds.
 * Without a drain, every copy passes at once. While one runs:
 *
 * <ul>
 *   <li>Only as many copies run as keep the disks busy. The others wait, so drain can take them
 *       over.
 *   <li>A copy of a block that drain has claimed waits. It is dropped if the rebuild succeeds, and
 *       runs if it fails.
 *   <li>A copy to a DataNode on which drain has put another block of the group is dropped.
 *   <li>A waiting copy is dropped when the NameNode orders its block again, or another copy of the
 *       block ends. The NameNode has forgotten its target, which may since have got another block
 *       of the group.
 * </ul>
 */
public final class CopyGate implements TransferWatch.Gate {
  /** A drain that has been silent for so long was killed. */
  private static final long LEASE = TimeUnit.SECONDS.toNanos(15);

  /**
   * A running copy is taken over if it is under half done after the first time, or not done after
   * the second.
   */
  private static final long SLOW = TimeUnit.SECONDS.toNanos(10);

  private static final long STALLED = TimeUnit.MINUTES.toNanos(1);

  /**
   * How long an order can have been queued at the NameNode, and how long a report takes to show.
   */
  private static final Duration QUEUED = Duration.ofMinutes(10);

  private static final Duration REPORTED = Duration.ofSeconds(15);

  /**
   * So long after a drain, the orders that were queued have come. A later one means that the
   * rebuild has been lost.
   */
  private static final long LATE_ORDERS = TimeUnit.SECONDS.toNanos(30);

  private static final int REMEMBERED = 50_000;
  private static final Claim.Answer GRANTED = new Claim.Answer(true, "");

  private final int width;
  private final Ticker ticker;
  private final Set<Order> orders = new LinkedHashSet<>();
  private final Set<Name> claimed = new HashSet<>();

  /** The blocks that drain has rebuilt. */
  private final Map<Name, Boolean> rebuilt;

  /** For a group and a target, the block that drain puts there. */
  private final Map<Landing, Name> placed;

  /** The blocks that have just been copied, with their targets. */
  private final Map<Name, String> copied;

  private boolean draining;
  private long heard;

  private record Name(String pool, long id) {
    Landing at(String target) {
      return new Landing(pool, id & ~HdfsServerConstants.BLOCK_GROUP_INDEX_MASK, target);
    }
  }

  private record Landing(String pool, long group, String target) {}

  /** Creates an open gate for a DataNode with so many volumes. */
  public CopyGate(int volumes, Ticker ticker) {
    width = Math.max(4, 2 * volumes);
    this.ticker = ticker;
    rebuilt = forgetting(QUEUED);
    placed = forgetting(QUEUED);
    copied = forgetting(REPORTED);
  }

  private <K, V> Map<K, V> forgetting(Duration age) {
    return ticker.cache().expireAfterWrite(age).maximumSize(REMEMBERED).<K, V>build().asMap();
  }

  /** Forgets drain's claims, and lets the waiting copies go. */
  public synchronized void open() {
    draining = false;
    claimed.clear();
    notifyAll();
  }

  /** Ends what a silent drain has left behind. */
  private void forget() {
    if (draining && ticker.nanos() - heard > LEASE) {
      open();
    }
    if (!draining && ticker.nanos() - heard > LATE_ORDERS) {
      rebuilt.clear();
    }
  }

  /** Takes drain's word. */
  public synchronized Claim.Answer answer(Claim claim) {
    forget();
    draining = true;
    heard = ticker.nanos();
    notifyAll();
    Name name = new Name(claim.pool(), claim.blockId());
    switch (claim.step()) {
      case TAKE, TAKE_OVER -> {
        return take(name, claim.step() == Claim.Step.TAKE_OVER);
      }
      case AIM -> placed.put(name.at(claim.target()), name);
      case DONE -> {
        claimed.remove(name);
        rebuilt.put(name, true);
      }
      case RELEASE -> claimed.remove(name);
      case END -> open();
      case KEEP -> {}
    }
    return GRANTED;
  }

  private Claim.Answer take(Name name, boolean over) {
    List<Order> own = orders.stream().filter(order -> order.name.equals(name)).toList();
    Optional<String> target =
        Stream.concat(
                Optional.ofNullable(copied.get(name)).stream(),
                own.stream()
                    .filter(order -> !claimed.contains(name) && !(over && order.yields()))
                    .map(order -> order.target))
            .findFirst();
    if (target.isPresent()) {
      return new Claim.Answer(false, target.get());
    }
    claimed.add(name);
    own.forEach(order -> order.stopped = order.running);
    return GRANTED;
  }

  private long runningOrders() {
    return orders.stream()
        .filter(order -> order.running && order.striped && !order.stopped)
        .count();
  }

  @Override
  public synchronized TransferWatch.Passage arrive(ExtendedBlock block, String target) {
    Order order = new Order(block, target);
    dropWaiting(order.name);
    orders.add(order);
    return order;
  }

  private void dropWaiting(Name block) {
    orders.forEach(order -> order.outdated |= order.waiting && order.name.equals(block));
    notifyAll();
  }

  /** One of the NameNode's orders to copy a block. */
  private final class Order implements TransferWatch.Passage {
    final Name name;
    final String target;
    final long length;
    final boolean striped;
    boolean running;
    boolean stopped;
    boolean waiting;
    boolean outdated;
    long started;
    long bytes;

    Order(ExtendedBlock block, String target) {
      name = new Name(block.getBlockPoolId(), block.getBlockId());
      this.target = target;
      length = block.getNumBytes();
      striped = BlockIdManager.isStripedBlockID(block.getBlockId());
    }

    boolean yields() {
      long age = ticker.nanos() - started;
      return !running
          || (bytes < length && age > STALLED)
          || (2 * bytes < length && (age > SLOW || runningOrders() > width));
    }

    /** Each entry drops one order, since a later one comes from a NameNode that knows the facts. */
    private boolean isNeedless() {
      Name other = placed.get(name.at(target));
      return rebuilt.remove(name) != null
          || (other != null && !other.equals(name) && placed.remove(name.at(target), other));
    }

    @Override
    public boolean await() {
      synchronized (CopyGate.this) {
        if (running && !stopped) {
          if (striped && bytes >= length) {
            copied.put(name, target);
            dropWaiting(name);
          }
          return false;
        }
        running = false;
        stopped = false;
        forget();
        while (striped
            && !outdated
            && draining
            && !rebuilt.containsKey(name)
            && (claimed.contains(name) || runningOrders() >= width)) {
          waiting = true;
          try {
            CopyGate.this.wait(1000);
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
          }
          forget();
        }
        waiting = false;
        running = !outdated && !isNeedless();
        started = ticker.nanos();
        bytes = 0;
        return running;
      }
    }

    @Override
    public boolean sent(long count) {
      synchronized (CopyGate.this) {
        bytes += count;
        return !stopped;
      }
    }

    @Override
    public void close() {
      synchronized (CopyGate.this) {
        orders.remove(this);
        CopyGate.this.notifyAll();
      }
    }
  }
}
