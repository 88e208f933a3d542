package io.spoor.cluster.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.support.Cli;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.server.namenode.ha.HATestUtil;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.util.functional.InvocationRaisingIOE;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Converts back and forth among busy users, with kills and a failover. */
@Tag("soak")
class ConvertSoakIT {
  private static final int USERS = 2;
  private static final int EACH = 8;
  private static final Path SNAPSHOTS = new Path("/data/snapshots");

  @TempDir java.nio.file.Path directory;
  private final Map<String, byte[]> truth = new ConcurrentHashMap<>();
  private final Map<String, List<Object>> still = new TreeMap<>();
  private final Set<String> deeds = ConcurrentHashMap.newKeySet();
  private final AtomicInteger names = new AtomicInteger();
  private volatile boolean over;
  private MiniDFSCluster mini;
  private DistributedFileSystem fs;
  private Tree tree;

  private String words(String policy) {
    // Appends leave blocks of odd lengths, which only --force takes. The readers' files have none.
    return "convert -conf "
        + directory.resolve("site.xml")
        + " --json --force --idle 0 --tasks 3 /data --policy "
        + policy;
  }

  @Test
  void everyFileEndsAsItsLastWriterLeftIt() throws Exception {
    Configuration conf = EmbeddedCluster.configuration(true);
    Moments.install(conf);
    conf.setInt(DFSConfigKeys.DFS_HA_TAILEDITS_PERIOD_KEY, 1);
    try (EmbeddedCluster cluster =
        new EmbeddedCluster(
            new MiniDFSCluster.Builder(conf, directory.resolve("cluster").toFile())
                .nnTopology(MiniDFSNNTopology.simpleHATopology())
                .numDataNodes(6)
                .storagesPerDatanode(1)
                .build())) {
      mini = cluster.mini();
      mini.transitionToActive(0);
      Configuration client = new Configuration(conf);
      HATestUtil.setFailoverConfigurations(mini, client);
      client.setInt(HdfsClientConfigKeys.Failover.SLEEPTIME_BASE_KEY, 50);
      client.setInt(HdfsClientConfigKeys.BlockWrite.LOCATEFOLLOWINGBLOCK_INITIAL_DELAY_MS_KEY, 20);
      client.setInt(HdfsClientConfigKeys.BlockWrite.LOCATEFOLLOWINGBLOCK_RETRIES_KEY, 12);
      // The users' new files keep the backlog moving, and this shortens the pauses for it.
      client.set(DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY, "50ms");
      try (OutputStream out = Files.newOutputStream(directory.resolve("site.xml"))) {
        client.writeXml(out);
      }
      try (DistributedFileSystem opened = (DistributedFileSystem) FileSystem.newInstance(client)) {
        fs = opened;
        tree = new Tree(fs);
        EmbeddedCluster.enable(fs, EcPolicy.parse(Tree.POLICY));
        soak();
        assertTheEnd();
      }
    }
  }

  private void soak() throws Exception {
    for (int i = 0; i < EACH; i++) {
      String name = "/data/still/" + i;
      truth.put(name, tree.write(name, (2 + i) * Tree.BLOCK + 1000 * i));
      still.put(name, tree.traits(name));
    }
    ExecutorService threads = Executors.newCachedThreadPool();
    List<Future<?>> users = new ArrayList<>();
    for (int user = 0; user < USERS; user++) {
      List<String> own = files("/data/user" + user, EACH);
      Random random = new Random(user);
      users.add(threads.submit(() -> repeat(200, () -> change(own, random))));
    }
    List<String> kept = files(SNAPSHOTS.toString(), 2);
    users.add(threads.submit(() -> repeat(1000, () -> snapshot(kept))));
    users.add(threads.submit(this::read));
    try {
      kill("append /.reserved/.inodes/" + tree.status("/data/still/1").getFileId(), Tree.POLICY);
      assertThat(fs.isFileClosed(new Path("/data/still/1"))).as("killed with the lease").isFalse();
      convert(Tree.POLICY);
      kill("create .*/copies/.*", "replication");
      CompletableFuture<Void> midway = Moments.after("append /.reserved/.*", 2, 1, path -> {});
      Future<?> run = threads.submit(() -> convert("replication"));
      midway.get(2, TimeUnit.MINUTES);
      mini.transitionToStandby(0);
      mini.transitionToActive(1);
      run.get();
      await().until(() -> deeds.size() == 6 || users.stream().anyMatch(Future::isDone));
    } finally {
      over = true;
      threads.shutdown();
    }
    for (Future<?> user : users) {
      user.get();
    }
  }

  private List<String> files(String home, int count) throws IOException {
    List<String> own = new ArrayList<>();
    while (own.size() < count) {
      String name = home + "/" + names.incrementAndGet();
      own.add(name);
      truth.put(name, tree.write(name, 250_000));
    }
    return own;
  }

  private Void repeat(int pauseMillis, InvocationRaisingIOE deed)
      throws IOException, InterruptedException {
    while (!over) {
      deed.apply();
      TimeUnit.MILLISECONDS.sleep(pauseMillis);
    }
    return null;
  }

