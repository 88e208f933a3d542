package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Decommissioning;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.SpoorProtocol;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.ipc.ProtobufRpcEngine2;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.thirdparty.protobuf.StringValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Scripts read these names. A line of report-keys.txt may be added, but never changed or cut. */
public class ReportKeysIT {
  @TempDir Path directory;
  private final Set<String> keys = new TreeSet<>();

  /** Collects each path in a report, with the type of its value. */
  public static void collect(String path, JsonNode node, Set<String> keys) {
    if (node.isValueNode()) {
      keys.add(path + " " + node.getNodeType().name().toLowerCase(Locale.ROOT));
    } else if (node.isArray()) {
      node.forEach(item -> collect(path + "[]", item, keys));
    } else {
      node.fieldNames()
          .forEachRemaining(
              name ->
                  collect(path + "." + name.replaceAll("^127.*", "NODE"), node.get(name), keys));
    }
  }

  public static List<String> pinned(Predicate<String> wanted) throws IOException {
    try (InputStream in = ReportKeysIT.class.getResourceAsStream("report-keys.txt")) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().filter(wanted).toList();
    }
  }

  private void run(Cli cli, int exit, String command, String arguments) throws IOException {
    Cli.Result result = cli.run((command + " --json " + arguments).strip().split(" "));
    assertThat(result.exit()).as(result.toString()).isEqualTo(exit);
    collect(command.replace(' ', '-'), result.json(), keys);
  }

  private void ask(DataNode node) throws Exception {
    Configuration conf = new Configuration(node.getConf());
    RPC.setProtocolEngine(conf, SpoorProtocol.class, ProtobufRpcEngine2.class);
    SpoorProtocol proxy =
        RPC.getProxy(
            SpoorProtocol.class, Message.VERSION, node.ipcServer.getListenerAddress(), conf);

    ObjectMapper json = new ObjectMapper();

    JsonNode described = json.readTree(proxy.call(null, StringValue.of("DESCRIBE {}")).getValue());
    collect("ipc-describe", described, keys);
    assertThat(
            json.readTree(proxy.call(null, StringValue.of("CONFIGURE {}")).getValue()).fieldNames())
        .toIterable()
        .containsExactlyElementsOf(described::fieldNames);
    RPC.stopProxy(proxy);
  }

  @Test
  void everyReportAndIpcAnswerKeepsItsKeys() throws Exception {
    Configuration conf = InjectedOrder.configuration();
    conf.set(Settings.PREFIX + "misspelt", "1");
    try (ClusterFixture fixture = new ClusterFixture(conf, 5)) {
      Cli cli = fixture.cli();
      fixture.invert(fixture.write("/file", "RS-3-2", 4 << 20), 1, 0, true);
      ask(fixture.cluster.mini().getDataNodes().get(0));
      Noise.write(fixture.cluster.fs().create(new org.apache.hadoop.fs.Path("/plain")), 1);
      run(cli, 1, "convert", "-Ddfs.heartbeat.interval=1ms --policy replication --idle 0 /");
      fixture.cluster.fs().delete(new org.apache.hadoop.fs.Path("/plain"), false);
      run(cli, 0, "plan", "--policy RS-6-3 --lost 3 --racks a,a,a,b,b,b,c,c,c");
      run(cli, 0, "plan", "--policy RS-10-4 --lost 1,2 --busy 3 --objective time");
      run(cli, 0, "plan", "--n 255 --k 127 --lost 1,2");
      run(cli, 0, "plan", "--n 40 --k 20 --lost 1,2 --weights 1,2");
      run(cli, 0, "survey", "--policy RS-3-2");
      damaged(fixture, cli);
      try (var open =
          fixture
              .cluster
              .fs()
              .createFile(new org.apache.hadoop.fs.Path("/open"))
              .ecPolicyName("RS-3-2-1024k")
              .build()) {
        open.write(new byte[4 << 20]);
        run(cli, 0, "estimate", "/");
      }
      shards(cli);
      String leaving =
          new Decommissioning(fixture.cluster, fixture.cluster.fs(), 0)
              .leave(fixture.write("/small", "RS-3-2", 1).holder(0));
      run(cli, 1, "drain", "--dry-run " + leaving);
      run(cli, 1, "risk", "");
      fixture.cluster.fs().delete(new org.apache.hadoop.fs.Path("/file"), false);
      fixture.cluster.fs().delete(new org.apache.hadoop.fs.Path("/open"), false);
      run(cli, 0, "drain", leaving);
      Configuration stock = new Configuration(conf);
      stock.unset(DFSConfigKeys.DFS_DATANODE_PLUGINS_KEY);
      fixture.cluster.mini().startDataNodes(stock, 1, true, null, null);
      run(cli, 1, "doctor", "");
      run(cli, 0, "status", "");
      run(cli, 1, "set", "verify=true");
    }
    assertThat(keys).containsExactlyElementsOf(pinned(line -> !line.matches("(demo|bench).*")));
  }

  private void damaged(ClusterFixture fixture, Cli cli) throws IOException {
    run(cli, 1, "scrub", "--heal --dry-run /");
    run(cli, 1, "scrub", "/");
    run(cli, 0, "status", "");
    run(cli, 0, "risk", "");
    run(cli, 1, "risk", "--if-lost /default-rack");
    run(cli, 0, "salvage", "/file " + directory.resolve("saved"));
    fixture.cluster.fs().create(new org.apache.hadoop.fs.Path("/kept/blk_-15_1-node")).close();
    run(cli, 0, "quarantine", "--quarantine /kept");
    fixture.cluster.fs().setTimes(new org.apache.hadoop.fs.Path("/kept/blk_-15_1-node"), 1000, -1);
    run(cli, 0, "quarantine", "--quarantine /kept --expire 1d");
  }

  private void shards(Cli cli) throws IOException {
    Path file = directory.resolve("file");
    Noise.write(Files.newOutputStream(file), 100_000);
    Path shards = directory.resolve("shards");
    run(cli, 0, "shards encode", "--code rs:9,6 " + file + " file:" + shards);
    Files.delete(shards.resolve("shard-001"));
    run(cli, 1, "shards verify", "file:" + shards);
    run(cli, 0, "shards decode", "file:" + shards + " " + directory.resolve("back"));
    run(cli, 0, "shards repair", "file:" + shards);
    run(cli, 0, "shards encode", "--code rs:5,2 " + file + " /placed");
    run(cli, 0, "shards verify", "/placed");
    run(cli, 0, "shards repair", "--missing /placed");
    Path folded = directory.resolve("folded");
    run(cli, 0, "shards encode", "--code folded:15,5 " + file + " file:" + folded);
    for (int shard = 0; shard < 3; shard++) {
      try (RandomAccessFile wrong = new RandomAccessFile(folded + "/shard-00" + shard, "rw")) {
        wrong.seek(1000);
        wrong.writeLong(0);
      }
    }
    run(cli, 0, "shards decode", "-f file:" + folded + " " + directory.resolve("back"));
  }
}
