package io.spoor.hdfs.internal.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.thirdparty.com.google.common.collect.Lists;

/**
 * The DataNodes as the web ports show them. The NameNode's RPC lists them only for the superuser.
 */
final class WebNodes {
  private static final String BEAN = "get=Hadoop:service=NameNode,name=NameNodeInfo::";

  /** Stands for the NameNode's clock, since only the times since each heartbeat are told. */
  private static final long NOW = Long.MAX_VALUE / 2;

  private final DistributedFileSystem fs;
  private final boolean byHostname;
  private final Map<String, Integer> ipcPorts = new ConcurrentHashMap<>();

  WebNodes(DistributedFileSystem fs, boolean byHostname) {
    this.fs = fs;
    this.byHostname = byHostname;
  }

  /** Returns an attribute of the NameNode, if its web port tells it. */
  static Optional<String> attribute(DistributedFileSystem fs, String name) {
    return Optional.ofNullable(NameNodeWeb.beans(fs, BEAN + name).findPath(name).textValue());
  }

  List<DatanodeInfo> list(boolean live) throws IOException {
    Optional<String> text = attribute(fs, live ? "LiveNodes" : "DeadNodes");
    if (text.isEmpty()) {
      throw new IOException(
          "the NameNode lists its DataNodes only for the HDFS superuser, and its web port does not show them: check dfs.namenode.http-address, or run the command as the superuser");
    }
    JsonNode nodes = new ObjectMapper().readTree(text.get());
    List<String> names = Lists.newArrayList(nodes.fieldNames());
    return ClusterClient.sideBySide(names, name -> node(name, nodes.path(name))).stream()
        .sorted()
        .toList();
  }

  private DatanodeInfo node(String name, JsonNode told) {
    String address = told.path("xferaddr").asText();
    String ip = address.substring(0, address.lastIndexOf(':'));
    String host = name.substring(0, name.lastIndexOf(':'));
    int port = port(address);
    if (told.has("infoAddr") && !ipcPorts.containsKey(address)) {
      ipcPorts.put(address, ipcPort(byHostname ? host : ip, port, told));
    }
    return new DatanodeInfo.DatanodeInfoBuilder()
        .setIpAddr(ip)
        .setHostName(host)
        .setXferPort(port)
        .setDatanodeUuid(told.path("uuid").asText(address))
        .setIpcPort(ipcPorts.getOrDefault(address, 0))
        .setNetworkLocation(told.path("location").asText())
        .setLastUpdateMonotonic(NOW - 1000 * told.path("lastContact").asLong())
        .setNumBlocks(told.path("numBlocks").asInt())
        .setBlockPoolUsed(told.path("blockPoolUsed").asLong())
        .setAdminState(DatanodeInfo.AdminStates.fromValue(told.path("adminState").asText()))
        .build();
  }

  /**
   * The NameNode does not show it, so the plugin does. Failing that, this host's setting stands in.
   */
  private int ipcPort(String host, int transferPort, JsonNode told) {
    Configuration conf = fs.getConf();
    String scheme = DFSUtil.getHttpClientScheme(conf);
    int web = port(told.path(scheme.equals("https") ? "infoSecureAddr" : "infoAddr").asText());
    String page =
        "%s://%s:%s/jmx?qry=Hadoop:name=Spoor-%s,*".formatted(scheme, host, web, transferPort);
    String usual =
        conf.getTrimmed(
            DFSConfigKeys.DFS_DATANODE_IPC_ADDRESS_KEY,
            DFSConfigKeys.DFS_DATANODE_IPC_ADDRESS_DEFAULT);
    return port(
        NameNodeWeb.beans(NameNodeWeb.get(conf, URI.create(page)))
            .findPath("IpcPort")
            .asText(usual));
  }

  private static int port(String address) {
    return Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
  }
}
