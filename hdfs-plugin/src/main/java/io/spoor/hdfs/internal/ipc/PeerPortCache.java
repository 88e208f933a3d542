package io.spoor.hdfs.internal.ipc;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.Location;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.PortLookup;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.security.SecurityUtil;

/**
 * Remembers each DataNode's projection port. A DataNode without the plugin, with another version,
 * or that timed out, is left alone for a minute, so that no task after the first waits for it.
 */
public final class PeerPortCache implements PortLookup {
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** Above any cluster's size; it only keeps departed DataNodes from piling up for ever. */
  private static final int MAX_ENTRIES = 50_000;

  private final NodeClient client;
  private final Ticker ticker;
  private final Map<String, Location> ports = new ConcurrentHashMap<>();
  private final Map<String, Long> shunnedAt = new ConcurrentHashMap<>();

  /** Creates an empty cache. */
  public PeerPortCache(NodeClient client, Ticker ticker) {
    this.ticker = ticker;
    this.client = client;
  }

  /** A restarted DataNode keeps its name, unless its ports changed with it. */
  private static String name(DatanodeID node) {
    return node.getDatanodeUuid() + "@" + node.getIpcAddr(false);
  }

  @Override
  public boolean mayHelp(DatanodeID node) {
    return shunnedAt.computeIfPresent(
            name(node), (name, at) -> ticker.nanos() - at < PATIENCE_NANOS ? at : null)
        == null;
  }

  @Override
  public Location locate(DatanodeID node) throws IOException {
    Location known = ports.get(name(node));
    if (known != null) {
      return known;
    }
    Location location = client.locate(node);
    if (!location.versions().contains(Message.FIRST_VERSION)) {
      shunnedAt.put(name(node), ticker.nanos());
      throw new IOException(
          "it speaks versions " + location.versions() + ", not " + Message.FIRST_VERSION);
    }
    if (ports.size() + shunnedAt.size() > MAX_ENTRIES) {
      ports.clear();
      shunnedAt.clear();
    }
    // Where a privileged port stands in for SASL, only the IPC call proves who listens. Any local
    // user could take over a port that the DataNode has since given up.
    if (!SecurityUtil.isPrivilegedPort(node.getXferPort())) {
      ports.put(name(node), location);
    }
    return location;
  }

  @Override
  public void failed(DatanodeID node, IOException cause) {
    ports.remove(name(node));
    if (cause instanceof SocketTimeoutException
        || NodeClient.lacksPlugin(cause)
        || NodeClient.isUnauthorized(cause)) {
      shunnedAt.put(name(node), ticker.nanos());
    }
  }
}
