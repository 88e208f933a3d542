package io.spoor.cluster.bench;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Meter;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.embedded.Scratch;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code spoor bench rebuild}. */
@Command(
    name = "rebuild",
    description =
        "Rebuilds one block on an embedded cluster, as stock with the fast coder and with Spoor.")
final class RebuildBench implements Callable<Integer> {
  private static final int ROUNDS = 5;

  @Option(
      names = "--policy",
      split = ",",
      paramLabel = "P",
      description = "Default: RS-6-3,RS-10-4.")
  private List<String> policies = List.of("RS-6-3", "RS-10-4");

  @Option(
      names = "--block",
      split = ",",
      paramLabel = "MIB",
      description = "Block sizes (default 128).")
  private List<Integer> sizes = List.of(128);

  @Mixin private final Rows rows = new Rows();

  record Row(
      String policy,
      long blockMiB,
      String objective,
      double blocksMoved,
      double blocksRead,
      double seconds,
      double cpuSeconds,
      double liveMiB) {}

  @Override
  public Integer call() throws IOException {
    if (sizes.stream().anyMatch(size -> size < 1)) {
      throw new IllegalArgumentException("a block has 1 MiB or more");
    }
    for (EcPolicy policy : policies.stream().map(EcPolicy::parse).toList()) {
      Configuration conf = InjectedOrder.configuration();
      conf.set(CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY, "rs_spoor");
      try (Scratch scratch = new Scratch();
          EmbeddedCluster cluster =
              EmbeddedCluster.start(conf, scratch.path(), policy.data() + policy.parity() + 1)) {
        DistributedFileSystem fs = cluster.fs();
        EmbeddedCluster.usePolicy(fs, policy);
        for (int size : sizes) {
          long block = (long) size << 20;
          Noise.write(
              fs.createFile(new Path("/" + size)).blockSize(block).build(), block * policy.data());
          EmbeddedCluster.await(
              "the block reports", () -> EmbeddedCluster.groups(fs, "/" + size).get(0).isWhole());
          compare(cluster, policy, EmbeddedCluster.groups(fs, "/" + size).get(0));
        }
      }
    }
    rows.print();
    return 0;
  }

  private record Sample(double seconds, Meter cost) {}

  /**
   * The contestants take turns, and each round loses another block. The first round only warms up.
   */
  private void compare(EmbeddedCluster cluster, EcPolicy policy, Group group) throws IOException {
    Map<String, List<Sample>> samples = new LinkedHashMap<>();
    for (int round = 0; round <= ROUNDS; round++) {
      for (String objective : List.of("stock", "traffic", "time", "auto")) {
        Sample sample =
            rebuild(cluster, group, round * 3 % group.holders().size(), objective, () -> {});
        if (round > 0) {
          samples.computeIfAbsent(objective, key -> new ArrayList<>()).add(sample);
        }
      }
    }
    for (Map.Entry<String, List<Sample>> entry : samples.entrySet()) {
      List<Sample> taken = entry.getValue();
      double block = group.block(0).getNumBytes();
      rows.add(
          new Row(
              policy.toString(),
              group.block(0).getNumBytes() >> 20,
              entry.getKey(),
              taken.stream().mapToDouble(s -> s.cost.wireBytes() / block).average().orElseThrow(),
              taken.stream().mapToDouble(s -> s.cost.diskBytes() / block).average().orElseThrow(),
              Rows.median(taken.stream().map(Sample::seconds).toList()),
              Rows.median(taken.stream().map(s -> s.cost.cpuNanos() / 1e9).toList()),
              peakMemory(cluster, group, entry.getKey()) / 1048576.0));
    }
  }

  private static Sample rebuild(
      EmbeddedCluster cluster, Group group, int lost, String objective, Runnable meanwhile)
      throws IOException {
    InjectedOrder order = InjectedOrder.of(cluster, group, List.of(lost), List.of());
    boolean spoor = !objective.equals("stock");
    cluster.set(order.rebuilder(), "enabled", spoor);
    cluster.set(order.rebuilder(), "objective", spoor ? objective : "traffic");
    long tasks = cluster.spoorTasks();
    Meter before = Meter.read(cluster);
    long start = System.nanoTime();
    order.start();
    meanwhile.run();
    order.finish();
    double seconds = (System.nanoTime() - start) / 1e9;
    // A stock source counts its disk reads only as it closes.
    EmbeddedCluster.await(
        "the sources",
        () ->
            cluster.mini().getDataNodes().stream()
                .allMatch(node -> node.getActiveTransferThreadCount() == 0));
    Sample sample = new Sample(seconds, Meter.read(cluster).since(before));
    if (!order.isExact(cluster) || cluster.spoorTasks() - tasks != (spoor ? 1 : 0)) {
      throw new IOException(
          "the rebuild with objective " + objective + " was wrong, or took another path");
    }
    order.undo();
    return sample;
  }

  /**
   * Returns the most by which live heap and direct memory grow during a task, on all nodes
   * together.
   */
  private static long peakMemory(EmbeddedCluster cluster, Group group, String objective)
      throws IOException {
    long[] peak = {0};
    rebuild(
        cluster,
        group,
        0,
        objective,
        () -> {
          while (cluster.isBusy()) {
            peak[0] = Math.max(peak[0], LiveMemory.live());
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
          }
        });
    return Math.max(0, peak[0] - LiveMemory.live());
  }
}
