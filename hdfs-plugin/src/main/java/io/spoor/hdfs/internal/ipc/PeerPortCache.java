package io.spoor.hdfs.internal.ipc;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.PortLookup;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.security.SecurityUtil;
import org.apache.hadoop.thirdparty.com.google.common.cache.Cache;

/**
 * Remembers each DataNode's projection port. A DataNode without the plugin, with another version,
 * or that timed out, is left alone for a minute, so that no task after the first waits for it.
 */
public final class PeerPortCache implements PortLookup {
  private final NodeClient client;
  private final Cache<String, Integer> ports;
  private final Cache<String, Boolean> shunned;

  public PeerPortCache(NodeClient client, Ticker ticker) {
    this.client = client;
    ports = ticker.cache().expireAfterAccess(Duration.ofDays(1)).build();
    shunned = ticker.cache().expireAfterWrite(Duration.ofMinutes(1)).build();
  }

  /** A restarted DataNode keeps its name, unless its ports changed with it. */
  private static String name(DatanodeID node) {
    return node.getDatanodeUuid() + "@" + node.getIpcAddr(false);
  }

  @Override
  public boolean mayHelp(DatanodeID node) {
    return shunned.getIfPresent(name(node)) == null;
  }

  @Override
  public int locate(DatanodeID node) throws IOException {
    Integer known = ports.getIfPresent(name(node));
    if (known != null) {
      return known;
    }
    int port = client.locate(node);
    if (port == 0) {
      shunned.put(name(node), true);
      throw new IOException("its plugin serves no projections");
    }
    // Where a privileged port stands in for SASL, only the IPC call proves who listens. Any local
    // user could take over a port that the DataNode has since given up.
    if (!SecurityUtil.isPrivilegedPort(node.getXferPort())) {
      ports.put(name(node), port);
    }
    return port;
  }

  @Override
  public void failed(DatanodeID node, IOException cause) {
    ports.invalidate(name(node));
    if (cause instanceof SocketTimeoutException
        || NodeClient.lacksPlugin(cause)
        || NodeClient.isOtherRelease(cause)
        || NodeClient.isUnauthorized(cause)) {
      shunned.put(name(node), true);
    }
  }
}
