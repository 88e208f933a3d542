package io.spoor.hdfs.internal.cluster;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * The DataNodes as the web ports show them. The NameNode's RPC lists them only for the superuser.
 */
final class WebNodes {
  private static final String BEAN = "/jmx?get=Hadoop:service=NameNode,name=NameNodeInfo::";

  /** Stands for the NameNode's clock, since only the times since each heartbeat are told. */
  private static final long NOW = Long.MAX_VALUE / 2;

  private final DistributedFileSystem fs;
  private final boolean byHostname;
  private final Map<String, Integer> ipcPorts = new ConcurrentHashMap<>();

  WebNodes(DistributedFileSystem fs, boolean byHostname) {
    this.fs = fs;
    this.byHostname = byHostname;
  }

  static Optional<String> pool(DistributedFileSystem fs) {
    return attribute(NameNodeWeb.get(fs, BEAN + "BlockPoolId"), "BlockPoolId");
  }

  /** Returns the live or the dead ones. */
  List<DatanodeInfo> list(boolean live, int atOnce) throws IOException {
    String name = live ? "LiveNodes" : "DeadNodes";
    String nodes =
        attribute(NameNodeWeb.get(fs, BEAN + name), name)
            .orElseThrow(
                () ->
                    new IOException(
                        "the NameNode lists its DataNodes only for the HDFS superuser, and its web port does not show them: check dfs.namenode.http-address, or run the command as the superuser"));
    ExecutorService threads = Executors.newFixedThreadPool(atOnce);
    List<CompletableFuture<DatanodeInfo>> found =
        JsonParser.parseString(nodes).getAsJsonObject().entrySet().stream()
            .map(
                entry ->
                    CompletableFuture.supplyAsync(
                        () -> node(entry.getKey(), entry.getValue().getAsJsonObject()), threads))
            .toList();
    threads.shutdown();
    return found.stream().map(CompletableFuture::join).sorted().toList();
  }

  private DatanodeInfo node(String name, JsonObject told) {
    String address = told.get("xferaddr").getAsString();
    String ip = address.substring(0, address.lastIndexOf(':'));
    String host = name.substring(0, name.lastIndexOf(':'));
    int port = port(address);
    if (told.has("infoAddr") && !ipcPorts.containsKey(address)) {
      ipcPorts.put(address, ipcPort(fs.getConf(), byHostname ? host : ip, port, told));
    }
    String state = told.get("adminState").getAsString();
    return new DatanodeInfo.DatanodeInfoBuilder()
        .setIpAddr(ip)
        .setHostName(host)
        .setXferPort(port)
        .setDatanodeUuid(told.has("uuid") ? told.get("uuid").getAsString() : address)
        .setIpcPort(ipcPorts.getOrDefault(address, 0))
        .setNetworkLocation(told.get("location").getAsString())
        .setLastUpdateMonotonic(NOW - 1000 * told.get("lastContact").getAsLong())
        .setNumBlocks(told.has("numBlocks") ? told.get("numBlocks").getAsInt() : 0)
        .setBlockPoolUsed(told.has("blockPoolUsed") ? told.get("blockPoolUsed").getAsLong() : 0)
        .setAdminState(
            Arrays.stream(DatanodeInfo.AdminStates.values())
                .filter(each -> each.toString().equals(state))
                .findAny()
                .orElse(DatanodeInfo.AdminStates.NORMAL))
        .build();
  }

  /**
   * The NameNode does not show it, so the plugin does. Failing that, this host's setting stands in.
   */
  private static int ipcPort(Configuration conf, String host, int transferPort, JsonObject told) {
    String scheme = DFSUtil.getHttpClientScheme(conf);
    int web = port(told.get(scheme.equals("https") ? "infoSecureAddr" : "infoAddr").getAsString());
    URI page =
        URI.create(
            scheme
                + "://"
                + host
                + ":"
                + web
                + "/jmx?qry=Hadoop:name=Spoor-"
                + transferPort
                + ",*");
    return port(
        attribute(NameNodeWeb.get(conf, page), "IpcPort")
            .orElse(
                conf.getTrimmed(
                    DFSConfigKeys.DFS_DATANODE_IPC_ADDRESS_KEY,
                    DFSConfigKeys.DFS_DATANODE_IPC_ADDRESS_DEFAULT)));
  }

  private static int port(String address) {
    return Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
  }

  private static Optional<String> attribute(Optional<byte[]> page, String name) {
    try {
      return page.map(
          bytes ->
              JsonParser.parseString(new String(bytes, StandardCharsets.UTF_8))
                  .getAsJsonObject()
                  .getAsJsonArray("beans")
                  .get(0)
                  .getAsJsonObject()
                  .get(name)
                  .getAsString());
    } catch (RuntimeException e) {
      // There is no such bean, or something else has answered on that port.
      return Optional.empty();
    }
  }
}
