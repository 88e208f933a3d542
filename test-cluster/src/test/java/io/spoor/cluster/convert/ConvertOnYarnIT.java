package io.spoor.cluster.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.internal.policy.EcPolicy;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.v2.api.records.TaskAttemptId;
import org.apache.hadoop.mapreduce.v2.api.records.TaskId;
import org.apache.hadoop.mapreduce.v2.app.speculate.LegacyTaskRuntimeEstimator;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;
import org.apache.hadoop.yarn.server.api.ApplicationInitializationContext;
import org.apache.hadoop.yarn.server.api.ApplicationTerminationContext;
import org.apache.hadoop.yarn.server.api.AuxiliaryService;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The job in real containers, with one task speculated and another failed and retried. */
@Tag("slow")
class ConvertOnYarnIT {
  private static final String JVM = "-Xmx300m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
  private static final Pattern COPY =
      Pattern.compile("create .*/copies/([0-9]+)-(attempt_.*)-[0-9]+");
  private static final int FILES = 6;

  @TempDir java.nio.file.Path directory;
  private final Set<String> attempts = ConcurrentHashMap.newKeySet();
  private final Map<String, CompletableFuture<Void>> held = new ConcurrentHashMap<>();

  /** Makes the first task look slow, so that Hadoop gives it a twin. */
  public static final class Impatience extends LegacyTaskRuntimeEstimator {
    @Override
    public long thresholdRuntime(TaskId task) {
      return task.getId() == 0 ? 0 : Long.MAX_VALUE;
    }

    @Override
    public long estimatedRuntime(TaskAttemptId attempt) {
      return TimeUnit.HOURS.toMillis(1);
    }

    @Override
    public long estimatedNewAttemptRuntime(TaskId task) {
      return 1;
    }
  }

  /**
   * A job without reducers still asks for the shuffle's port. Hadoop's own service would listen on
   * every address.
   */
  public static final class NoShuffle extends AuxiliaryService {
    NoShuffle() {
      super("mapreduce_shuffle");
    }

    @Override
    public void initializeApplication(ApplicationInitializationContext application) {}

    @Override
    public void stopApplication(ApplicationTerminationContext application) {}

    @Override
    public ByteBuffer getMetaData() {
      return ByteBuffer.allocate(Integer.BYTES).putInt(0, 1);
    }
  }

  private static Configuration settings(DistributedFileSystem fs) {
    Configuration conf = new YarnConfiguration();
    FileSystem.setDefaultUri(conf, fs.getUri());
    String java = "JAVA_HOME=" + System.getProperty("java.home");
    Map.ofEntries(
            Map.entry("mapreduce.framework.name", "yarn"),
            Map.entry("yarn.nodemanager.aux-services", "mapreduce_shuffle"),
            Map.entry(
                "yarn.nodemanager.aux-services.mapreduce_shuffle.class", NoShuffle.class.getName()),
            Map.entry("yarn.nodemanager.disk-health-checker.enable", "false"),
            Map.entry("yarn.nodemanager.container-monitor.enabled", "false"),
            Map.entry("yarn.resourcemanager.nodemanagers.heartbeat-interval-ms", "100"),
            Map.entry("yarn.minicluster.yarn.nodemanager.resource.memory-mb", "8192"),
            Map.entry("yarn.app.mapreduce.am.scheduler.heartbeat.interval-ms", "100"),
            Map.entry("yarn.app.mapreduce.am.job.task.estimator.class", Impatience.class.getName()),
            Map.entry("yarn.app.mapreduce.am.command-opts", JVM),
            Map.entry("yarn.app.mapreduce.am.env", java),
            Map.entry("mapreduce.map.java.opts", JVM),
            Map.entry("mapreduce.map.env", java))
        .forEach(conf::set);
    return conf;
  }

  @Test
  void twinsAndRetriesConvertEachFileOnce() throws Exception {
    Configuration conf = InjectedOrder.configuration();
    Moments.install(conf);
    try (ClusterFixture fixture = new ClusterFixture(conf, 5);
        MiniYARNCluster yarn = new MiniYARNCluster("convert", 1, 1, 1)) {
      DistributedFileSystem fs = fixture.cluster.fs();
      Tree tree = new Tree(fs);
      EmbeddedCluster.enable(fs, EcPolicy.parse(Tree.POLICY));
      Map<String, byte[]> truth = new TreeMap<>();
      Map<String, List<Object>> traits = new TreeMap<>();
      for (int i = 0; i < FILES; i++) {
        truth.put("/data/" + i, tree.write("/data/" + i, 300_000 - i));
        traits.put("/data/" + i, tree.traits("/data/" + i));
      }
      yarn.init(settings(fs));
      yarn.start();
      try (OutputStream out = Files.newOutputStream(directory.resolve("site.xml"))) {
        yarn.getConfig().writeXml(out);
      }
      holdAt(
          Set.of("" + tree.status("/data/1").getFileId(), "" + tree.status("/data/4").getFileId()));

      Cli.Result result = run(fixture.cli(), yarn.getConfig());

      assertThat(attempts)
          .as("both tasks ran twice")
          .anyMatch(name -> name.endsWith("0_1"))
          .anyMatch(name -> name.endsWith("1_1"));
      assertThat(Tree.counts(result)).isEqualTo(Map.of("converted", FILES));
      for (String name : truth.keySet()) {
        assertThat(tree.policy(name)).isEqualTo(Tree.POLICY);
        assertThat(tree.traits(name)).isEqualTo(traits.get(name));
        assertThat(tree.read(name)).isEqualTo(truth.get(name));
      }
      tree.assertNothingIsLeft();
    } finally {
      Moments.clear();
    }
  }

  /**
   * Holds whoever first takes the lease of some files, until another attempt has begun to copy that
   * file.
   */
  private void holdAt(Set<String> ids) {
    Map<String, Set<String>> copiers = new ConcurrentHashMap<>();
    Moments.onEach(
        call -> {
          Matcher copy = COPY.matcher(call);
          String id =
              copy.matches() ? copy.group(1) : call.replace("append /.reserved/.inodes/", "");
          CompletableFuture<Void> own = new CompletableFuture<>();
          if (copy.matches()) {
            attempts.add(copy.group(2));
            copiers.computeIfAbsent(id, first -> ConcurrentHashMap.newKeySet()).add(copy.group(2));
            held.getOrDefault(id, own).complete(null);
          } else if (ids.contains(id)
              && held.putIfAbsent(id, own) == null
              && copiers.get(id).size() == 1) {
            own.completeOnTimeout(null, 3, TimeUnit.MINUTES).join();
          }
        });
  }

  private Cli.Result run(Cli cli, Configuration yarn) throws Exception {
    FutureTask<Cli.Result> run =
        new FutureTask<>(
            () ->
                cli.expect(
                    0,
                    "convert -conf "
                        + directory.resolve("site.xml")
                        + " -Ddfs.heartbeat.interval=1ms -Dmapreduce.map.speculative=true --json --idle 0 --tasks 2 /data --policy "
                        + Tree.POLICY));
    new Thread(run).start();
    await().atMost(Duration.ofMinutes(4)).until(() -> run.isDone() || held.size() == 2);
    if (!run.isDone()) {
      TaskAttemptID victim =
          TaskAttemptID.forName(
              attempts.stream().filter(name -> name.endsWith("1_0")).findAny().orElseThrow());
      try (Job job = new org.apache.hadoop.mapreduce.Cluster(yarn).getJob(victim.getJobID())) {
        job.failTask(victim);
      }
    }
    return run.get(4, TimeUnit.MINUTES);
  }
}
