package io.spoor.hdfs.internal.pacing;

import io.spoor.hdfs.internal.config.Version;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.hadoop.metrics2.MetricsCollector;
import org.apache.hadoop.metrics2.MetricsRecordBuilder;
import org.apache.hadoop.metrics2.MetricsSource;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.metrics2.lib.Interns;
import org.apache.hadoop.net.NetworkTopology;
import org.apache.hadoop.thirdparty.com.google.common.util.concurrent.AtomicLongMap;

/** One NameNode's figures. They outlive a policy, which each reconfiguration replaces. */
final class PacingMetrics implements MetricsSource {
  private static final String NAME = "SpoorPacing";

  /** A NameNode keeps its topology for life, and a test may run several in one JVM. */
  private static final Map<NetworkTopology, PacingMetrics> PUBLISHED = new WeakHashMap<>();

  private final AtomicLongMap<PacingMetric> counts = AtomicLongMap.create();
  private volatile WeakReference<Pacer> current = new WeakReference<>(null);

  /**
   * Publishing takes a snapshot, which JMX shows for ten seconds. A policy that is starting then
   * counts as in use.
   */
  private volatile boolean starting = true;

  static PacingMetrics of(NetworkTopology topology) {
    synchronized (PUBLISHED) {
      return PUBLISHED.computeIfAbsent(
          topology,
          unused -> {
            // A NameNode that has restarted within one JVM has left its source behind.
            if (!DefaultMetricsSystem.inMiniClusterMode()) {
              DefaultMetricsSystem.instance().unregisterSource(NAME);
            }
            return DefaultMetricsSystem.instance()
                .register(NAME, "Pacing of rebuilds", new PacingMetrics());
          });
    }
  }

  void follow(Pacer pacer) {
    current = new WeakReference<>(pacer);
    starting = false;
  }

  void count(PacingMetric metric) {
    counts.incrementAndGet(metric);
  }

  @Override
  public void getMetrics(MetricsCollector collector, boolean all) {
    MetricsRecordBuilder record = collector.addRecord(NAME).setContext("dfs");
    record.tag(Interns.info("Version", "The release of Spoor"), Version.get());
    Pacer pacer = current.get();
    record.addGauge(
        Interns.info("Active", "1 while the NameNode uses the policy"),
        starting || (pacer != null && pacer.isInUse()) ? 1 : 0);
    record.addGauge(
        Interns.info("Faults", "Faults since the policy was loaded"),
        pacer == null ? 0 : pacer.faults());
    for (PacingMetric metric : PacingMetric.values()) {
      record.addCounter(metric.info, counts.get(metric));
    }
  }
}
