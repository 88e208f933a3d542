package io.spoor.hdfs.internal.node;

import io.spoor.hdfs.internal.aftercare.Aftercare;
import io.spoor.hdfs.internal.aftercare.Suspects;
import io.spoor.hdfs.internal.bridge.BadBlockReporter;
import io.spoor.hdfs.internal.bridge.ClientWatch;
import io.spoor.hdfs.internal.bridge.GroupDirectory;
import io.spoor.hdfs.internal.bridge.Mender;
import io.spoor.hdfs.internal.bridge.ReaderGuard;
import io.spoor.hdfs.internal.bridge.TransferPort;
import io.spoor.hdfs.internal.bridge.TransferRules;
import io.spoor.hdfs.internal.bridge.TransferWatch;
import io.spoor.hdfs.internal.config.HdfsSettings;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.config.Version;
import io.spoor.hdfs.internal.copy.CopyGate;
import io.spoor.hdfs.internal.copy.CopyWorker;
import io.spoor.hdfs.internal.courtesy.Courtesy;
import io.spoor.hdfs.internal.helper.HelperContext;
import io.spoor.hdfs.internal.helper.ProjectionService;
import io.spoor.hdfs.internal.ipc.Claim;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.ipc.PeerPortCache;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Health;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.rebuild.HolderSearch;
import io.spoor.hdfs.internal.rebuild.RebuildContext;
import io.spoor.hdfs.internal.stream.Activity;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.IdleLinks;
import io.spoor.hdfs.internal.stream.LinkMeter;
import io.spoor.hdfs.internal.stream.Threads;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.policy.BackgroundSearch;
import io.spoor.internal.policy.RepairPolicy;
import io.spoor.internal.policy.auto.LoadEstimator;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.erasurecode.SpoorBridge;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Spoor in one DataNode. Its parts start one by one. One that cannot start is logged and reported,
 * and the DataNode does that part's work as stock.
 */
