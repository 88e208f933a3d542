package io.spoor.cluster.bench.lab;

import io.spoor.cluster.bench.clients.Clients;
import io.spoor.cluster.bench.clients.Latencies;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.drain.Drain;
import io.spoor.hdfs.internal.scrub.ScrubOptions;
import io.spoor.hdfs.internal.scrub.ScrubReport;
import io.spoor.hdfs.internal.scrub.Scrubber;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Leg;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileUtil;

/**
 * A stored cluster whose first DataNode dies, again and again. Disks and links are shrunk alike, a
 * block of 1 MiB stands for 128, and time runs four times slower.
 */
public final class ScaleModel implements AutoCloseable {
  private static final int BLOCK = 1 << 20;
  private static final int HEARTBEAT_SECONDS = 12;
  private static final int QUIET_SECONDS = 40;

  private final Path scratch;
  private final Path state;
  private final EcPolicy policy;
  private final int filled;
  private final int speed;
  private final int scanSeconds;
  private final Network network;
  private final Disks disks;
  private final Loss loss;
  private final long storedBytes;
  private final Optional<Jobs> jobs;

  /**
   * Stores files until the first DataNode holds so many blocks.
   *
   * @param oneCell whether each file is one cell of a block's length, and not a full group
   * @param speed how many times faster than usual the model runs
   */
  public ScaleModel(
      Path scratch,
      EcPolicy shape,
      boolean inRacks,
      int blocks,
      boolean oneCell,
      int speed,
      boolean clients)
      throws IOException {
    this.scratch = scratch;
    this.speed = speed;
    // A scan costs in proportion to the blocks, and is no part of what is measured.
    scanSeconds = Math.max(5, blocks / 60);
    state = scratch.resolve("model");
    policy =
        new EcPolicy(shape.family(), shape.data(), shape.parity(), oneCell ? BLOCK : Leg.CHUNK);
    filled = oneCell ? 1 : policy.data();
    int racks = Scenario.RACKS.racks(policy);
    int nodes = racks * (policy.parity() + 1);
    ControlGroup.of(scratch).join();
    network =
        new Network(
            scratch, Math.max(nodes, policy.data() + policy.parity() + 2), inRacks ? racks : 1);
    disks = new Disks(scratch, state, network.nodes(), (3L * blocks + 4096) * BLOCK);
    try (Daemons daemons = new Daemons(scratch, state, network, Map.of(), node -> true)) {
      EmbeddedCluster.usePolicy(daemons.fs(), policy);
      List<String> files = new ArrayList<>();
      for (int held = 0; held < blocks; ) {
        // No file gives the DataNode more than one block, so this never stores too many.
        List<String> more = store(daemons, files.size(), blocks - held);
        files.addAll(more);
        held += Loss.ofFirstNode(daemons, more).count();
      }
      loss = Loss.ofFirstNode(daemons, files);
      storedBytes = (long) files.size() * (filled + policy.parity()) * BLOCK;
      jobs = clients ? Optional.of(Jobs.store(daemons, network.nodes())) : Optional.empty();
    }
    disks.keep();
  }

