package io.spoor.cluster.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.hdfs.internal.convert.swap.Staging;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.util.functional.ConsumerRaisingIOE;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What users and faults can do at each step of convert. */
@Tag("slow")
class ConvertCasesIT extends ConvertRules {
  private static final byte[] OTHER = Tree.noise(LENGTH, 7);

  private static void append() throws IOException {
    try (OutputStream out = tree.append(FILE)) {
      out.write(OTHER);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "copy, append, changed",
    "copy, overwrite, changed",
    "copy, truncate, changed",
    "copy, rename, changed",
    "copy, delete, changed",
    "copy, quota, quota",
    "lease, chmod, changed",
    "lease, xattr, changed",
    "lease, takeover, changed",
    "lease, snapshot, snapshots",
    "last, overwrite, changed",
    "last, delete, changed",
    "last, rename, converted",
    "last, refused, converted"
  })
  void aUserWins(String moment, String deed, String fate) throws Exception {
    Map<String, ConsumerRaisingIOE<String>> deeds =
        new HashMap<>(
            Map.of(
                "append", path -> append(),
                "overwrite", path -> tree.write(FILE, OTHER),
                "truncate", path -> fs.truncate(PATH, Tree.BLOCK),
                "rename", path -> fs.rename(PATH, new Path("/data/moved")),
                "delete", path -> fs.delete(PATH, false),
                "chmod", path -> fs.setPermission(PATH, new FsPermission((short) 0400)),
                "xattr", path -> fs.setXAttr(PATH, "user.late", new byte[1]),
                "takeover",
                    path -> {
                      fs.recoverLease(PATH);
                      append();
                    },
                "snapshot", path -> fs.allowSnapshot(PATH.getParent()),
                "refused",
                    path ->
                        assertThatThrownBy(ConvertCasesIT::append)
                            .hasMessageContaining("spoor-convert")));
    deeds.put(
        "quota", path -> fs.setQuota(PATH.getParent(), HdfsConstants.QUOTA_DONT_SET, 3 * LENGTH));
    String call =
        Map.of("copy", "setOwner .*/copies/.*", "lease", "append .*", "last", "getXAttrs .*" + FILE)
            .get(moment);
    CompletableFuture<Void> done =
        Moments.after(call, moment.equals("last") ? 1 : 0, 1, deeds.get(deed));

    Cli.Result result = cli.expect(0, CONVERT + "/data");

    assertThat(done).isCompleted();
    assertThat(Tree.counts(result)).isEqualTo(Map.of(fate, 1));
    assertThat(result.out().contains(FILE)).isEqualTo(!fate.equals("converted"));
    assertThat(fs.exists(PATH)).isEqualTo(!deed.matches("rename|delete"));
    if (!deed.equals("delete")) {
      assertLeft(deed, fate);
    }
  }

  private void assertLeft(String deed, String fate) throws IOException {
    String now = deed.equals("rename") ? "/data/moved" : FILE;
    byte[] expected =
        switch (deed) {
          case "append", "takeover" ->
              ByteBuffer.allocate(2 * LENGTH).put(truth).put(OTHER).array();
          case "overwrite" -> OTHER;
          case "truncate" -> Arrays.copyOf(truth, Tree.BLOCK);
          default -> truth;
        };
    assertThat(tree.read(now)).isEqualTo(expected);
    assertThat(tree.status(now).isErasureCoded()).isEqualTo(fate.equals("converted"));
    assertThat(tree.status(now).getModificationTime() == 1000).isEqualTo(expected == truth);
  }

  @ParameterizedTest
  @CsvSource({"1, checksum, true", "4, parity, true", "3, parity, false"})
  void aWrongCopyNeverReplacesTheOriginal(int index, String words, boolean plugin)
      throws Exception {
    long id = tree.status(FILE).getFileId();
    Set<String> damaged = ConcurrentHashMap.newKeySet();
    Moments.after(
        "open .*/copies/.*",
        0,
        Integer.MAX_VALUE,
        copy -> {
          if (damaged.add(copy)) {
            EmbeddedCluster.await(
                "the reports", () -> EmbeddedCluster.groups(fs, copy).get(0).isWhole());
            fixture.damage(EmbeddedCluster.groups(fs, copy).get(0), index, "byte");
          }
        });
    cli.expect(0, "set enabled=" + plugin);
    try {
      assertThat(cli.expect(1, CONVERT + "--force /data").json().at("/failures/0/detail").asText())
          .contains(words);
      assertThat(tree.status(FILE).getFileId()).isEqualTo(id);
    } finally {
      cli.expect(0, "set enabled=true");
    }
  }

  @Test
  void aCopyThatLosesABlockIsMadeAgain() throws Exception {
    List<Long> ids = new ArrayList<>();
    Moments.after(
        "setTimes .*/copies/.*",
        0,
        1,
        copy -> {
          ids.add(tree.status(copy).getFileId());
          Group group = EmbeddedCluster.groups(fs, copy).get(0);
          fs.getClient()
              .reportBadBlocks(
                  new LocatedBlock[] {
                    new LocatedBlock(group.block(4), new DatanodeInfo[] {group.holder(4)})
                  });
        });
    assertThat(convert(0, "/data")).isEqualTo(Map.of("converted", 1));
    assertThat(tree.status(FILE).getFileId()).isGreaterThan(ids.get(0));
    assertThat(EmbeddedCluster.groups(fs, FILE)).allMatch(Group::isWhole);
  }

