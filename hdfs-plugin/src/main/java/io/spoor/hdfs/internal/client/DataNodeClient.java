package io.spoor.hdfs.internal.client;

import io.spoor.hdfs.balanced.BalancedFiles;
import io.spoor.hdfs.internal.bridge.ActiveNameNode;
import io.spoor.hdfs.internal.bridge.GroupDirectory;
import io.spoor.hdfs.internal.bridge.Mender;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.NameNodes;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.heal.GroupHeal;
import io.spoor.hdfs.internal.node.SpoorNode;
import java.io.IOException;
import java.net.URI;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo.DatanodeInfoBuilder;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.thirdparty.com.google.common.cache.Cache;
import org.apache.hadoop.util.functional.FunctionRaisingIOE;

/**
 * Calls the NameNodes as the DataNode's own user, who is the superuser on most clusters. It
 * connects when it is first needed.
 */
public final class DataNodeClient implements GroupDirectory, Mender, AutoCloseable {
  /** A listing serves the other groups of its file for so long, and a refusal stands as long. */
  private static final Duration FRESH = Duration.ofSeconds(10);

  private static final int MOST_LISTINGS = 16;

  private final DataNode node;
  private final Map<String, ClusterClient> clusters = new HashMap<>();
  private final Cache<List<String>, HdfsLocatedFileStatus> listings =
      Ticker.SYSTEM.cache().maximumSize(MOST_LISTINGS).expireAfterWrite(FRESH).build();
  private final Cache<String, Boolean> refusing =
      Ticker.SYSTEM.cache().expireAfterWrite(FRESH).build();
  private boolean closed;

  public DataNodeClient(DataNode node) {
    this.node = node;
  }

  /**
   * Starts the plugin with this client. If its entry class did that, the verifier would load this
   * one's interfaces with it, and a broken jar would stop the DataNode.
   */
  public SpoorNode startPlugin() throws IOException {
    return new SpoorNode(node, this, this);
  }

  /** A thread of the plugin may have inherited the user of some earlier caller. */
  private <T> T call(String pool, FunctionRaisingIOE<ClusterClient, T> call) throws IOException {
    try {
      return UserGroupInformation.getLoginUser()
          .doAs((PrivilegedExceptionAction<T>) () -> call.apply(cluster(pool)));
    } catch (InterruptedException e) {
      throw new IOException("interrupted", e);
    }
  }

  private synchronized ClusterClient cluster(String pool) throws IOException {
    if (closed) {
      throw new IOException("this DataNode is stopping");
    }
    ClusterClient cluster = clusters.get(pool);
    if (cluster == null) {
      URI service = ActiveNameNode.nameService(node, pool);
      Configuration conf = new Configuration(node.getConf());
      // A DataNode needs no such setting of its own.
      if (service.getPort() < 0) {
        conf.set(
            HdfsClientConfigKeys.Failover.PROXY_PROVIDER_KEY_PREFIX + "." + service.getHost(),
            ConfiguredFailoverProxyProvider.class.getName());
        NameNodes.faceActive(conf, service.getHost());
      }
      conf.setBoolean(
          HdfsClientConfigKeys.DFS_CLIENT_USE_DN_HOSTNAME,
          node.getDnConf().getConnectToDnViaHostname());
      DistributedFileSystem fs = new DistributedFileSystem();
      fs.initialize(service, conf);
      cluster = new ClusterClient(fs);
      clusters.put(pool, cluster);
    }
    return cluster;
  }

  @Override
  public Optional<Entry> lookUp(ExtendedBlock group) throws IOException {
    String pool = group.getBlockPoolId();
    if (refusing.getIfPresent(pool) != null) {
      return Optional.empty();
    }
    BlockOwner owner = call(pool, cluster -> BlockOwner.ask(cluster.fs(), group.getBlockName()));
    if (owner.file().isEmpty() && !owner.gone()) {
      refusing.put(pool, true);
    }
    return owner.file().isEmpty() ? Optional.empty() : Optional.of(entry(group, owner));
  }

  private Entry entry(ExtendedBlock group, BlockOwner owner) {
    return new Entry() {

      @Override
      public boolean isBalanced() {
        return owner.file().endsWith(BalancedFiles.SUFFIX);
      }

      @Override
      public Map<String, String> racksByHost() {
        return owner.racksByHost();
      }

      @Override
      public Optional<Long> closedMillis() throws IOException {
        return owner.hasPath()
            ? call(
                group.getBlockPoolId(),
                cluster ->
                    Optional.ofNullable(cluster.fs().getClient().getFileInfo(owner.file()))
                        .map(HdfsFileStatus::getModificationTime))
            : Optional.empty();
      }

      @Override
      public List<Holder> holders() throws IOException {
        List<String> name = List.of(group.getBlockPoolId(), owner.file());
        Optional<HdfsLocatedFileStatus> file = Optional.ofNullable(listings.getIfPresent(name));
        if (file.isEmpty()) {
          file = call(group.getBlockPoolId(), cluster -> owner.locate(cluster.fs(), false));
          file.ifPresent(listing -> listings.put(name, listing));
        }
        return file
            .flatMap(listing -> LocatedGroup.withId(owner.file(), listing, group.getBlockId()))
            .stream()
            .flatMap(LocatedGroup::allCopies)
            .map(
                copy ->
                    new Holder(
                        copy.index(), new DatanodeInfoBuilder().setFrom(copy.node()).build()))
            .toList();
      }
    };
  }

  @Override
  public Outcome mend(String pool, long group) throws IOException {
    return call(pool, cluster -> GroupHeal.run(cluster, group));
  }

  /** Also ends a heal that is under way, which is safe at any point. */
  @Override
  public synchronized void close() {
    closed = true;
    for (ClusterClient cluster : clusters.values()) {
      cluster.close();
      IOUtils.closeStream(cluster.fs());
    }
    clusters.clear();
  }
}
