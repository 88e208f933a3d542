package io.spoor.hdfs.internal.cluster;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.ha.HAServiceProtocol.HAServiceState;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.NameNodeProxiesClient;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.ClientProtocol;
import org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.Daemon;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The NameNodes of one name service. */
public final class NameNodes {
  private static final int TIMEOUT_MILLIS = 5000;

  private NameNodes() {}

  /**
   * Returns the address of the active one. All are asked at once, since Hadoop's own method asks
   * them in turn, and waits a quarter of an hour for a standby whose host is silent.
   */
  public static InetSocketAddress active(DistributedFileSystem fs) throws IOException {
    String service = fs.getUri().getHost();
    Map<String, InetSocketAddress> all = all(fs.getConf(), service);
    return all.size() < 2
        ? RPC.getServerAddress(fs.getClient().getNamenode())
        : active(fs.getConf(), service, all);
  }

  /** Returns each NameNode by its id, or none if the name is not that of an HA name service. */
  public static Map<String, InetSocketAddress> all(Configuration conf, @Nullable String service) {
    return DFSUtilClient.getHaNnRpcAddresses(conf).getOrDefault(service, Map.of());
  }

  /**
   * Changes a client's settings so that it calls the active NameNode first, and no Observer. That
   * one lags, and its queues are always empty. A standby whose host is silent would hold each call
   * up.
   */
  public static void faceActive(Configuration conf, @Nullable String service) {
    Map<String, InetSocketAddress> all = all(conf, service);
    if (service == null || all.size() < 2) {
      return;
    }
    String provider = HdfsClientConfigKeys.Failover.PROXY_PROVIDER_KEY_PREFIX + "." + service;
    if (conf.get(provider, "").contains("ObserverRead")) {
      conf.set(provider, ConfiguredFailoverProxyProvider.class.getName());
    }
    try {
      InetSocketAddress active = active(conf, service, all);
      conf.setBoolean(HdfsClientConfigKeys.Failover.RANDOM_ORDER + "." + service, false);
      conf.set(
          HdfsClientConfigKeys.DFS_HA_NAMENODES_KEY_PREFIX + "." + service,
          all.keySet().stream()
              .sorted(Comparator.comparing(id -> !active.equals(all.get(id))))
              .collect(Collectors.joining(",")));
    } catch (IOException e) {
      LoggerFactory.getLogger(NameNodes.class)
          .info("Hadoop's client will search: {}", e.toString());
    }
  }

  private static InetSocketAddress active(
      Configuration conf, String service, Map<String, InetSocketAddress> all) throws IOException {
    UserGroupInformation user = UserGroupInformation.getCurrentUser();
    ExecutorService threads = Executors.newCachedThreadPool(new Daemon.DaemonFactory());
    try {
      return threads.invokeAny(
          all.values().stream()
              .<Callable<InetSocketAddress>>map(address -> () -> ifActive(conf, user, address))
              .toList(),
          TIMEOUT_MILLIS,
          TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException | InterruptedException e) {
      throw new IOException("no NameNode of " + service + " says that it is active", e);
    } finally {
      threads.shutdown();
    }
  }

  private static InetSocketAddress ifActive(
      Configuration conf, UserGroupInformation user, InetSocketAddress address) throws IOException {
    ClientProtocol nameNode =
        NameNodeProxiesClient.createNonHAProxyWithClientProtocol(address, conf, user, false, null);
    try {
      if (nameNode.getHAServiceState() != HAServiceState.ACTIVE) {
        throw new IOException(address + " is not active");
      }
      return address;
    } finally {
      RPC.stopProxy(nameNode);
    }
  }
}
