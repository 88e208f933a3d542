package io.spoor.cluster.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.support.BothPorts;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.PeerPortCache;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.stream.HelperLinks;
import io.spoor.hdfs.internal.stream.IdleLinks;
import io.spoor.hdfs.internal.stream.Link;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.Source;
import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenSecretManager;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.apache.hadoop.io.ReadaheadPool;
import org.apache.hadoop.io.nativeio.NativeIO.POSIX;
import org.apache.hadoop.security.token.Token;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The projection port beside the transfer port, which is the oracle for each of its rules. */
@Tag("slow")
class TransferPortIT {
  private static final int LENGTH = 3_500_000;
  private static final Token<BlockTokenIdentifier> NONE = BlockTokenSecretManager.DUMMY_TOKEN;

  @TempDir Path directory;
  private MiniDFSCluster mini;
  private DataNode node;
  private BothPorts ports;
  private final List<LocatedBlock> blocks = new ArrayList<>();

  /** Each pool gets one block. The keys, separated by spaces, are switched on. */
  private void start(int pools, String onNameNode, String onDataNode, String... settings)
      throws Exception {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.set(DFSConfigKeys.DFS_DATANODE_BP_READY_TIMEOUT_KEY, "0");
    for (int i = 0; i < settings.length; i += 2) {
      conf.set(settings[i], settings[i + 1]);
    }
    switchOn(conf, onNameNode);
    mini =
        new MiniDFSCluster.Builder(conf, directory.toFile())
            .nnTopology(MiniDFSNNTopology.simpleFederatedTopology(pools))
            .numDataNodes(0)
            .build();
    Configuration own = new Configuration(conf);
    switchOn(own, onDataNode);
    mini.startDataNodes(own, 1, true, null, null);
    mini.waitActive();
    node = mini.getDataNodes().get(0);
    ports = new BothPorts(mini.getFileSystem(0).getClient(), node);
    for (int pool = 0; pool < pools; pool++) {
      DFSTestUtil.createFile(
          mini.getFileSystem(pool), new org.apache.hadoop.fs.Path("/file"), LENGTH, (short) 1, 1);
      blocks.add(mini.getFileSystem(pool).getClient().getLocatedBlocks("/file", 0).get(0));
    }
  }