  private List<String> store(Daemons daemons, int first, int count) {
    return IntStream.range(first, first + count)
        .parallel()
        .mapToObj(
            number -> {
              try {
                return daemons.write("/" + number, (long) filled * BLOCK, number);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            })
        .toList();
  }

  /** Returns the least seconds that arithmetic allows an objective. */
  public double leastSeconds(Hardware hardware, Scenario scenario, String objective) {
    if (scenario == Scenario.SCRUB) {
      double disks = IntStream.range(0, network.nodes()).mapToDouble(hardware::diskRate).sum();
      return (double) storedBytes / disks / speed;
    }
    IntStream spares =
        IntStream.range(0, List.of("stock", "disk").contains(objective) ? 1 : policy.parity());
    double rebuilding =
        1
            / hardware.leastSeconds(
                new EcPolicy(policy.family(), filled, policy.parity(), policy.cellSize()),
                network.nodes(),
                spares);
    double copying = hardware.nodeRate();
    double rate =
        !scenario.drains() ? rebuilding : copying + (objective.equals("stock") ? 0 : rebuilding);
    return (double) loss.bytes() / rate / speed;
  }

  private void limit(Hardware hardware) throws IOException {
    network.shape(hardware.mbit * speed, hardware == Hardware.UPLINKS ? hardware.mbit * speed : 0);
    disks.limit(node -> hardware.diskRate(node) * speed);
  }

  private void liftLimits() throws IOException {
    network.shape(0, 0);
    disks.limit(node -> 0);
  }

  /** What one run has shown, also of the clients if the model has any. */
  public record Run(Measurement measured, Optional<Latencies> clients) {}

  /** Starts the daemons under a scenario's limits. */
  public Cluster start(Scenario scenario) throws IOException {
    return new Cluster(scenario);
  }

  /** The running daemons. Between runs the NameNode is in safe mode, so that it orders nothing. */
  public final class Cluster implements AutoCloseable {
    private final Scenario scenario;
    private final Daemons daemons;
    private long drained;

    private Cluster(Scenario scenario) throws IOException {
      this.scenario = scenario;
      Map<String, String> settings = new HashMap<>(scenario.settings());
      if (filled == 1) {
        // A rebuild then reads one block, so ten orders a round would leave the DataNodes idle.
        settings.replace("dfs.namenode.replication.work.multiplier.per.iteration", "30");
      }
      settings.put("dfs.heartbeat.interval", String.valueOf(HEARTBEAT_SECONDS / speed));
      settings.put(
          "dfs.namenode.redundancy.interval.seconds", String.valueOf(HEARTBEAT_SECONDS / speed));
      // Five minutes, as the model's clock runs. Sooner, stock would order waiting blocks twice.
      settings.put(
          "dfs.namenode.reconstruction.pending.timeout-sec",
          String.valueOf(100 * HEARTBEAT_SECONDS / speed));
      // Connections are kept for one heartbeat, as they are by default.
      settings.put(
          "dfs.client.socketcache.expiryMsec", String.valueOf(1000 * HEARTBEAT_SECONDS / speed));
      // So HDFS's wait for its next look at leaving DataNodes does not count against it.
      settings.put("dfs.namenode.decommission.interval", "1");
      // So the DataNodes notice when the rebuilt blocks are taken away again.
      settings.put("dfs.datanode.directoryscan.interval", String.valueOf(scanSeconds));
      settings.put(
          "dfs.hosts.exclude", Files.writeString(scratch.resolve("leaving"), "").toString());
      disks.reset();
      daemons =
          new Daemons(scratch, state, network, settings, node -> node > 0 || scenario.needsModel());
      // A DataNode in service has its classes loaded and compiled.
      if (scenario.drains()) {
        daemons.leaveSafeMode();
        decommission(true);
      } else if (scenario.losesNode()) {
        warmUp();
      }
    }

    private void warmUp() throws IOException {
      daemons.useObjective("stock");
      daemons.leaveSafeMode();
      daemons.await("the warm-up", () -> 4 * loss.missing(daemons) < 3 * loss.count());
      // Nothing is the limit yet, so auto alone would not come to its plans of whole blocks.
      daemons.useObjective("disk");
      daemons.await("the warm-up", () -> 2 * loss.missing(daemons) < loss.count());
      daemons.useObjective("auto");
      loss.awaitRebuild(daemons);
    }

    /** The NameNode keeps the copies that it has queued, so each drain needs a new one. */
    private void recommission() throws IOException {
      Files.writeString(scratch.resolve("leaving"), "");
      // A NameNode that is starting takes only each DataNode's first report.
      daemons.await(
          "the removal of the drained blocks",
          () -> {
            daemons.restartNameNode(this::resetUnreported);
            return loss.isUndone(daemons);
          });
    }

    /** Lets the last copies and deletions end, and the DataNodes notice what has gone. */
    private void resetUnreported() throws IOException {
      LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(scanSeconds));
      disks.reset();
      LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(scanSeconds));
    }

