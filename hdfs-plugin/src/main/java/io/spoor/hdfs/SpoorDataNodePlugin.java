package io.spoor.hdfs;

import io.spoor.hdfs.internal.client.DataNodeClient;
import io.spoor.hdfs.internal.node.SpoorNode;
import java.io.IOException;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.util.ServicePlugin;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Trace repair for one DataNode. Name this class in {@code dfs.datanode.plugins}.
 *
 * <p>The NameNode orders a reconstruction as always. The plugin picks a plan for the helpers at
 * hand, each helper streams a few bits of every byte, and the plugin combines and checks them for
 * Hadoop's own writer. Whatever it cannot improve runs as stock.
 */
public final class SpoorDataNodePlugin implements ServicePlugin {
  private static final Logger LOG = LoggerFactory.getLogger(SpoorDataNodePlugin.class);

  private @Nullable SpoorNode node;
  private @Nullable DataNodeClient client;

  /** Creates the plugin. The DataNode starts it. */
  public SpoorDataNodePlugin() {}

  @Override
  public synchronized void start(Object service) {
    if (!(service instanceof DataNode dataNode)) {
      LOG.error("Spoor runs in DataNodes only: name it in dfs.datanode.plugins");
      return;
    }
    try {
      if (node == null) {
        client = new DataNodeClient(dataNode);
        node = client.startPlugin();
      }
    } catch (IOException | RuntimeException | Error e) {
      LOG.error("Spoor cannot start, so this DataNode runs as stock HDFS: {}", e.toString());
      LOG.debug("The fault in full", e);
    }
  }

  @Override
  public synchronized void stop() {
    if (node != null) {
      node.close();
      node = null;
    }
    if (client != null) {
      client.close();
      client = null;
    }
  }

  @Override
  public void close() {
    stop();
  }

  @Override
  public String toString() {
    // The DataNode logs this, also where no other class of Spoor can load.
    String version = SpoorDataNodePlugin.class.getPackage().getImplementationVersion();
    return "Spoor ".concat(version == null ? "unpackaged" : version);
  }
}
