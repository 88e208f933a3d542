package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.bench.lab.Site;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.install.BrsUse;
import io.spoor.hdfs.internal.install.Storage;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * From the tarball to a rebuild and back, on a Hadoop that is laid out from its jars. Its Java is
 * the one that -Dspoor.java names, and only hadoop-env.sh tells it.
 */
@Tag("slow")
class InstallIT {
  private static final String RELEASE = "spoor-" + System.getProperty("spoor.version");
  private static final String JAVA =
      System.getProperty("spoor.java", System.getProperty("java.home"));

  /** The cluster's addresses are in the included file. */
  private static final String SITE =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <!-- Größe und Racks: siehe Wiki -->
      <configuration xmlns:xi="http://www.w3.org/2001/XInclude">
      \t<xi:include href="%s/conf/hdfs-site.xml"/>

      \t<property>
      \t\t<name>dfs.namenode.replication.max-streams</name>
      \t\t<value>4</value>
      \t</property>
      </configuration>
      """;

  @TempDir static Path work;
  private static Path hadoop;
  private static Path conf;
  private static Path release;

  @BeforeAll
  static void layOut() throws Exception {
    Path tarball = ProcessCluster.CHECKOUT.resolve("target/" + RELEASE + ".tar.gz");
    // The bundled Hadoop stays packed, so nothing can lean on it.
    List<String> tar = new ArrayList<>(List.of("tar", "xzf", tarball.toString(), "--wildcards"));
    Stream.of("bin", "lib", "shellprofile.d", "demo/test-cluster*")
        .forEach(part -> tar.add(RELEASE + "/" + part));
    assertThat(Cli.await(new ProcessBuilder(tar).directory(work.toFile()), work).exit()).isZero();
    release = work.resolve(RELEASE);
    hadoop = work.resolve("hadoop");
    conf = hadoop.resolve("etc/hadoop");
    for (String each :
        Files.readString(Path.of(System.getProperty("spoor.hadoop"))).split(":", -1)) {
      String name = Path.of(each).getFileName().toString();
      // Maven gives 3.3.6 a second binding for the log, of which each command would warn.
      if (!name.matches(".*-tests\\.jar|picocli.*|slf4j-log4j12.*")) {
        String part = name.startsWith("hadoop-hdfs") ? "hdfs" : "common";
        Path folder = Files.createDirectories(hadoop.resolve("share/hadoop/" + part));
        Files.createSymbolicLink(folder.resolve(name), Path.of(each));
      }
    }
    try (InputStream in = InstallIT.class.getResourceAsStream("hdfs")) {
      script(hadoop.resolve("bin/hdfs"), new String(in.readAllBytes(), StandardCharsets.UTF_8));
    }
    Site.save(conf, new Configuration(false));
    Site.save(work.resolve("conf"), new Configuration(false));
    Files.writeString(
        conf.resolve("hadoop-env.sh"), "echo Welcome\nexport JAVA_HOME='" + JAVA + "'\n");
    Files.writeString(conf.resolve("hdfs-site.xml"), SITE.formatted(work).replace("\n", "\r\n"));
  }

  private static void script(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
  }

  private static ProcessBuilder command(Path home, Path program, String words) {
    ProcessBuilder builder = new ProcessBuilder(program.toString()).directory(work.toFile());
    builder.command().addAll(List.of(words.split(" ")));
    builder.environment().keySet().removeIf(name -> name.matches("(HADOOP|SPOOR)_.*"));
    builder.environment().put("JAVA_HOME", "/nowhere");
    builder.environment().put("HADOOP_HOME", home.toString());
    return builder;
  }

  private static ProcessBuilder hdfs(String name, String words) {
    ProcessBuilder builder = command(hadoop, hadoop.resolve("bin/hdfs"), words);
    builder
        .environment()
        .put("HADOOP_OPTS", "-Xmx400m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -Dnode=" + name);
    return builder;
  }

  private static ProcessBuilder daemon(String name, ProcessBuilder usual) {
    return hdfs(
        name,
        Map.of("format", "namenode -format", "nn", "namenode").getOrDefault(name, "datanode"));
  }

  private static Cli.Result spoor(int exit, Path home, String words) throws Exception {
    Cli.Result result = Cli.await(command(home, release.resolve("bin/spoor"), words), work);
    assertThat(result.exit()).as("%s: %s", words, result).isEqualTo(exit);
    return result;
  }

  private static List<Path> files() throws IOException {
    try (Stream<Path> all = Files.walk(conf)) {
      return all.sorted().toList();
    }
  }

  @Test
  void oneCommandGivesAPacedAndVerifiedRebuildAndOneTakesAllBack() throws Exception {
    byte[] site = Files.readAllBytes(conf.resolve("hdfs-site.xml"));
    List<Path> files = files();
    assertThat(spoor(0, hadoop, "install --dry-run").out()).contains("max-streams=32");
    assertThat(files()).isEqualTo(files);
    Cli.Result install = spoor(0, hadoop, "install");
    assertThat(install.err()).isEmpty();
    assertThat(install.out().replace(conf + "/", "/etc/hadoop/").replace(work + "/", "/opt/"))
        .isEqualTo(sample());

    Configuration settings = new Configuration(false);
    settings.set("dfs.heartbeat.interval", "1");
    settings.set("dfs.namenode.redundancy.interval.seconds", "1");
    settings.set("dfs.namenode.redundancy.considerLoad", "false");
    try (ProcessCluster cluster =
        new ProcessCluster(
            work, JAVA, Collections.nCopies(6, ProcessCluster.JAR), settings, InstallIT::daemon)) {
      rebuild(cluster);
      Cli.Result doctor = Cli.await(hdfs("", "spoor doctor"), work);
      assertThat(doctor.exit()).as(doctor.toString()).isZero();
      assertThat(doctor.out()).contains("The NameNode paces").doesNotContain("Left to do");
      leaveBrs(cluster);
      assertThat(spoor(0, hadoop, "uninstall").err()).isEmpty();
    }
    assertThat(conf.resolve("hdfs-site.xml")).hasBinaryContent(site);
    assertThat(files()).isEqualTo(files);
    assertThat(Cli.await(hdfs("", "classpath"), work).out()).doesNotContain("spoor.jar");
  }

  @Test
  void aStoppedHostIsUpgradedAndLeavesOnlyByForceOnceItHoldsData() throws Exception {
    Path home = work.resolve("stopped");
    Path own = Files.createDirectories(home.resolve("etc/hadoop"));
    Files.createSymbolicLink(home.resolve("bin"), hadoop.resolve("bin"));
    Files.createSymbolicLink(home.resolve("share"), hadoop.resolve("share"));
    Files.copy(conf.resolve("hadoop-env.sh"), own.resolve("hadoop-env.sh"));
    Configuration settings = new Configuration(false);
    settings.set("fs.defaultFS", "hdfs://127.0.0.1:0");
    settings.set("dfs.namenode.name.dir", home + "/names");
    settings.set("dfs.datanode.data.dir", home + "/data");
    Site.save(own, settings);
    spoor(0, home, "install");
    assertThat(spoor(0, home, "uninstall --dry-run").err()).contains("No daemon has stored");

    Path newer = work.resolve("newer");
    ProcessBuilder copy = new ProcessBuilder("cp", "-al", release.toString(), newer.toString());
    assertThat(Cli.await(copy, work).exit()).isZero();
    assertThat(Cli.await(command(home, newer.resolve("bin/spoor"), "install"), work).out())
        .contains("will load the jar from " + newer, "restart in this order")
        .doesNotContain("Set in");

    Files.createDirectories(home.resolve("data/current"));
    assertThat(spoor(2, home, "uninstall").err()).contains("cannot tell whether", "--force");
    spoor(0, home, "uninstall --force");
    assertThat(own.resolve("hdfs-site.xml")).hasSameBinaryContentAs(own.resolve("core-site.xml"));
    assertThat(own.resolve("shellprofile.d")).doesNotExist();
  }

  private static String sample() throws IOException {
    return Files.readString(ProcessCluster.CHECKOUT.resolve("docs/install.md"))
        .replaceAll("(?s).*?```text\n(.*?)```.*", "$1");
  }

  private static void write(ProcessCluster cluster, String file, String policy) throws IOException {
    String name = EmbeddedCluster.enable(cluster.fs, EcPolicy.parse(policy)).getName();
    Noise.write(
        cluster
            .fs
            .createFile(new org.apache.hadoop.fs.Path(file))
            .recursive()
            .ecPolicyName(name)
            .build(),
        6 << 20);
  }

  private static void rebuild(ProcessCluster cluster) throws IOException {
    write(cluster, "/file", "RS-3-2");
    cluster.awaitRest("/file");
    cluster.markMetrics();
    long given = cluster.nameNodeMetric("SpoorPacing", "Given");
    DatanodeInfo rebuilder = cluster.loseAndCompare("/file", 1).holder(1);
    await().until(() -> cluster.metric(rebuilder, Metric.TASKS_VERIFIED) > 0);
    await().until(() -> cluster.nameNodeMetric("SpoorPacing", "Given") > given);
    assertThat(cluster.nameNodeMetric("SpoorPacing", "Faults")).isZero();
  }

  /** Each step of the manual ends one refusal. */
  private static void leaveBrs(ProcessCluster cluster) throws Exception {
    org.apache.hadoop.fs.Path directory = new org.apache.hadoop.fs.Path("/old");
    write(cluster, "/old/file", "BRS-3-2");
    Storage storage = new Storage(cluster.fs.getConf());
    try (ClusterClient client = new ClusterClient(cluster.fs)) {
      assertThat(BrsUse.find(client, storage).orElseThrow()).contains("has the policy BRS-3-2");
      cluster.fs.removeErasureCodingPolicy("BRS-3-2-1024k");
      assertThat(BrsUse.find(client, storage).orElseThrow()).contains("/old/file is stored as brs");
      cluster.fs.allowSnapshot(directory);
      cluster.fs.createSnapshot(directory, "s");
      cluster.fs.delete(directory.suffix("/file"), false);
      assertThat(BrsUse.find(client, storage).orElseThrow()).contains("/old/.snapshot/s/file");
      cluster.fs.deleteSnapshot(directory, "s");
    }
    assertThat(spoor(2, hadoop, "uninstall --force").err()).contains("-saveNamespace");
    assertThat(conf.resolve("hdfs-site.xml")).content().contains("SpoorPlacementPolicy");
    cluster.fs.getClient().setSafeMode(SafeModeAction.SAFEMODE_ENTER, false);
    cluster.fs.saveNamespace();
  }

  @ParameterizedTest
  @CsvSource({
    "3.3.5, 1.8.0_402, is of Hadoop 3.3.5",
    "3.6.0, 17.0.9, is of Hadoop 3.6.0",
    "3.4.1, 1.7.0_80, on Java 1.7",
  })
  void anotherHadoopOrJavaGetsOneLine(String version, String java, String cause) throws Exception {
    Path other = work.resolve("hadoop-" + version);
    script(other.resolve("bin/java"), "#!/bin/sh\necho 'openjdk version \"" + java + "\"' >&2\n");
    script(
        other.resolve("bin/hdfs"),
        "#!/bin/sh\necho \"JAVA_HOME='%1$s'\nHADOOP_CONF_DIR='%1$s'\nHadoop %2$s\"\n"
            .formatted(other, version));
    assertThat(spoor(2, other, "install").err()).hasLineCount(1).contains(cause, "Spoor needs");
  }
}
