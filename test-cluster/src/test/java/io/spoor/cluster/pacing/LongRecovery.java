package io.spoor.cluster.pacing;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.NoiseFile;
import io.spoor.hdfs.SpoorPlacementPolicy;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;

/**
 * A cluster whose NameNode offers rebuilds several times as fast as its DataNodes do them. The
 * stream limits are small, so that the queues would fill within seconds.
 */
final class LongRecovery implements AutoCloseable {
  static final int BLOCK = 128 << 10;

  final ClusterFixture fixture;
  final EmbeddedCluster cluster;
  private final DataNodeFaultInjector usual = DataNodeFaultInjector.get();

  LongRecovery(boolean paced, int nodes, int racks) throws IOException {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY, 12);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY, 24);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION, 20);
    conf.setInt(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_KEY, 4);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    if (paced) {
      conf.set(
          DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, SpoorPlacementPolicy.class.getName());
    }
    fixture = new ClusterFixture(conf, nodes, racks);
    cluster = fixture.cluster;
    // Hadoop calls this for every 64 KiB. It stands for slow disks: five blocks a second.
    DataNodeFaultInjector.set(
        new DataNodeFaultInjector() {
          @Override
          public void stripedBlockReconstruction() {
            LockSupport.parkNanos(Duration.ofMillis(400).toNanos());
          }
        });
  }

  /** Writes a file of so many groups. */
  void write(String file, String policy, int groups) throws IOException {
    long length = (long) groups * EcPolicy.parse(policy).data() * BLOCK;
    new NoiseFile(file, policy + "-64k", length).inBlocksOf(BLOCK).write(cluster, cluster.fs());
  }

  /** Returns a metric of the policy, from JMX. */
  static long metric(String name) throws JMException {
    MBeanServer jmx = ManagementFactory.getPlatformMBeanServer();
    long sum = 0;
    for (ObjectName bean :
        jmx.queryNames(new ObjectName("Hadoop:service=NameNode,name=SpoorPacing*"), null)) {
      sum += ((Number) jmx.getAttribute(bean, name)).longValue();
    }
    return sum;
  }

  @Override
  public void close() throws IOException {
    DataNodeFaultInjector.set(usual);
    fixture.close();
  }
}
