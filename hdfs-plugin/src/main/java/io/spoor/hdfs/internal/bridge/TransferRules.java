package io.spoor.hdfs.internal.bridge;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Optional;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DNConf;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.apache.hadoop.io.ReadaheadPool;

/**
 * The rules of the DataNode's transfer port that Hadoop keeps private. Each is read where Hadoop's
 * own DataXceiver and BlockSender read it, and at each use, since some change while it runs.
 */
public final class TransferRules {
  private final DataNode node;
  private final Object server;
  private final Field tokens = field(DataNode.class, "isBlockTokenEnabled");
  private final Field upgrading = field(DataNode.class, "shutdownForUpgrade");
  private final Field readaheadPool = field(DataNode.class, "readaheadPool");
  private final Field readahead = field(DNConf.class, "readaheadLength");
  private final Field dropBehind = field(DNConf.class, "dropCacheBehindReads");
  private final Field maxTransfers;

  /** Hadoop 3.3 has neither a read throttle nor a count of reads of their own. */
  private final Optional<Field> throttler;

  private final Optional<Method> addReader = metric("incrDataNodeReadActiveXceiversCount");
  private final Optional<Method> removeReader = metric("decrDataNodeReadActiveXceiversCount");

  /** Throws if this Hadoop is not built as expected. */
  public TransferRules(DataNode node) throws ReflectiveOperationException {
    this.node = node;
    server = field(DataNode.class, "xserver").get(node);
    maxTransfers = field(server.getClass(), "maxXceiverCount");
    boolean throttles =
        Arrays.stream(DFSConfigKeys.class.getFields())
            .anyMatch(key -> key.getName().equals("DFS_DATANODE_DATA_READ_BANDWIDTHPERSEC_KEY"));
    throttler =
        throttles ? Optional.of(field(server.getClass(), "readThrottler")) : Optional.empty();
  }

  static Field field(Class<?> owner, String name) throws NoSuchFieldException {
    Field field = owner.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  private static Optional<Method> metric(String name) {
    return Arrays.stream(DataNodeMetrics.class.getMethods())
        .filter(method -> method.getName().equals(name))
        .findAny();
  }

  private static <T> Optional<T> get(Field field, Object owner, Class<T> type) {
    try {
      return Optional.ofNullable(type.cast(field.get(owner)));
    } catch (IllegalAccessException e) {
      throw new LinkageError("cannot read " + field, e);
    }
  }

  /**
   * Tells whether the blocks of a pool need tokens. The NameNode decides that, with the keys that
   * it sends when the DataNode registers.
   *
   * @throws IOException if it has not registered yet
   */
  public boolean needsTokens(String pool) throws IOException {
    // The registration is published a moment before the DataNode takes its flag from it.
    return node.getDNRegistrationForBP(pool).getExportedKeys().isBlockTokenEnabled()
        || get(tokens, node, Boolean.class).orElseThrow();
  }

  /** Counts a read as load, as the NameNode sees it, or throws if the DataNode would refuse one. */
  public void beginRead() throws IOException {
    if (get(upgrading, node, Boolean.class).orElseThrow()) {
      throw new IOException("this DataNode is restarting");
    }
    if (node.getXceiverCount() > get(maxTransfers, server, Integer.class).orElseThrow()) {
      throw new IOException(
          "this DataNode is at its limit: see "
              + DFSConfigKeys.DFS_DATANODE_MAX_RECEIVER_THREADS_KEY);
    }
    addReader.ifPresent(this::count);
    node.getMetrics().incrDataNodeActiveXceiversCount();
  }

  /** Ends what {@link #beginRead} began. */
  public void endRead() {
    node.getMetrics().decrDataNodeActiveXceiversCount();
    removeReader.ifPresent(this::count);
  }

  private void count(Method metric) {
    try {
      metric.invoke(node.getMetrics());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot call " + metric, e);
    }
  }

  /** Waits as long as dfs.datanode.data.read.bandwidthPerSec demands for these bytes. */
  public void throttle(long bytes) {
    throttler
        .flatMap(field -> get(field, server, DataTransferThrottler.class))
        .ifPresent(shared -> shared.throttle(bytes));
  }

  /** Returns the pool that reads ahead. There is none without Hadoop's native library. */
  public Optional<ReadaheadPool> readaheadPool() {
    return get(readaheadPool, node, ReadaheadPool.class);
  }

  /** Returns dfs.datanode.readahead.bytes. */
  public long readaheadBytes() {
    return get(readahead, node.getDnConf(), Long.class).orElseThrow();
  }

  /** Returns dfs.datanode.drop.cache.behind.reads. */
  public boolean dropsBehind() {
    return get(dropBehind, node.getDnConf(), Boolean.class).orElseThrow();
  }
}