  private Void convert(String policy) throws IOException {
    System.out.println("To " + policy + ": " + Tree.counts(new Cli("").expect(0, words(policy))));
    for (String name : still.keySet()) {
      assertThat(tree.policy(name)).as(name).isEqualTo(policy.replace("replication", ""));
    }
    return null;
  }

  /** Runs the command as a process, and kills it just after a call. */
  private void kill(String call, String policy) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Djava.io.tmpdir=" + directory,
                "-cp",
                System.getProperty("java.class.path"),
                io.spoor.hdfs.internal.cli.Main.class.getName()));
    command.addAll(List.of(words(policy).split(" ")));
    CompletableFuture<Process> started = new CompletableFuture<>();
    CompletableFuture<Void> killed =
        Moments.after(call, 0, 1, path -> started.join().destroyForcibly().onExit().join());
    java.nio.file.Path log = directory.resolve("killed.log");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    started.complete(process);
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(Files.readString(log)).isEqualTo(137);
      killed.get();
    } finally {
      process.destroyForcibly();
    }
    // This spares the next run eight seconds.
    fs.delete(new Path("/system/spoor-convert.id"), false);
  }

  private void change(List<String> own, Random random) throws IOException {
    int which = random.nextInt(own.size());
    String name = own.get(which);
    String fresh = name.replaceAll("[0-9]+$", "") + names.incrementAndGet();
    byte[] bytes = Tree.noise(200_000 + random.nextInt(60_000), random.nextLong());
    String deed = List.of("append", "overwrite", "rename", "delete").get(random.nextInt(4));
    assertThat(tree.status(name).getLen()).as(name).isEqualTo(truth.get(name).length);
    switch (deed) {
      case "append" -> {
        try (OutputStream out = tree.append(name)) {
          out.write(bytes);
        } catch (RemoteException e) {
          assertThat(e).hasMessageContaining("owned by spoor-convert-");
          return;
        }
        truth.merge(
            name,
            bytes,
            (old, more) ->
                ByteBuffer.allocate(old.length + more.length).put(old).put(more).array());
      }
      case "overwrite" -> truth.put(name, tree.write(name, bytes));
      case "rename" -> {
        assertThat(fs.rename(new Path(name), new Path(fresh))).isTrue();
        truth.put(fresh, truth.remove(name));
        own.set(which, fresh);
      }
      default -> {
        truth.remove(name);
        assertThat(fs.delete(new Path(name), false)).isTrue();
        truth.put(fresh, tree.write(fresh, bytes));
        own.set(which, fresh);
      }
    }
    deeds.add(deed);
  }

  /**
   * Takes a snapshot, overwrites a file that it holds, and makes the directory an ordinary one
   * again.
   */
  private void snapshot(List<String> own) throws IOException {
    String name = own.get(names.incrementAndGet() % own.size());
    fs.allowSnapshot(SNAPSHOTS);
    // If all three steps fell within one lease, the write could be lost. The manual says so.
    if (fs.isFileClosed(new Path(name))) {
      fs.createSnapshot(SNAPSHOTS, "one");
      byte[] old = truth.put(name, tree.write(name, Tree.noise(250_000, names.incrementAndGet())));
      assertThat(tree.read(SNAPSHOTS + "/.snapshot/one/" + new Path(name).getName()))
          .isEqualTo(old);
      fs.deleteSnapshot(SNAPSHOTS, "one");
      deeds.add("snapshot");
    }
    fs.disallowSnapshot(SNAPSHOTS);
  }

  /** Keeps each stream until its file has been converted, and reads then. */
  private Void read() throws Exception {
    Random random = new Random(1);
    Map<String, FSDataInputStream> streams = new HashMap<>();
    Map<String, Long> ids = new HashMap<>();
    try (DistributedFileSystem hasty = tree.hastyClient()) {
      return repeat(
          200,
          () -> {
            for (String name : still.keySet()) {
              long id = tree.status(name).getFileId();
              if (!Objects.equals(ids.put(name, id), id)) {
                FSDataInputStream stale = streams.put(name, hasty.open(new Path(name)));
                if (stale != null) {
                  assertThat(Tree.wrongReads(List.of(stale), truth.get(name), random))
                      .as(name)
                      .isZero();
                  IOUtils.closeStream(stale);
                  deeds.add("read");
                }
              }
            }
          });
    }
  }

  private void assertTheEnd() throws IOException {
    convert(Tree.POLICY);
    List<String> found = new ArrayList<>();
    for (var files = fs.listFiles(new Path("/"), true); files.hasNext(); ) {
      found.add(files.next().getPath().toUri().getPath());
    }
    assertThat(found).containsExactlyInAnyOrderElementsOf(truth.keySet());
    for (String name : found) {
      assertThat(tree.policy(name)).as(name).isEqualTo(Tree.POLICY);
      assertThat(tree.read(name)).as(name).isEqualTo(truth.get(name));
    }
    for (String name : still.keySet()) {
      assertThat(tree.traits(name)).as(name).isEqualTo(still.get(name));
    }
    assertThat(mini.getNamesystem(1).getNumFilesUnderConstruction()).isZero();
    tree.assertNothingIsLeft();
  }
}