  @Test
  void anOriginalThatDisagreesWithItsParityStays() throws Exception {
    fixture.damage(fixture.write("/data/wrong", Tree.POLICY, LENGTH), 0, "byte");
    assertThat(cli.expect(1, "convert --idle 0 --policy replication /data").out())
        .contains("FAILED for 1 files", "/data/wrong", "scrub --heal");
    assertThat(tree.policy("/data/wrong")).isEqualTo(Tree.POLICY);
  }

  @Test
  void withoutTheGuardItRefusesSinceReadersWouldGetWrongBytes() throws Exception {
    truth = tree.write(FILE, 12 * Tree.BLOCK + 100_001);
    cli.expect(0, "set enabled=false");
    try (DistributedFileSystem hasty = tree.hastyClient();
        FSDataInputStream reader = hasty.open(PATH)) {
      assertThat(cli.expect(2, CONVERT + "/data").err())
          .contains("wrong bytes", "and 5 more, Spoor is switched off", "--force");
      assertThat(cli.expect(0, CONVERT + "--dry-run /data").out()).contains("would be refused");
      assertThat(tree.policy(FILE)).isEmpty();
      assertThat(convert(0, "--force /data")).isEqualTo(Map.of("converted", 1));

      int at = 9 * Tree.BLOCK + 70_000;
      byte[] got = new byte[100];
      reader.readFully(at, got);
      assertThat(got).isNotEqualTo(Arrays.copyOfRange(truth, at, at + got.length));
      cli.expect(0, "set enabled=true");
      assertThatThrownBy(() -> reader.readFully(at, got)).isInstanceOf(IOException.class);
    } finally {
      cli.expect(0, "set enabled=true");
    }
  }

  @Test
  void shortCircuitReadsAreRefusedButGoingBackToReplicasNeedsNoGuard() throws Exception {
    fixture.write("/data/coded", Tree.POLICY, LENGTH);
    Configuration one = fixture.cluster.mini().getDataNodes().get(0).getConf();
    one.setBoolean(HdfsClientConfigKeys.Read.ShortCircuit.KEY, true);
    one.set(DFSConfigKeys.DFS_DOMAIN_SOCKET_PATH_KEY, directory + "/socket");
    try {
      assertThat(cli.expect(2, CONVERT + "/data").err()).contains("short-circuit", "--force");
      assertThat(cli.expect(0, "convert --idle 0 --policy replication /data").out())
          .startsWith("Converted 1 files");
    } finally {
      one.setBoolean(HdfsClientConfigKeys.Read.ShortCircuit.KEY, false);
    }
  }

  @Test
  void aSecondRunIsRefusedOrEndsTheFirstEvenAtItsLastStep() throws Exception {
    CompletableFuture<Void> second =
        Moments.after(
            "getXAttrs .*" + FILE,
            1,
            1,
            path -> {
              assertThat(cli.expect(2, CONVERT + "/data").err())
                  .contains("another convert is running");
              // What a later run does first, if this one has stalled for so long that its lock has
              // lapsed.
              new Staging(fs.getClient(), "later").clearOthers();
              assertThat(tree.status(FILE).getModificationTime()).isEqualTo(1000);
              append();
            });
    assertThat(cli.expect(1, CONVERT + "/data").json().get("finished").asBoolean()).isFalse();
    second.get();

    assertLeft("append", "changed");
  }

  @Test
  void itPausesForARecoveryAndKeepsToItsRate() throws Exception {
    Group group = fixture.write("/lacking", Tree.POLICY, LENGTH);
    fs.getClient()
        .reportBadBlocks(
            new LocatedBlock[] {
              new LocatedBlock(group.block(0), new DatanodeInfo[] {group.holder(0)})
            });
    tree.write("/data/second", LENGTH);
    FutureTask<Map<String, Integer>> run =
        new FutureTask<>(() -> Tree.counts(fixture.cli().expect(0, CONVERT + "--rate 200k /data")));
    // Each of the two tasks looks once a second.
    CompletableFuture<Void> waited = Moments.after("getfileinfo .*/paused", 3, 1, path -> {});
    new Thread(run).start();
    waited.get(1, TimeUnit.MINUTES);
    assertThat(fs.globStatus(new Path("/system/spoor-convert/*/copies/*"))).isEmpty();
    assertThat(tree.policy(FILE)).isEmpty();

    CompletableFuture<Void> begun = Moments.after("create .*/copies/.*", 0, 1, path -> {});
    CompletableFuture<Long> start = begun.thenApply(none -> System.nanoTime());
    fs.delete(new Path("/lacking"), false);
    assertThat(run.get()).isEqualTo(Map.of("converted", 2));
    // It is three seconds' work, of which Hadoop's throttler lets up to a half through at once.
    assertThat(Duration.ofNanos(System.nanoTime() - start.get()))
        .isGreaterThan(Duration.ofMillis(1400));
  }

  @Test
  void anInterruptStopsItAndLeavesNothing() throws Exception {
    FutureTask<Cli.Result> run =
        new FutureTask<>(
            () -> cli.expect(1, "convert --idle 0 --rate 4k --policy " + Tree.POLICY + " /data"));
    Thread command = new Thread(run);
    CompletableFuture<Void> begun = Moments.after("create .*/copies/.*", 0, 1, path -> {});
    command.start();
    begun.get(1, TimeUnit.MINUTES);
    command.interrupt();
    assertThat(run.get().out()).contains("Stopped before the end");
    assertLeft("none", "stopped");
  }
}
