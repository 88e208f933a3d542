package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;
import org.apache.hadoop.metrics2.lib.MutableCounterLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a target stores, against the block and the checksums that Hadoop's client stored. */
@SharedCluster.Use
class WriterIT {
  private static final String PIECE =
      DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_STRIPED_READ_BUFFER_SIZE_KEY;

  /** The two lost blocks differ in length, and the second ends between two checksums. */
  @ParameterizedTest
  @CsvSource({"5000, 456", "65536, 32", "3000000, 2"})
  void piecesOfAnySize(int piece, int packets) throws Exception {
    ClusterFixture fixture = SharedCluster.get();
    Group group = fixture.write("RS-6-3-1024k", 7_500_001);
    InjectedOrder order = fixture.order(group, 0, 1);
    Configuration conf = order.rebuilder().getConf();
    String usual = conf.get(PIECE);
    conf.setInt(PIECE, piece);
    long before = packetsAt(order.rebuilder());
    try {
      fixture
          .run(order, "disk", () -> compareChecksums(fixture, order))
          .endedAs(Metric.TASKS_DIRECT);
    } finally {
      conf.set(PIECE, usual);
    }
    // An empty packet ends the block.
    assertThat(packetsAt(order.rebuilder()) - before).isEqualTo(packets + 1);
  }

  /** Not through the metrics system, which the other clusters of this JVM share and shut down. */
  private static long packetsAt(DataNode node) throws ReflectiveOperationException {
    return ((MutableCounterLong)
            ClusterFixture.field(DataNodeMetrics.class, "packetsReceived").get(node.getMetrics()))
        .value();
  }

  private static Void compareChecksums(ClusterFixture fixture, InjectedOrder order)
      throws IOException {
    order.finish();
    for (int index : order.lost()) {
      String meta =
          order
              .targets()
              .get(index)
              .getFSDataset()
              .getBlockLocalPathInfo(order.group().block(index))
              .getMetaPath();
      assertThat(Path.of(meta)).hasSameBinaryContentAs(fixture.meta(order.group(), index));
    }
    return null;
  }
}
