package io.spoor.hdfs.internal.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.aftercare.Suspects;
import io.spoor.hdfs.internal.bridge.BadBlockReporter;
import io.spoor.hdfs.internal.bridge.GroupDirectory;
import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.bridge.Repair;
import io.spoor.hdfs.internal.bridge.Traffic;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.courtesy.Courtesy;
import io.spoor.hdfs.internal.ipc.Holdings;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Health;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.stream.Activity;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.IdleLinks;
import io.spoor.hdfs.internal.stream.LinkMeter;
import io.spoor.internal.policy.Leg;
import io.spoor.internal.policy.RepairPolicy;
import io.spoor.internal.policy.auto.LoadEstimator;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.datatransfer.TrustedChannelResolver;
import org.apache.hadoop.hdfs.protocol.datatransfer.sasl.SaslDataTransferClient;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;
import org.apache.hadoop.security.token.Token;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A rebuilder with fake helpers. Each test ends with a check that nothing leaked. */
abstract class RebuildFixture {
  static final int CHUNK = Leg.CHUNK;
  static final int BLOCK = 10 * CHUNK;
  static final int PIECE = 50_000;

  final DataNode node = mock(DataNode.class);
  final DataNodeMetrics stock = mock(DataNodeMetrics.class);
  final Metrics metrics = new Metrics();
  final Health health = new Health();
  final Configuration conf = new Configuration(false);
  final LinkMeter meter = new LinkMeter(() -> 0);
  final Activity activity = new Activity(Ticker.SYSTEM);
  final Courtesy courtesy =
      new Courtesy(() -> Settings.read(conf), 1, activity, metrics, Ticker.SYSTEM);
  final LoadEstimator estimator = new LoadEstimator(System::nanoTime, 1);
  final Suspects suspects = new Suspects(List.of(), metrics);
  final GroupDirectory.Entry file = mock(GroupDirectory.Entry.class);

  /** The blocks that were written after their group. */
  final Set<Integer> young = new HashSet<>();

  /** The busy holders that a search finds. */
  final Set<Integer> findable = new HashSet<>();

  FakeHelpers helpers;
  IdleLinks idle = IdleLinks.none();
  IntFunction<String> rack = index -> "/rack";
  List<Integer> trusted;
  Traffic traffic = Traffic.NONE;

  @BeforeEach
  void start() throws IOException {
    helpers = new FakeHelpers(6, 3, CHUNK, 6L * BLOCK);
    when(node.getMetrics()).thenReturn(stock);
    when(node.getConf()).thenReturn(conf);
    when(node.getBlockAccessToken(any(), any(), any(), any())).thenReturn(new Token<>());
    conf.set("dfs.checksum.type", "CRC32");
    set("objective", "traffic");
  }

  @AfterEach
  void nothingLeaks() throws IOException {
    try (FakeHelpers closing = helpers) {
      idle.close();
      assertThat(
              List.of(
                  count(Metric.OPEN_TASKS),
                  count(Metric.BUFFER_BYTES),
                  meter.receiving().left(),
                  meter.fromOtherRacks().left()))
          .containsOnly(0L);
      await()
          .pollInterval(Duration.ofMillis(2))
          .atMost(Duration.ofSeconds(5))
          .until(() -> closing.open.get() == 0);
    }
  }

  void set(String key, Object value) {
    conf.set(Settings.PREFIX + key, value.toString());
  }

  long count(Metric metric) {
    return metrics.snapshot().get(metric.label());
  }

  /** Asserts these counts of how tasks went, and zero for the rest. */
  void assertCounts(Map<Metric, Integer> expected) {
    for (Metric metric : EnumSet.range(Metric.TASKS_DIRECT, Metric.INCONSISTENT_STRIPES)) {
      assertThat(count(metric))
          .as("%s in %s", metric, metrics.snapshot())
          .isEqualTo((long) expected.getOrDefault(metric, 0));
    }
  }

  Order order(List<Integer> lost, Integer... busy) {
    List<Holder> sources =
        IntStream.range(0, helpers.blocks.length)
            .filter(i -> !lost.contains(i) && !List.of(busy).contains(i) && helpers.length(i) > 0)
            .mapToObj(i -> new Holder(i, FakeHelpers.node(i, rack.apply(i))))
            .toList();
    return new Order(
        helpers.group,
        helpers.policy,
        sources,
        List.of(busy),
        lost,
        rack.apply(lost.get(0)),
        false,
        Order.Origin.NAME_NODE);
  }

