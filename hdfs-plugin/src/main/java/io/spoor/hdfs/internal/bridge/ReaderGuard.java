package io.spoor.hdfs.internal.bridge;

import io.spoor.hdfs.internal.config.Ticker;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockIdManager;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants.ReplicaState;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.Replica;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.impl.SpoorReplicaMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Refuses a client that reads a striped block by the layout of a file that has been replaced.
 *
 * <p>An open stream fetches locations by path, and keeps the policy that it was opened with. After
 * {@code convert} it would take the new blocks for the old kind, and return wrong bytes under valid
 * checksums. But it works each block's length out by the old policy too, and names it in its
 * request.
 */
public final class ReaderGuard implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ReaderGuard.class);
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
  private static final String OPENS = "getBlockInputStream";
  private static final String READ = "readBlock";
  private static final String SHORT_CIRCUIT = "requestShortCircuitFds";
  private static final List<String> READS = List.of(READ, SHORT_CIRCUIT);

  private final DataNode node;
  private final BooleanSupplier enabled;
  private @Nullable Runnable installed;
  private String absence = "it is still starting";
  private boolean closed;

  /** Steps in as soon as the DataNode has loaded its volumes, or throws on an unknown Hadoop. */
  public ReaderGuard(DataNode node, BooleanSupplier enabled, Executor threads, Ticker ticker)
      throws ReflectiveOperationException {
    this.node = node;
    this.enabled = enabled;
    Method[] known =
        Class.forName(DataNode.class.getPackage().getName() + ".DataXceiver").getDeclaredMethods();
    if (!Arrays.stream(known).map(Method::getName).toList().containsAll(READS)) {
      throw new NoSuchMethodException("DataXceiver lacks one of " + READS);
    }
    if (!settle()) {
      threads.execute(
          () -> {
            while (!settle()) {
              ticker.sleep(LOOK_NANOS);
            }
          });
    }
  }

  /** Returns false while there is no dataset to step into. */
  private synchronized boolean settle() {
    FsDatasetSpi<?> dataset = node.getFSDataset();
    if (dataset != null && !closed) {
      try {
        installed = SpoorReplicaMap.install(dataset, this::refuses);
      } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
        absence = "its Hadoop is not as Spoor expects (" + e + ")";
        LOG.warn(
            "Spoor cannot guard readers for 'spoor convert' on this DataNode: {}", e.toString());
      }
    }
    return dataset != null || closed;
  }

  private boolean refuses(Block named, Replica replica) {
    if (!BlockIdManager.isStripedBlockID(named.getBlockId())
        || named.getNumBytes() == replica.getNumBytes()
        || replica.getState() != ReplicaState.FINALIZED
        || !enabled.getAsBoolean()
        || !isClientsRead()) {
      return false;
    }
    LOG.info(
        "Spoor refuses a reader that takes {} for {} bytes, and not {}: it must open its file again",
        named,
        named.getNumBytes(),
        replica.getNumBytes());
    return true;
  }

  /**
   * Checksums of a range, and Hadoop's own chores, name other lengths by right. So do some clients
   * in other languages, which name the group's length for each of its blocks. Hadoop keeps a
   * client's name only in that of the thread.
   */
  private static boolean isClientsRead() {
    List<String> calls =
        Arrays.stream(new Throwable().getStackTrace())
            .map(StackTraceElement::getMethodName)
            .toList();
    return calls.contains(OPENS)
        && (calls.contains(SHORT_CIRCUIT)
            || (calls.contains(READ)
                && Thread.currentThread()
                    .getName()
                    .startsWith(ClientWatch.TRANSFER + "DFSClient_")));
  }

  /** Returns why a stale reader could get wrong bytes from this DataNode, or nothing. */
  public synchronized String gap() {
    if (installed == null) {
      return absence;
    }
    if (!enabled.getAsBoolean()) {
      return "Spoor is switched off";
    }
    Configuration conf = node.getConf();
    // A process shares the block files that one of its streams has opened with all its others.
    boolean shortCircuit =
        conf.getBoolean(HdfsClientConfigKeys.Read.ShortCircuit.KEY, false)
            && !conf.getTrimmed(DFSConfigKeys.DFS_DOMAIN_SOCKET_PATH_KEY, "").isEmpty();
    return shortCircuit
            || !conf.getTrimmed(DFSConfigKeys.DFS_BLOCK_LOCAL_PATH_ACCESS_USER_KEY, "").isEmpty()
        ? "short-circuit reads are on, and can pass the DataNode by"
        : "";
  }

  @Override
  public synchronized void close() {
    closed = true;
    absence = "its plugin has stopped";
    if (installed != null) {
      installed.run();
      installed = null;
    }
  }
}