  private static void switchOn(Configuration conf, String words) {
    conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, words.contains("tokens"));
    conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_PROTOBUF_ENABLE, words.contains("proto"));
    conf.setBoolean(DFSConfigKeys.DFS_ENCRYPT_DATA_TRANSFER_KEY, words.contains("encryption"));
  }

  @AfterEach
  void stop() {
    mini.shutdown();
  }

  @ParameterizedTest
  @CsvSource({
    "nothing, nothing",
    "tokens, nothing",
    "nothing, tokens",
    "tokens proto, tokens",
    "tokens encryption, encryption"
  })
  void whoMayRead(String onNameNode, String onDataNode) throws Exception {
    start(2, onNameNode, onDataNode);
    boolean open = !onNameNode.contains("tokens");
    for (int pool = 0; pool < 2; pool++) {
      BothPorts secured = new BothPorts(mini.getFileSystem(pool).getClient(), node);
      ExtendedBlock block = blocks.get(pool).getBlock();
      Token<BlockTokenIdentifier> token = blocks.get(pool).getBlockToken();
      assertThat(secured.serve(block, token)).isTrue();
      assertThat(secured.serve(block, NONE)).isEqualTo(open);
      assertThat(secured.serve(block, blocks.get(1 - pool).getBlockToken())).isEqualTo(open);
      assertThat(new BothPorts(secured.client(), node, () -> null).serve(block, token))
          .isEqualTo(!onDataNode.contains("encryption"));
    }
  }

  @Test
  void nothingIsServedUntilThePoolHasRegistered() throws Exception {
    start(1, "nothing", "nothing");
    ExtendedBlock block = blocks.get(0).getBlock();
    DataNodeFaultInjector original = DataNodeFaultInjector.get();
    DataNodeFaultInjector.set(
        new DataNodeFaultInjector() {
          @Override
          public void noRegistration() throws IOException {
            throw new IOException("not registered");
          }
        });
    try {
      assertThat(ports.serve(block, NONE)).isFalse();
    } finally {
      DataNodeFaultInjector.set(original);
    }
    assertThat(ports.serve(block, NONE)).isTrue();
    assertThat(ports.serve(new ExtendedBlock("other", block.getLocalBlock()), NONE)).isFalse();
  }

  @Test
  void connectionsThatWaitForTheirNextTaskKeepNobodyOut() throws Exception {
    start(1, "nothing", "nothing", Settings.PREFIX + "timeout", "10m");
    Source source = new Source(blocks.get(0).getBlock(), NONE, node.getDatanodeId(), 0);
    PortLookup lookup = new PeerPortCache(ports.nodeClient(), Ticker.SYSTEM);
    List<HelperLinks> waiting = new ArrayList<>();
    try {
      // The port has room for 512.
      while (waiting.size() < 600) {
        HelperLinks links = new HelperLinks(ports.connector(), lookup, IdleLinks.none());
        waiting.add(links);
        assertThat(links.ask(List.of(source))).hasSize(1);
      }
      assertThat(ports.serve(source.block(), NONE)).isTrue();
      assertThat(ports.nodeClient().describe(node.getDatanodeId()).metrics())
          .containsEntry(Metric.STREAMS_REFUSED.label(), 0L);
    } finally {
      waiting.forEach(HelperLinks::close);
    }
  }

  @Test
  void aStreamCountsAsLoadAndAgainstTheLimit() throws Exception {
    start(1, "nothing", "nothing", DFSConfigKeys.DFS_DATANODE_MAX_RECEIVER_THREADS_KEY, "2");
    ExtendedBlock block = blocks.get(0).getBlock();
    Callable<Integer> load = () -> mini.getNamesystem(0).getTotalLoad();
    await().until(load, count -> count == 0);
    List<Link> held = new ArrayList<>();
    while (held.size() < 3) {
      held.add(ports.openSpoor(block, NONE, LENGTH));
    }
    await().until(load, count -> count == 3);
    assertThat(ports.serve(block, NONE)).isFalse();
    held.forEach(Link::close);
    await().until(load, count -> count == 0);
    long before = EmbeddedCluster.stockCounter(node, "blocksRead");
    assertThat(ports.serve(block, NONE)).isTrue();
    await().until(() -> EmbeddedCluster.stockCounter(node, "blocksRead") == before + 2);
  }

  @Test
  void theReadThrottleIsChargedAlike() throws Exception {
    String key = "dfs.datanode.data.read.bandwidthPerSec";
    start(1, "nothing", "nothing");
    assumeTrue(node.isPropertyReconfigurable(key), "Hadoop 3.3 has no such throttle");
    AtomicLong charged = new AtomicLong();
    Object server = ClusterFixture.field(DataNode.class, "xserver").get(node);
    ClusterFixture.field(server.getClass(), "readThrottler")
        .set(
            server,
            new DataTransferThrottler(1) {
              @Override
              public synchronized void throttle(long bytes) {
                charged.addAndGet(bytes);
              }
            });
    ports.readStock(blocks.get(0).getBlock(), NONE, LENGTH);
    await().until(() -> node.getXceiverCount() == 0);
    long stock = charged.getAndSet(0);
    ports.readSpoor(blocks.get(0).getBlock(), NONE, LENGTH);
    assertThat(stock).isGreaterThan(LENGTH);
    // Stock also charges four bytes for each packet.
    assertThat(charged.get()).isBetween(stock - 500, stock);
  }

  /** Runs a read, and returns the advice that it gave the operating system, by kind. */
  private Map<Integer, List<Long>> advice(ThrowingCallable read) throws Throwable {
    Map<Integer, List<Long>> given = new ConcurrentHashMap<>();
    POSIX.setCacheManipulator(
        new POSIX.CacheManipulator() {
          @Override
          public void posixFadviseIfPossible(
              String name, FileDescriptor file, long offset, long length, int kind) {
            given.computeIfAbsent(kind, k -> new CopyOnWriteArrayList<>()).add(length);
          }
        });
    try {
      read.call();
      await().until(() -> node.getXceiverCount() == 0);
    } finally {
      POSIX.setCacheManipulator(new POSIX.CacheManipulator());
    }
    return given;
  }

  @ParameterizedTest
  @CsvSource({"true, 2000000", "false, 0"})
  void theCacheGetsTheSameAdvice(String drop, String readahead) throws Throwable {
    start(
        1,
        "nothing",
        "nothing",
        DFSConfigKeys.DFS_DATANODE_DROP_CACHE_BEHIND_READS_KEY,
        drop,
        DFSConfigKeys.DFS_DATANODE_READAHEAD_BYTES_KEY,
        readahead);
    // Hadoop's native library would set these. The pool here runs each request at once.
    POSIX.POSIX_FADV_SEQUENTIAL = 2;
    POSIX.POSIX_FADV_WILLNEED = 3;
    POSIX.POSIX_FADV_DONTNEED = 4;
    Constructor<ReadaheadPool> constructor = ReadaheadPool.class.getDeclaredConstructor();
    constructor.setAccessible(true);
    ReadaheadPool pool = constructor.newInstance();
    ClusterFixture.field(ReadaheadPool.class, "pool")
        .set(
            pool,
            new ThreadPoolExecutor(0, 1, 0, TimeUnit.SECONDS, new SynchronousQueue<>()) {
              @Override
              public void execute(Runnable request) {
                request.run();
              }
            });
    ClusterFixture.field(DataNode.class, "readaheadPool").set(node, pool);
    ExtendedBlock block = blocks.get(0).getBlock();
    Map<Integer, List<Long>> stock = advice(() -> ports.readStock(block, NONE, LENGTH));
    assertThat(stock).hasSize(readahead.equals("0") ? 1 : 3);
    assertThat(advice(() -> ports.readSpoor(block, NONE, LENGTH))).isEqualTo(stock);
    assertThat(advice(() -> ports.readSpoor(block, NONE, 200_000)))
        .isEqualTo(advice(() -> ports.readStock(block, NONE, 200_000)))
        .isEmpty();
  }
}
