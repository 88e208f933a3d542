package io.spoor.hdfs.internal.cluster;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.ha.HAServiceProtocol.HAServiceState;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.NameNodeProxiesClient;
import org.apache.hadoop.hdfs.protocol.ClientProtocol;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.Daemon;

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
    Map<String, InetSocketAddress> all =
        DFSUtilClient.getHaNnRpcAddresses(fs.getConf()).get(service);
    if (all == null || all.size() < 2) {
      return RPC.getServerAddress(fs.getClient().getNamenode());
    }
    UserGroupInformation user = UserGroupInformation.getCurrentUser();
    ExecutorService threads = Executors.newCachedThreadPool(new Daemon.DaemonFactory());
    try {
      return threads.invokeAny(
          all.values().stream()
              .<Callable<InetSocketAddress>>map(
                  address -> () -> ifActive(fs.getConf(), user, address))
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