  Optional<Repair> start(Order order) {
    Connector connector =
        new Connector(
            new SaslDataTransferClient(conf, null, new TrustedChannelResolver()),
            block -> () -> null,
            false,
            Duration.ofSeconds(20),
            helpers.threads,
            Ticker.SYSTEM);
    GroupDirectory directory = group -> Optional.of(file);
    try {
      when(file.holders())
          .thenReturn(
              findable.stream()
                  .map(i -> new Holder(i, FakeHelpers.node(i, rack.apply(i))))
                  .toList());
    } catch (IOException e) {
      throw new AssertionError(e);
    }
    return new RebuildContext(
            node,
            () -> Settings.read(conf),
            metrics,
            health,
            new BadBlockReporter(node, Runnable::run),
            new RepairPolicy(),
            connector,
            helpers,
            idle,
            meter,
            courtesy,
            estimator,
            holdup -> {},
            suspects,
            new HolderSearch(
                node,
                source -> new Holdings(List.of()),
                helpers,
                directory,
                helpers.threads,
                () -> {}),
            helpers.transferPorts(),
            directory,
            source -> Optional.of(young.contains(source.index()) ? 1_000_000L : 0))
        .start(order);
  }

  /**
   * Plays Hadoop's loop, checks every piece, and returns the offset at which stock's reader took
   * over.
   */
  int run(Order order) throws IOException {
    int end = order.lost().stream().mapToInt(helpers::length).max().orElseThrow();
    try (Repair repair = start(order).orElseThrow()) {
      boolean begun = repair.checksum().isPresent();
      if (begun) {
        assertThat(repair.checksum().get().getBytesPerChecksum()).isEqualTo(1024);
        assertThat(count(Metric.OPEN_TASKS)).isOne();
        assertThat(count(Metric.BUFFER_BYTES)).isGreaterThan(end < BLOCK ? 0 : CHUNK);
      }
      int at = 0;
      for (; begun && at < end && repair.rebuild(at, Math.min(PIECE, end - at)); at += PIECE) {
        traffic = traffic.plus(repair.takeTraffic());
        for (int index : order.lost()) {
          int length = Math.max(0, Math.min(PIECE, helpers.length(index) - at));
          assertThat(repair.piece(index).remaining()).isEqualTo(Math.min(PIECE, end - at));
          assertThat(repair.piece(index).limit(length))
              .isEqualTo(ByteBuffer.wrap(helpers.blocks[index], at, length));
        }
      }
      for (int from = at; from < end; from += CHUNK - from % CHUNK) {
        readAsStock(repair, order, from, Math.min(CHUNK - from % CHUNK, end - from));
      }
      trusted = repair.trustedSources().stream().map(Holder::index).toList();
      return Math.min(at, end);
    }
  }

  private void readAsStock(Repair repair, Order order, int at, int length) throws IOException {
    Map<Integer, ByteBuffer> read = new TreeMap<>();
    do {
      read.clear();
      Stream.concat(
              IntStream.range(0, helpers.blocks.length).filter(i -> helpers.length(i) == 0).boxed(),
              repair.trustedSources().stream()
                  .map(Holder::index)
                  .filter(i -> !helpers.dead.contains(i)))
          .limit(helpers.policy.getNumDataUnits())
          .forEach(i -> read.put(i, ByteBuffer.wrap(helpers.blocks[i], at, length)));
    } while (!repair.vouchesFor(at, length, read));
    byte[][] pieces = helpers.decode(List.copyOf(read.keySet()), order.lost(), at, length);
    for (int i = 0; i < pieces.length; i++) {
      assertThat(ByteBuffer.wrap(pieces[i]))
          .as("stock's piece at %d", at)
          .isEqualTo(ByteBuffer.wrap(helpers.blocks[order.lost().get(i)], at, length));
    }
  }

  /** Has stock rebuild a block from the lowest other indices, right or wrong. */
  void rebuildAsStock(int index) throws IOException {
    List<Integer> sources =
        IntStream.range(0, helpers.blocks.length)
            .filter(i -> i != index)
            .limit(helpers.policy.getNumDataUnits())
            .boxed()
            .toList();
    helpers.blocks[index] = helpers.decode(sources, List.of(index), 0, helpers.length(0))[0];
    young.add(index);
  }

  List<Suspect.Kind> suspicions() {
    return suspects.of(List.of(Suspect.Kind.values())).stream().map(Suspect::kind).toList();
  }

  void spoil(int index, int offset) {
    helpers.blocks[index][offset] ^= (byte) (index + 1);
  }
}
