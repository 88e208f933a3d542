package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Decommissioning;
import io.spoor.cluster.support.Past;
import io.spoor.cluster.support.ProcessCluster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.AclEntry;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.tools.DFSAdmin;
import org.apache.hadoop.util.ToolRunner;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs each command of docs/runbooks.md as it is printed, in the page's order. */
@Tag("slow")
class RunbooksIT {
  @TempDir java.nio.file.Path directory;
  private final Map<String, String> names = new HashMap<>();
  private final Deque<String> lines = new ArrayDeque<>();
  private ClusterFixture fixture;
  private DistributedFileSystem fs;

  /** Runs the next lines, one for each exit code. */
  private void run(int... exits) throws Exception {
    for (int exit : exits) {
      String line = lines.remove();
      List<String> words =
          Pattern.compile("'([^']*)'|(\\S+)")
              .matcher(line)
              .results()
              .map(word -> word.group(1) == null ? word.group(2) : word.group(1))
              .map(word -> names.getOrDefault(word, word))
              .toList();
      String[] rest = words.subList(2, words.size()).toArray(String[]::new);
      Configuration conf = new Configuration(fs.getConf());
      FileSystem.setDefaultUri(conf, fs.getUri());
      conf.setBoolean("fs.hdfs.impl.disable.cache", true);
      switch (words.get(1)) {
        case "spoor" -> {
          Cli.Result result = words.contains("--watch") ? watch(rest) : fixture.cli().run(rest);
          assertThat(result.exit()).as("%s: %s", line, result).isEqualTo(exit);
        }

        default -> assertThat(ToolRunner.run(new DFSAdmin(conf), rest)).as(line).isEqualTo(exit);
      }
    }
  }

  /** Ends it as Ctrl-C does, after its first report. */
  private Cli.Result watch(String[] words) throws Exception {
    PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream());
    String[] all =
        Stream.concat(Stream.of(words), Stream.of("-fs", fixture.cli().uri()))
            .toArray(String[]::new);
    FutureTask<Integer> task =
        new FutureTask<>(() -> io.spoor.hdfs.internal.cli.Main.run(nowhere, System.err, all));
    Thread watching = new Thread(task);
    watching.start();
    await()
        .until(
            () ->
                Stream.of(watching.getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().equals("sleep")));
    watching.interrupt();
    return new Cli.Result(task.get(), "", "");
  }

  private List<Object> rights(String name) throws IOException {
    Path path = new Path(name);
    FileStatus status = fs.getFileStatus(path);
    Map<String, String> attributes = new TreeMap<>();
    fs.getXAttrs(path).forEach((key, value) -> attributes.put(key, Arrays.toString(value)));
    return List.of(
        status.getOwner(),
        status.getGroup(),
        status.getPermission().toString(),
        fs.getAclStatus(path).getEntries(),
        attributes,
        fs.getQuotaUsage(path).getQuota());
  }

  private List<Object> makePrivate(String name, String mode) throws IOException {
    Path path = new Path(name);
    fs.setOwner(path, "owner", "team");
    fs.modifyAclEntries(path, AclEntry.parseAclSpec("user:auditor:r--", true));
    fs.setPermission(path, new FsPermission(mode));
    fs.setXAttr(path, "user.origin", new byte[] {1});
    return rights(name);
  }

  @Test
  void everyLineWorksAndPrivateFilesStayPrivate() throws Exception {
    String page = Files.readString(ProcessCluster.CHECKOUT.resolve("docs/runbooks.md"));
    Pattern.compile("(?m)hdfs (spoor|dfsadmin) [^`#\n]*")
        .matcher(page)
        .results()
        .forEach(found -> lines.add(found.group().strip()));
    // HDFS copies nothing here, so it cannot be done before drain begins.
    Configuration conf = InjectedOrder.configuration();
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);

    try (ClusterFixture started = new ClusterFixture(conf, 10, 10)) {
      fixture = started;
      fs = fixture.cluster.fs();
      DatanodeInfo holder = fixture.write("/whole", "RS-3-2-64k", 500_000).holder(0);
      String leaving = holder.getXferAddr();
      names.put("/rack7", holder.getNetworkLocation());
      names.put("HOST", leaving);
      run(0, 0, 0, 0);

      run(0, 0);
      // A NameNode reads the name of its exclude file from site files, which this one has not.
      new Decommissioning(fixture.cluster, fs, 0).leave(holder);
      run(0, 0);
      await().until(() -> fixture.cluster.mini().getNamesystem().getNumDecomLiveDataNodes() == 1);

      run(0);
      scrubFoundSomething();
    }
    assertThat(lines).isEmpty();
  }

  private void scrubFoundSomething() throws Exception {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    Noise.write(new GZIPOutputStream(packed), 500_000);
    Path file = new Path("/home/file.gz");
    fixture.cluster.write(
        fs,
        file.toString(),
        () -> {
          try (OutputStream out =
              fs.createFile(file).recursive().ecPolicyName("RS-3-2-64k").build()) {
            packed.writeTo(out);
          }
        });
    fs.setStoragePolicy(file, "HOT");
    fs.setStoragePolicy(file.getParent(), "COLD");
    List<Object> before = makePrivate(file.toString(), "600");
    fs.modifyAclEntries(file.getParent(), AclEntry.parseAclSpec("default:user:stranger:rwx", true));
    new Past(fixture, EmbeddedCluster.groups(fs, file.toString()).get(0)).play("zeros3 rebuild0");
    names.putAll(
        Map.of(
            "FILE",
            file.toString(),
            "saved",
            directory + "/saved",
            "saved/reading-01-NAME",
            directory + "/saved/reading-01-file.gz"));

    run(1, 0, 0, 0, 0);
    assertThat(DFSTestUtil.readFileAsBytes(fs, file)).isEqualTo(packed.toByteArray());
    assertThat(rights(file.toString())).isEqualTo(before);
    assertThat(fs.getErasureCodingPolicy(file).getName()).isEqualTo("RS-3-2-64k");
    assertThat(fs.getStoragePolicy(file).getName()).isEqualTo("HOT");

    Files.createFile(directory.resolve("empty"));
    assertThat(fixture.cli().expect(2, "restore " + directory + "/empty " + file).err())
        .contains("is no reading");
  }
}