public final class SpoorNode implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SpoorNode.class);

  private final Ticker ticker = Ticker.SYSTEM;
  private final Metrics metrics = new Metrics();
  private final Deque<AutoCloseable> parts = new ArrayDeque<>();
  private final Health health = new Health();
  private final LoadEstimator estimator =
      new LoadEstimator(ticker::nanos, ThreadLocalRandom.current().nextLong());
  private final Activity activity = new Activity(ticker);
  private final Courtesy courtesy;
  private final OrderLog orders;
  private final LinkMeter link;
  private final NoteBook notes = new NoteBook(metrics);
  private final Volumes volumes;
  private final Suspects suspects;
  private final Aftercare aftercare;
  private final AtomicBoolean warm = new AtomicBoolean();
  private final AtomicReference<Settings> configured;
  private final ExecutorService threads;
  private volatile int port;
  private volatile @Nullable CopyWorker copies;
  private volatile @Nullable CopyGate gate;
  private volatile @Nullable ReaderGuard guard;
  private volatile @Nullable ProjectionService projections;

  private interface Part {
    AutoCloseable start() throws Exception;
  }

  /** Starts everything. The directory and the mender reach the NameNode as its clients do. */
  public SpoorNode(DataNode node, GroupDirectory directory, Mender mender) throws IOException {
    configured = new AtomicReference<>(Settings.read(node.getConf()));
    settings().complaints().forEach(complaint -> LOG.warn("Spoor: {}", complaint));
    orders =
        new OrderLog(
            HdfsSettings.rebuildThreads(node.getConf()),
            HdfsSettings.heartbeat(node.getConf()),
            metrics,
            ticker);
    link = new LinkMeter(orders::waiting);
    boolean byHostname = node.getDnConf().getConnectToDnViaHostname();
    Duration timeout = settings().timeout();
    NodeClient client =
        new NodeClient(node.getConf(), UserGroupInformation.getLoginUser(), byHostname, timeout);
    threads = Threads.pool("spoor-" + node.getXferPort() + "-", health);
    parts.push(threads::shutdown);
    volumes = new Volumes(node);
    courtesy = new Courtesy(this::settings, volumes.count(), activity, metrics, ticker);
    suspects = new Suspects(volumes.directories(), metrics);
    aftercare = new Aftercare(suspects, mender, () -> settings().heals(), threads, ticker);
    parts.push(aftercare);
    suspects.onFinding(aftercare::wake);
    Connector connector =
        new Connector(
            node.getSaslClient(),
            node::getDataEncryptionKeyFactoryForBlock,
            byHostname,
            timeout,
            threads,
            ticker);
    BadBlockReporter reporter = new BadBlockReporter(node, threads);
    start(
        "guard readers",
        () -> guard = new ReaderGuard(node, () -> settings().enabled(), threads, ticker));
    start("publish metrics", () -> publishMetrics(node));
    start(
        "give way to clients",
        () -> new ClientWatch(node.getFileIoProvider(), activity::sawClient));
    start("help other DataNodes", () -> help(node, reporter, connector));
    start("rebuild", () -> rebuild(node, reporter, connector, client, directory));
    start("share the work with drain", () -> watchCopies(node));
    start(
        "answer on the IPC port",
        () -> {
          Endpoint.register(node, this);
          return () -> port = 0;
        });
    aftercare.wake();
    LOG.info("Spoor {} started on port {}: {}", Version.get(), port, settings().all());
  }

  private AutoCloseable help(DataNode node, BadBlockReporter reporter, Connector connector)
      throws IOException, ReflectiveOperationException {
    ProjectionService service =
        new ProjectionService(
            new HelperContext(
                node,
                new TransferRules(node),
                reporter,
                this::settings,
                metrics,
                health,
                connector,
                link,
                activity,
                estimator::linkByteTime));
    try {
      service.start();
    } catch (RuntimeException | Error e) {
      service.close();
      throw e;
    }
    port = service.port();
    projections = service;
    return service;
  }

  private AutoCloseable rebuild(
      DataNode node,
      BadBlockReporter reporter,
      Connector connector,
      NodeClient client,
      GroupDirectory directory)
      throws ReflectiveOperationException {
    BackgroundSearch search = new BackgroundSearch();
    parts.push(search);
    // For as long as HDFS's own clients keep their connections to DataNodes.
    IdleLinks idle =
        new IdleLinks(
            Duration.ofMillis(
                node.getConf()
                    .getLong(
                        HdfsClientConfigKeys.DFS_CLIENT_SOCKET_CACHE_EXPIRY_MSEC_KEY,
                        HdfsClientConfigKeys.DFS_CLIENT_SOCKET_CACHE_EXPIRY_MSEC_DEFAULT)),
            threads,
            ticker);
    parts.push(idle);
    PortLookup ports = new PeerPortCache(client, ticker);
    RebuildContext rebuilder =
        new RebuildContext(
            node,
            this::settings,
            metrics,
            health,
            reporter,
            new RepairPolicy(search),
            connector,
            ports,
            idle,
            link,
            courtesy,
            estimator,
            orders::add,
            suspects,
            new HolderSearch(node, client::holds, ports, directory, threads, orders::lacksHolders),
            new TransferPort(node, connector.timeout()),
            directory,
            source -> client.writtenMillis(source, ticker));
    warmUp();
    SpoorBridge bridge = new SpoorBridge(node, health, rebuilder::start, orders);
    copies = new CopyWorker(rebuilder, bridge::rebuildHere, orders::isBusy);
    return bridge;
  }

  private AutoCloseable watchCopies(DataNode node) throws ReflectiveOperationException {
    CopyGate own = new CopyGate(volumes.count(), ticker);
    TransferWatch watch = new TransferWatch(node, own);
    gate = own;
    return () -> {
      gate = null;
      own.open();
      watch.close();
    };
  }

  private void warmUp() {
    if (settings().enabled() && !warm.getAndSet(true)) {
      threads.execute(RebuildContext::warmUp);
    }
  }

  private void start(String purpose, Part part) {
    try {
      parts.push(part.start());
    } catch (Exception | Error e) {
      health.cannot(purpose, e);
    }
  }

  private AutoCloseable publishMetrics(DataNode node) {
    String name = "Spoor-" + node.getXferPort();
    metrics.answersOn(node.getIpcPort());
    DefaultMetricsSystem.instance().register(name, "Trace repair", metrics);
    return () -> DefaultMetricsSystem.instance().unregisterSource(name);
  }

  private Settings settings() {
    Settings settings = Objects.requireNonNull(configured.get());
    return health.isOff() ? settings.with(Map.of(Settings.PREFIX + "enabled", "false")) : settings;
  }

  void configure(Map<String, String> changes) {
    configured.updateAndGet(old -> old.with(changes));
    if (changes.containsKey(Settings.PREFIX + "enabled")) {
      health.reset();
    }
    aftercare.wake();
    warmUp();
    LOG.info("Spoor's settings change until the next restart: {}", changes);
  }

  CopyWorker copies() throws IOException {
    CopyWorker worker = copies;
    if (worker == null || threads.isShutdown()) {
      throw new IOException("Spoor cannot rebuild on this DataNode");
    }
    return worker;
  }

  Claim.Answer claim(Claim claim) throws IOException {
    return Optional.ofNullable(gate)
        .orElseThrow(() -> new IOException("Spoor cannot see this DataNode's copies"))
        .answer(claim);
  }

  ProjectionService projections() throws IOException {
    return Optional.ofNullable(projections)
        .orElseThrow(() -> new IOException("Spoor cannot read this DataNode's blocks"));
  }

  String guardGap() {
    return Optional.ofNullable(guard).map(ReaderGuard::gap).orElse("its guard has not started");
  }

  Suspects suspects() {
    return suspects;
  }

  NoteBook notes() {
    return notes;
  }

  int port() {
    return port;
  }

  /** The report must get through where the kernel is what cannot load. */
  private String kernel() {
    try {
      return Kernel.best().name();
    } catch (LinkageError e) {
      health.fault("has no kernel", e);
      return "none";
    }
  }

  NodeReport report() {
    return new NodeReport(
        Version.get(),
        kernel(),
        port,
        health.problems(),
        settings().all(),
        settings().complaints(),
        List.copyOf(new TreeSet<>(CodecRegistry.getInstance().getCodecNames())),
        metrics.snapshot(),
        orders.limits(),
        orders.slowNodes(),
        suspects.of(List.of(Suspect.Kind.AT_RISK)).stream()
            .map(suspect -> suspect.pool() + ":" + suspect.block())
            .toList(),
        orders.orders(),
        orders.recovery(),
        volumes.pools(),
        courtesy.isGivingWay());
  }

  @Override
  public void close() {
    while (!parts.isEmpty()) {
      try {
        parts.pop().close();
      } catch (Exception e) {
        LOG.warn("A part of Spoor did not stop cleanly", e);
      }
    }
  }
}
