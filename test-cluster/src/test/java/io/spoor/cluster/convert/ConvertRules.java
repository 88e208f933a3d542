package io.spoor.cluster.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.crypto.key.KeyProvider;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.AclEntry;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which files convert takes. {@link ConvertCasesIT} runs these tests too, on the same cluster. */
abstract class ConvertRules {
  static final int LENGTH = 300_000;

  static final String CONVERT = "convert --json --idle 0 --policy " + Tree.POLICY + " ";

  static final String FILE = "/data/file";

  static final Path PATH = new Path(FILE);

  @TempDir static java.nio.file.Path directory;

  static ClusterFixture fixture;

  static DistributedFileSystem fs;

  static Tree tree;

  static Cli cli;

  byte[] truth;

  @BeforeAll
  static void start() throws IOException {
    Configuration conf = InjectedOrder.configuration();
    Moments.install(conf);
    conf.set("hadoop.security.key.provider.path", "jceks://file" + directory.resolve("keys.jks"));
    conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, true);
    conf.setLong(DFSConfigKeys.DFS_NAMENODE_ACCESSTIME_PRECISION_KEY, 0);
    fixture = new ClusterFixture(conf, 6, 3);
    fs = fixture.cluster.fs();
    tree = new Tree(fs);
    // This NameNode never works its backlog off, so most tests do not wait for that.
    cli =
        new Cli(fs.getUri().toString(), fixture.cli().options()[0], "-Ddfs.heartbeat.interval=1ms");
    EmbeddedCluster.enable(fs, EcPolicy.parse(Tree.POLICY));
  }

  @AfterAll
  static void stop() throws IOException {
    fixture.close();
  }

  @BeforeEach
  void write() throws IOException {
    truth = tree.write(FILE, LENGTH);
    fs.setTimes(PATH, 1000, 2000);
  }

  @AfterEach
  void nothingIsLeft() throws IOException {
    Moments.clear();
    long open = fixture.cluster.mini().getNamesystem().getNumFilesUnderConstruction();
    fs.delete(PATH.getParent(), true);
    assertThat(open).isZero();
    tree.assertNothingIsLeft();
  }

  static Map<String, Integer> convert(int exit, String more) throws IOException {
    return Tree.counts(cli.expect(exit, CONVERT + more));
  }

  /** Makes a file for each rule, and returns the directory that has a snapshot. */
  private static Path plant() throws IOException {
    for (String name :
        List.of(
            "hbase/table/file",
            "snapshots/file",
            "snapshots/moved",
            "quota/file",
            "warm",
            "secret",
            "recent",
            "read")) {
      tree.write("/data/" + name, LENGTH);
      fs.setTimes(
          new Path("/data/" + name),
          name.equals("recent") ? -1 : 1000,
          name.equals("read") ? -1 : 1000);
    }
    tree.write("/data/hbase/hbase.version", 1);
    tree.write("/data/small", 70_000);
    fs.setTimes(new Path("/data/small"), 1000, 1000);
    Path snapshots = new Path("/data/snapshots");
    fs.allowSnapshot(snapshots);
    fs.createSnapshot(snapshots, "one");
    fs.rename(new Path(snapshots, "moved"), new Path("/data/moved"));
    fs.setQuota(new Path("/data/quota"), HdfsConstants.QUOTA_DONT_SET, 3 * LENGTH + 10);
    fs.setStoragePolicy(new Path("/data/warm"), "WARM");
    fs.setXAttr(new Path("/data/secret"), "security.hdfs.unreadable.by.superuser", null);
    return snapshots;
  }

  @Test
  void eachRuleSkipsItsFilesAndADryRunSaysTheSame() throws Exception {
    Path snapshots = plant();
    String line = "convert --json --policy rs-3-2-64k /data";
    try (OutputStream open = fs.create(new Path("/data/open"))) {
      open.write(1);
      Map<String, Integer> expected =
          new HashMap<>(
              Map.of(
                  "converted",
                  3,
                  "hbase",
                  2,
                  "snapshots",
                  1,
                  "quota",
                  1,
                  "storagePolicy",
                  1,
                  "recent",
                  2,
                  "noGain",
                  1,
                  "open",
                  1));
      Cli.Result dry = cli.expect(0, line + " --dry-run");
      assertThat(Tree.counts(dry)).isEqualTo(expected);
      assertThat(dry.out()).contains("cannot see readers");
      assertThat(tree.policy(FILE)).isEmpty();

      // These two show only when a task takes the file up.
      expected.putAll(Map.of("converted", 1, "snapshots", 2, "unreadable", 1));
      assertThat(Tree.counts(cli.expect(0, line))).isEqualTo(expected);
      assertThat(Tree.counts(cli.expect(0, line)))
          .containsEntry("already", 1)
          .doesNotContainKey("converted");
    } finally {
      fs.deleteSnapshot(snapshots, "one");
      fs.disallowSnapshot(snapshots);
    }
  }

  @Test
  void mistakesGetAdviceAndTheDirectorysPolicyIsTheDefault() throws Exception {
    assertThat(cli.expect(2, "convert /data").err()).contains("--policy RS-6-3", "-setPolicy");
    assertThat(cli.expect(2, "convert --policy RS-10-4 /data").err()).contains("-enablePolicy");
    assertThat(cli.expect(2, "convert --policy RS-6-3 /data").err()).contains("needs 9 DataNodes");
    assertThat(cli.expect(2, "convert --policy RS-7-7 /data").err()).contains("-addPolicies");
    assertThat(cli.expect(2, "convert --idle 7 /data").err()).contains("with its unit");
    assertThat(cli.expect(2, CONVERT + "/nowhere").err()).contains("does not exist");
    assertThat(cli.expectAs("guest", 2, CONVERT + "/data").err()).contains("superuser");
    EmbeddedCluster.enable(fs, EcPolicy.parse("RS-4-1-64k"));
    assertThat(cli.expect(0, "convert --policy RS-4-1-64k /data").out())
        .contains("racks are too few");

    fs.setErasureCodingPolicy(PATH.getParent(), Tree.POLICY);
    fs.setStoragePolicy(PATH.getParent(), "HOT");
    assertThat(cli.expect(0, "convert /data").out()).startsWith("Converted 1 files");
    assertThat(tree.policy(FILE)).isEqualTo(Tree.POLICY);
    fs.setStoragePolicy(PATH.getParent(), "COLD");
    assertThat(fs.getStoragePolicy(PATH).getName()).as("it still inherits").isEqualTo("COLD");
    assertThat(cli.expect(2, "convert -Ddfs.replication=1 --policy replication /data").err())
        .contains("one lost disk");
    EmbeddedCluster.enable(fs, EcPolicy.parse("BRS-3-2-64k"));
    assertThat(cli.expect(0, "convert --policy BRS-3-2-64k /data").out())
        .contains("Converted no file", "could get wrong bytes");
  }

  @Test
  void aFileInAnEncryptionZoneKeepsItsKeyAndItsCopyIsPrivate() throws Exception {
    KeyProvider keys = fixture.cluster.mini().getNamesystem().getProvider();
    keys.createKey("key", new KeyProvider.Options(fs.getConf()));
    keys.flush();
    fs.getClient().setKeyProvider(keys);
    Path zone = new Path("/data/zone");
    fs.mkdirs(zone);
    fs.createEncryptionZone(zone, "key");
    truth = tree.write("/data/zone/in/file", LENGTH);
    fs.modifyAclEntries(zone, AclEntry.parseAclSpec("default:user:guest:rwx", true));
    List<Object> traits = tree.traits("/data/zone/in/file");
    DistributedFileSystem guest =
        (DistributedFileSystem)
            DFSTestUtil.getFileSystemAs(
                UserGroupInformation.createUserForTesting("guest", new String[] {"users"}),
                fs.getConf());
    CompletableFuture<Void> tried =
        Moments.after(
            "setTimes /data/zone/.*/copies/.*",
            0,
            1,
            copy ->
                assertThatThrownBy(() -> guest.getClient().open(copy))
                    .isInstanceOf(AccessControlException.class));

    assertThat(convert(0, "/data/zone")).isEqualTo(Map.of("converted", 1));

    assertThat(tried).isCompleted();
    assertThat(tree.traits("/data/zone/in/file")).isEqualTo(traits);
    assertThat(tree.read("/data/zone/in/file")).isEqualTo(truth);
    assertThat(tree.read("/.reserved/raw/data/zone/in/file")).isNotEqualTo(truth);
    assertThat(fs.listStatus(zone)).hasSize(1);
  }
}
