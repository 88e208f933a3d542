package io.spoor.cluster.bench.lab;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.hdfs.SpoorDataNodePlugin;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.ReconfigurationProtocol;
import org.apache.hadoop.hdfs.server.datanode.DatanodeUtil;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.net.TableMapping;
import org.apache.hadoop.security.UserGroupInformation;

/** The daemons' configuration directory and class path. */
public final class Site {
  private Site() {}

  /** Writes the directory, and returns the settings for a client. */
  static Configuration write(
      Path directory, Path state, Network network, Map<String, String> settings)
      throws IOException {
    Files.createDirectories(directory);
    Files.write(
        directory.resolve("racks"),
        IntStream.range(0, network.nodes())
            .boxed()
            .flatMap(
                node ->
                    Stream.of(Network.address(node), Network.name(node))
                        .map(host -> host + " /" + network.rack(node)))
            .toList());
    Configuration conf = new Configuration(false);
    conf.set("fs.defaultFS", "hdfs://" + Network.NAME_NODE + ":8020");
    conf.set("dfs.namenode.name.dir", state.resolve("nn").toUri().toString());
    conf.set("dfs.datanode.data.dir", state + "/${node}");
    conf.set("dfs.datanode.hostname", "${node}");
    conf.set("dfs.datanode.plugins", SpoorDataNodePlugin.class.getName());
    conf.set("net.topology.node.switch.mapping.impl", TableMapping.class.getName());
    conf.set("net.topology.table.file.name", directory.resolve("racks").toString());
    // Stock gets the fastest coder there is.
    conf.set(CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY, "rs_spoor");
    // The NameNode notices a death in 20 s, and stays in safe mode until every DataNode is up.
    conf.set("dfs.heartbeat.interval", "1");
    conf.set("dfs.namenode.heartbeat.recheck-interval", "5000");
    conf.set("dfs.namenode.redundancy.interval.seconds", "1");
    conf.set("dfs.namenode.redundancy.considerLoad", "false");
    conf.set("dfs.namenode.safemode.threshold-pct", "2");
    conf.set("dfs.datanode.scan.period.hours", "-1");
    settings.forEach(conf::set);
    save(directory, conf);
    Configuration client = new HdfsConfiguration();
    client.set("fs.defaultFS", conf.get("fs.defaultFS"));
    client.set(CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY, "rs_spoor");
    return client;
  }

  /** Returns this program's class path, less the demo and Hadoop's test jars. */
  static String classPath(Path directory) {
    return Stream.concat(
            Stream.of(directory.toString()),
            Arrays.stream(System.getProperty("java.class.path").split(":"))
                .filter(jar -> !jar.matches(".*(-tests|/(spoor-demo|test-cluster)[^/]*)\\.jar")))
        .collect(Collectors.joining(":"));
  }

  /** Writes the settings, and what else a daemon looks for on its class path. */
  public static void save(Path directory, Configuration conf) throws IOException {
    for (String application : List.of("hdfs", "datanode", "static")) {
      Files.createDirectories(directory.resolve("webapps").resolve(application));
    }
    Files.writeString(directory.resolve("hadoop-metrics2.properties"), "*.period=1\n");
    Files.writeString(
        directory.resolve("log4j.properties"),
        """
        log4j.rootLogger=INFO,out
        log4j.appender.out=org.apache.log4j.ConsoleAppender
        log4j.appender.out.layout=org.apache.log4j.PatternLayout
        log4j.appender.out.layout.ConversionPattern=%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %p %c{1}: %m%n
        log4j.logger.org.apache.hadoop.hdfs.server.namenode.FSNamesystem.audit=OFF
        """);
    try (OutputStream out = Files.newOutputStream(directory.resolve("core-site.xml"))) {
      conf.writeXml(out);
    }
    // hdfs-default.xml is read after core-site.xml, and would win over it.
    Files.copy(
        directory.resolve("core-site.xml"),
        directory.resolve("hdfs-site.xml"),
        StandardCopyOption.REPLACE_EXISTING);
  }

  /** Changes one setting in a directory that {@link #save} has written. */
  public static void change(Path directory, String key, String value) throws IOException {
    Configuration conf = new Configuration(false);
    conf.addResource(directory.resolve("hdfs-site.xml").toUri().toURL());
    conf.set(key, value);
    save(directory, conf);
  }

  /** Has the NameNode read its directory again, as {@code dfsadmin -reconfig} does. */
  public static void reconfigure(DistributedFileSystem fs) throws IOException {
    ReconfigurationProtocol nameNode =
        DFSUtilClient.createReconfigurationProtocolProxy(
            DFSUtilClient.getNNAddress(fs.getUri()),
            UserGroupInformation.getCurrentUser(),
            fs.getConf(),
            NetUtils.getDefaultSocketFactory(fs.getConf()));
    try {
      nameNode.startReconfiguration();
      EmbeddedCluster.await(
          "the reconfiguration", () -> nameNode.getReconfigurationStatus().stopped());
      // Hadoop answers with null if nothing has changed.
      Map<?, Optional<String>> changes = nameNode.getReconfigurationStatus().getStatus();
      for (Optional<String> failure :
          changes == null ? List.<Optional<String>>of() : changes.values()) {
        if (failure.isPresent()) {
          throw new IOException("the NameNode refuses a setting: " + failure.get());
        }
      }
    } finally {
      RPC.stopProxy(nameNode);
    }
  }

  /** Returns the file of a finalized block in a DataNode's directory. */
  public static Path blockFile(Path dataNode, ExtendedBlock block) {
    Path finalized =
        dataNode.resolve(Path.of("current", block.getBlockPoolId(), "current", "finalized"));
    return DatanodeUtil.idToBlockDir(finalized.toFile(), block.getBlockId())
        .toPath()
        .resolve(block.getBlockName());
  }
}