    /** Returns when the operator gave the word. */
    private Instant decommission(boolean drain) throws IOException {
      Files.writeString(scratch.resolve("leaving"), Network.address(0));
      Instant start = Instant.now();
      daemons.fs().refreshNodes();
      if (drain) {
        try (ClusterClient cluster = new ClusterClient(daemons.fs())) {
          drained =
              Drain.run(
                      cluster, List.of(Network.address(0)), Values.UNLIMITED, (share, words) -> {})
                  .blocks();
        }
      }
      return start;
    }

    private Measurement scrub(Gauges before) throws IOException {
      try (ClusterClient cluster = new ClusterClient(daemons.fs())) {
        ScrubReport report =
            Scrubber.scrub(
                    cluster,
                    ScrubOptions.checking(List.of(new org.apache.hadoop.fs.Path("/"))),
                    (share, words) -> {})
                .report();
        if (report.diskBytes() != storedBytes || !report.findings().isEmpty()) {
          throw new IOException("the scrub did not find all sound: " + report);
        }
      }
      Gauges after = Gauges.read(network, daemons, disks.readBytes());
      return after.since(
          before,
          scenario,
          policy,
          "scrub",
          Duration.between(before.at(), after.at()),
          0,
          0,
          Tasks.NONE);
    }

    private void loseAgain() throws IOException {
      daemons.enterSafeMode();
      daemons.await(
          "the loss",
          () -> {
            disks.reset();
            LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(2));
            daemons.reportBlocks();
            return loss.missing(daemons) == loss.count();
          });
    }

    public Scenario scenario() {
      return scenario;
    }

    /** Measures how the first DataNode's blocks come back. */
    public Run run(Hardware hardware, Contestant contestant, boolean forecast) throws IOException {
      String objective = contestant.objective();
      if (scenario.losesNode()) {
        loseAgain();
      } else {
        if (scenario.drains()) {
          recommission();
        }
        disks.reset();
        daemons.leaveSafeMode();
      }
      daemons.useObjective(objective);
      daemons.pace(contestant.paced());
      limit(hardware);
      drained = 0;
      long copies = scenario.drains() ? daemons.metric("BlocksReplicated") : 0;
      Tasks tasks = daemons.spoorTasks();
      Gauges before = Gauges.read(network, daemons, disks.readBytes());
      if (scenario == Scenario.SCRUB) {
        return new Run(scrub(before), Optional.empty());
      }
      Optional<Instant> word =
          scenario.drains()
              ? Optional.of(decommission(!objective.equals("stock")))
              : Optional.empty();
      daemons.leaveSafeMode();
      Optional<Clients> clients = jobs.map(files -> files.start(daemons, hardware, speed));
      Optional<Forecasts> forecasts =
          forecast ? Optional.of(new Forecasts(daemons)) : Optional.empty();
      loss.awaitRebuild(daemons);
      Gauges after = Gauges.read(network, daemons, disks.readBytes());
      if (clients.isPresent()) {
        clients.get().close();
      }
      liftLimits();
      if (scenario.drains()) {
        System.err.printf(
            "Of %d blocks, drain rebuilt %d and HDFS copied %d%n",
            loss.count(), drained, daemons.metric("BlocksReplicated") - copies);
      }
      Measurement row =
          after.since(
              before,
              word,
              scenario,
              policy,
              objective,
              daemons,
              loss,
              daemons.spoorTasks().since(tasks));
      forecasts.ifPresent(asked -> System.err.println(asked.compare(after.at(), row.seconds())));
      Instant start = word.isPresent() ? word.get() : daemons.firstOrder(before.at());
      return new Run(
          row,
          clients.map(all -> all.between(start, start.plusMillis((long) (1e3 * row.seconds())))));
    }

    /** Measures the clients while nothing is lost. */
    public Latencies quiet(Hardware hardware) throws IOException {
      limit(hardware);
      Instant settled = Instant.now().plusSeconds(QUIET_SECONDS / 4 / speed);
      Clients clients = jobs.orElseThrow().start(daemons, hardware, speed);
      try (clients) {
        LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(QUIET_SECONDS / speed));
      }
      liftLimits();
      return clients.between(settled, Instant.now());
    }

    @Override
    public void close() throws IOException {
      daemons.close();
    }
  }

  @Override
  public void close() throws IOException {
    try (network) {
      disks.close();
    }
    FileUtil.fullyDelete(state.toFile());
  }
}
