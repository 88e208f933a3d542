package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.util.Daemon;
import org.slf4j.LoggerFactory;

/**
 * Learns the files of the leaving DataNodes' groups, by one walk in the background. Drain does not
 * depend on it: a group that it has not reached is moved on a guess of its codec.
 */
final class FileIndex implements AutoCloseable {
  private static final int CALLS_PER_SECOND = 100;
  private static final int MOST = 200_000;

  private final Map<Long, Owner> owners = new ConcurrentHashMap<>();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final ClusterClient cluster;
  private final LeavingNodes leaving;
  private volatile boolean closed;

  /** What a group has from its file. */
  record Owner(String path, ErasureCodingPolicy policy, byte storagePolicy) {}

  FileIndex(ClusterClient cluster, LeavingNodes leaving) {
    this.cluster = cluster;
    this.leaving = leaving;
    new Daemon(this::walk).start();
  }

  private void walk() {
    try {
      new NamespaceWalker(cluster.fs().getClient(), cluster.ticker(), CALLS_PER_SECOND, true)
          .walkAll(
              new NamespaceWalker.Visitor() {
                @Override
                public void file(String path, HdfsFileStatus status) {
                  if (status.isErasureCoded()) {
                    add(
                        new Owner(path, status.getErasureCodingPolicy(), status.getStoragePolicy()),
                        ((HdfsLocatedFileStatus) status).getLocatedBlocks());
                  }
                }

                @Override
                public boolean enters(String path) {
                  return !closed && owners.size() < MOST;
                }
              });
    } catch (IOException e) {
      LoggerFactory.getLogger(FileIndex.class)
          .info("The walk for the names of files has ended: {}", e.toString());
    } finally {
      ended.countDown();
    }
  }

  private void add(Owner owner, LocatedBlocks groups) {
    groups.getLocatedBlocks().stream()
        .filter(group -> Arrays.stream(group.getLocations()).anyMatch(leaving::contains))
        .forEach(group -> owners.putIfAbsent(group.getBlock().getBlockId(), owner));
  }

  /** Gives the walk some time to end. In a small namespace nothing need be guessed then. */
  void await(Duration most) throws InterruptedIOException {
    try {
      if (!ended.await(most.toMillis(), TimeUnit.MILLISECONDS)) {
        LoggerFactory.getLogger(FileIndex.class)
            .info("The walk goes on, with {} groups so far", owners.size());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("stopped");
    }
  }

  Optional<Owner> owner(long group) {
    return Optional.ofNullable(owners.get(group));
  }

  /** Returns the path of a group's file, or how to find it. */
  String name(LocatedGroup group) {
    String block = group.located().getBlock().getBlockName();
    return group.file().isEmpty()
        ? owner(group.id())
            .map(Owner::path)
            .orElseGet(() -> BlockOwner.ask(cluster.fs(), block).describe())
        : group.file();
  }

  @Override
  public void close() {
    closed = true;
  }
}
