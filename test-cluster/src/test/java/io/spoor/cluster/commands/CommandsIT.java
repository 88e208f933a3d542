package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.ProcessCluster;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.NameNodeAdapter;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ordinary uses of the commands that need a cluster, or a process of their own. */
@Tag("slow")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class CommandsIT {
  @TempDir static Path work;
  private static ClusterFixture fixture;
  private static DistributedFileSystem fs;
  private static Cli cli;
  private static Path file;

  @BeforeAll
  static void start() throws IOException {
    fixture = new ClusterFixture(InjectedOrder.configuration(), 5);
    fs = fixture.cluster.fs();
    cli = fixture.cli();
    fs.enableErasureCodingPolicy("RS-3-2-1024k");
    fs.mkdirs(hdfs("/ec"));
    fs.setErasureCodingPolicy(hdfs("/ec"), "RS-3-2-1024k");
    file = work.resolve("file");
    Noise.write(Files.newOutputStream(file), 7_000_001);
  }

  @AfterAll
  static void stop() throws IOException {
    fixture.close();
  }

  private static org.apache.hadoop.fs.Path hdfs(String name) {
    return new org.apache.hadoop.fs.Path(name);
  }

  /** Runs a script in which "spoor" is the jar's main class, as under "hdfs spoor". */
  private static Cli.Result shell(String script) throws Exception {
    String prelude =
        "java=($JAVA -XX:TieredStopAtLevel=1 -Dlog4j.configuration=io/spoor/cluster/quiet.properties"
            + " io.spoor.hdfs.internal.cli.Main); spoor() { CLASSPATH=$HADOOP_CONF_DIR:$CLASSPATH \"${java[@]}\" \"$@\"; }; ";
    ProcessBuilder builder =
        new ProcessBuilder("bash", "-c", prelude + script).directory(work.toFile());
    builder.environment().put("JAVA", System.getProperty("java.home") + "/bin/java");
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    builder.environment().put("FS", fs.getUri().toString());
    builder.environment().put("CHECKOUT", ProcessCluster.CHECKOUT.toString());
    builder.environment().remove("HADOOP_CONF_DIR");
    return Cli.await(builder, work);
  }

  @Test
  @Order(1)
  void putAndGetTakeGlobsAndKeepPrivateFilesPrivate() throws IOException {
    Path in = Files.createDirectories(work.resolve("in"));
    Path back = Files.createDirectories(work.resolve("back"));
    Files.copy(file, in.resolve("one"));
    Files.setPosixFilePermissions(
        Files.writeString(in.resolve("two"), "2"), PosixFilePermissions.fromString("rw-------"));
    assertThat(cli.expect(2, "put --balanced " + in + "/* /ec/none").err())
        .contains("into a directory");
    assertThat(cli.expect(0, "put --balanced " + in + "/* " + fs.getUri() + "/ec/many/").out())
        .hasLineCount(2);
    assertThat(fs.getFileStatus(hdfs("/ec/many/two.balanced")).getPermission())
        .hasToString("rw-------");
    fs.setPermission(hdfs("/ec/many/one.balanced"), new FsPermission("640"));
    cli.expect(0, "put --balanced -f file:" + in + "/one /ec/many");
    assertThat(fs.getFileStatus(hdfs("/ec/many/one.balanced")).getPermission())
        .hasToString("rw-r-----");
    cli.expect(0, "get /ec/m*/* " + back);
    assertThat(back.resolve("one")).hasSameBinaryContentAs(file);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(back.resolve("two"))))
        .isEqualTo("rw-------");
    assertThat(cli.expect(0, "get /ec/many/two -").out()).isEqualTo("2");
  }

  @Test
  @Order(1)
  void aCopyOfABalancedFileDecodesRightlyOrIsRefused() throws IOException {
    cli.expect(0, "put --balanced " + file + " /ec/copied");
    Path copy = work.resolve("copied.balanced");
    try (InputStream in = fs.open(hdfs("/ec/copied.balanced"))) {
      Files.copy(in, copy);
    }
    cli.expect(0, "get file:" + copy + " " + work);
    assertThat(work.resolve("copied")).hasSameBinaryContentAs(file);
    for (String name : List.of(copy.toString(), "/ec/copied")) {
      assertThat(cli.expect(2, "get --policy RS-6-3 --unproven " + name + " -").err())
          .contains("was written under RS-3-2");
    }
    byte[] stored = Files.readAllBytes(copy);
    stored[5] ^= 1;
    assertThat(cli.expect(2, "get -f file:" + Files.write(copy, stored) + " " + work).err())
        .contains("CRC");
    // Without its trailer it is a copy of a file of version 1.
    stored[5] ^= 1;
    Files.write(copy, Arrays.copyOf(stored, stored.length - 128));
    Files.delete(work.resolve("copied"));
    assertThat(cli.expect(2, "get --policy RS-6-3 " + copy + " " + work).err())
        .contains("--unproven");
    assertThat(cli.expect(0, "get --policy RS-3-2-1m --unproven " + copy + " " + work).err())
        .contains("no proof");
    assertThat(work.resolve("copied")).hasSameBinaryContentAs(file);
  }

  @Test
  @Order(1)
  void estimateTakesPathsAsHdfsDfsDoesAndWritesAPage() throws IOException {
    fixture.write("/e1/<b>&amp;/f", "RS-3-2", 3 << 20);
    fixture.write("/e1/f", "RS-3-2", 3 << 20);
    fixture.write("/e2/f", "BRS-3-2", 3 << 20);
    assertThat(cli.expect(0, "estimate --json /e?/f*").json().get("groups").asInt()).isEqualTo(2);
    assertThat(cli.expect(0, "estimate --json /e1 /e2 /e1/f").json().get("groups").asInt())
        .isEqualTo(3);
    assertThat(cli.expect(0, "estimate " + fs.getUri()).out())
        .isEqualTo(cli.expect(0, "estimate /").out());
    Path page = work.resolve("page.html");
    for (int run = 0; run < 2; run++) {
      cli.expect(0, "estimate --html " + page + " --link-rate 1m --disk-rate 1g /e1 /e2");
    }
    // Each of 5 DataNodes holds 1 MiB of each file. Stock moves 3 MiB and headers for that, over 4
    // links.
    assertThat(Files.readString(page))
        .contains("<b>3 MiB</b>", "<bdi>/e1/&lt;b&gt;&amp;amp;</bdi>", "<bdi>BRS-3-2-1024k</bdi>")
        .containsPattern("</i>7[56][0-9] ms<")
        .doesNotContain("<script", "src=", "href=");
    assertThat(cli.expect(2, "estimate --html " + file + " /").err())
        .contains("no page of an earlier estimate");
  }

  @Test
  @Order(1)
  void statusShowsWhatIsSwitchedOff() throws IOException {
    DataNode node = fixture.cluster.mini().getDataNodes().get(0);
    assertThat(cli.expect(0, "status").out())
        .contains("Objective auto: all 5")
        .doesNotContain("switched off:");
    cli.expect(0, "set enabled = false, verify=off");
    fixture.cluster.set(node, "objective", "disk");
    assertThat(cli.expect(0, "status").out())
        .contains(
            "Spoor is switched off: all 5",
            "Verification is switched off: all 5",
            "Objective disk: " + node.getDatanodeId().getXferAddr());
    cli.expect(0, "set enabled=true verify=true objective=auto");
  }

  @Test
  @Order(1)
  void anOrdinaryUserGetsTheStatusAndIsToldWhyThereIsNoDoctor() throws IOException {
    assertThat(cli.expectAs("guest", 2, "doctor").err())
        .contains("only for the HDFS superuser, and this is guest");
    JsonNode full = cli.expect(0, "status --json").json();
    JsonNode seen = cli.expectAs("guest", 0, "status --json").json();
    assertThat(seen.get("dataNodes").asInt()).isEqualTo(5);
    for (String key : List.of("silent", "scrub", "objectives", "dead", "otherPools")) {
      assertThat(seen.get(key)).as(key).isEqualTo(full.get(key));
    }
  }

  @Test
  @Order(1)
  void safeModeIsNamed() throws IOException {
    NameNodeAdapter.enterSafeMode(fixture.cluster.mini().getNameNode(), false);
    try {
      for (String line :
          List.of(
              "put --balanced " + file + " /ec/safe",
              "shards encode --code rs:5,3 " + file + " /safe")) {
        assertThat(cli.expect(2, line).err())
            .hasLineCount(1)
            .contains("the NameNode is in safe mode");
      }
    } finally {
      NameNodeAdapter.leaveSafeMode(fixture.cluster.mini().getNameNode());
    }
  }

  @Test
  @Order(1)
  void aMissingOrBrokenConfigurationIsNoEmptyOne() throws Exception {
    Files.createDirectories(work.resolve("empty"));
    Files.writeString(
        Files.createDirectories(work.resolve("cut")).resolve("hdfs-site.xml"),
        "<configuration>\n<prop");
    Map<String, String> expected =
        Map.of(
            "/nowhere",
            "HADOOP_CONF_DIR is '/nowhere'",
            "empty",
            "holds no core-site.xml",
            "cut",
            "hdfs-site.xml, line 2");
    for (String directory : expected.keySet()) {
      Cli.Result result =
          shell("HADOOP_CONF_DIR=" + directory + " spoor shards encode --code rs:9,6 file b");
      assertThat(result.exit()).isEqualTo(2);
      assertThat(result.err()).hasLineCount(1).contains(expected.get(directory));
      assertThat(work.resolve("b")).doesNotExist();
    }
  }

  @Test
  @Order(1)
  @Tag("launcher")
  void aNameWithAccentsIsKeptOrRefused() throws Exception {
    String put = " put --balanced -fs $FS $'caf\\303\\251' /ec/accents/";
    // The file is empty: copying even one byte prints progress, once two seconds have passed.
    assertThat(shell("touch $'caf\\303\\251'; LC_ALL=C spoor" + put).err())
        .contains("LC_ALL=C.UTF-8");
    assertThat(fs.exists(hdfs("/ec/accents"))).isFalse();
    assertThat(shell("LC_ALL=C $CHECKOUT/bin/spoor" + put + "; rm caf*").err()).isEmpty();
    assertThat(fs.listStatus(hdfs("/ec/accents")))
        .extracting(status -> status.getPath().getName())
        .containsExactly("caf\u00e9.balanced");
  }

  /** A job in the background ignores SIGINT, and the JVM treats SIGTERM just like it. */
  @ParameterizedTest
  @Order(1)
  @ValueSource(
      strings = {"put --balanced - /ec/stopped/file", "shards encode --code rs:5,3 - /ec/stopped"})
  void anInterruptLeavesNothing(String line) throws Exception {
    Cli.Result result =
        shell(
            "rm -f pipe; mkfifo pipe; \"${java[@]}\" "
                + line
                + " -fs $FS <pipe & exec 3>pipe; cat file >&3; kill $!; wait $!");
    assertThat(result.exit()).isEqualTo(143);
    assertThat(result.err()).doesNotContain("spoor:", "Exception");
    assertThat(fs.listStatus(hdfs("/ec/stopped"))).isEmpty();
  }

  @Test
  @Order(2)
  void deadDataNodesAndMissingParityAreFindings() throws IOException {
    cli.expect(0, "doctor");
    List<DataNode> victims = List.copyOf(fixture.cluster.mini().getDataNodes().subList(0, 2));
    String name = victims.get(0).getDatanodeId().getXferAddr();
    fixture.cluster.kill(victims);
    assertThat(cli.expect(1, "doctor").out()).contains("and 1 more: the DataNode is dead");
    assertThat(cli.expect(0, "status --json").json().get("dead").toString()).contains(name);
    assertThat(cli.expect(1, "put --balanced " + file + " /ec/bare").err())
        .contains("is stored with no parity");
  }
}
