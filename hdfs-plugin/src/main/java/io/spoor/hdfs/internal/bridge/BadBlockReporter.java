package io.spoor.hdfs.internal.bridge;

import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo.DatanodeInfoBuilder;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports corrupt replicas in the background, so that a NameNode that is down delays no task. */
public final class BadBlockReporter {
  private static final Logger LOG = LoggerFactory.getLogger(BadBlockReporter.class);

  private final DataNode node;
  private final Executor threads;
  private final Set<String> underWay = ConcurrentHashMap.newKeySet();

  private interface Report {
    void send() throws IOException;
  }

  public BadBlockReporter(DataNode node, Executor threads) {
    this.node = node;
    this.threads = threads;
  }

  public void reportOwn(ExtendedBlock block) {
    DatanodeInfo self = new DatanodeInfoBuilder().setNodeID(node.getDatanodeId()).build();
    start(
        block + " on " + self,
        () -> {
          // The first goes to each NameNode with its next heartbeat, and is retried. The second
          // goes at once, as from stock's rebuilder, so that the next order leaves this one out.
          node.reportBadBlocks(block);
          node.reportRemoteBadBlock(self, block);
        });
  }

  public void report(DatanodeInfo holder, ExtendedBlock block) {
    start(block + " on " + holder, () -> node.reportRemoteBadBlock(holder, block));
  }

  private void start(String replica, Report report) {
    if (!underWay.add(replica)) {
      return;
    }
    try {
      threads.execute(
          () -> {
            try {
              report.send();
            } catch (IOException e) {
              LOG.warn("Cannot report {} to the NameNode", replica, e);
            } finally {
              underWay.remove(replica);
            }
          });
    } catch (RejectedExecutionException | OutOfMemoryError e) {
      underWay.remove(replica);
      LOG.warn("Cannot report {} to the NameNode", replica, e);
    }
  }
}
