package io.spoor.hdfs.internal.metrics;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;
import org.apache.hadoop.metrics2.MetricsCollector;
import org.apache.hadoop.metrics2.MetricsInfo;
import org.apache.hadoop.metrics2.MetricsRecordBuilder;
import org.apache.hadoop.metrics2.MetricsSource;
import org.apache.hadoop.metrics2.lib.Interns;

/** One DataNode's figures, as a metrics2 source. */
@SuppressWarnings("EnumOrdinal") // An ordinal is only a place in the array.
public final class Metrics implements MetricsSource {
  private final AtomicLongArray values = new AtomicLongArray(Metric.values().length);

  private volatile long openFindings = -1;
  private volatile long lastPassSeconds;
  private volatile int ipcPort;

  public void count(Metric metric) {
    add(metric, 1);
  }

  /** Adds an amount, which for a gauge may be negative. */
  public void add(Metric metric, long amount) {
    values.addAndGet(metric.ordinal(), amount);
  }

  public long get(Metric metric) {
    return values.get(metric.ordinal());
  }

  /** Sets the figures of the whole cluster's scrub, which a command has told this DataNode. */
  public void scrubbed(long findings, long passSeconds) {
    openFindings = findings;
    lastPassSeconds = passSeconds;
  }

  /** Sets the port on which a user who cannot ask the NameNode finds the plugin. */
  public void answersOn(int port) {
    ipcPort = port;
  }

  /** Returns every figure by its published name. */
  public Map<String, Long> snapshot() {
    Map<String, Long> snapshot = new LinkedHashMap<>();
    Arrays.stream(Metric.values()).forEach(metric -> snapshot.put(metric.label(), get(metric)));
    return snapshot;
  }

  @Override
  public void getMetrics(MetricsCollector collector, boolean all) {
    MetricsRecordBuilder record = collector.addRecord("Spoor").setContext("dfs");
    record.addGauge(
        Interns.info(
            "ScrubOpenFindings",
            "The cluster's open findings, or -1 until a command has told them"),
        openFindings);
    record.addGauge(
        Interns.info(
            "ScrubLastPass", "When the last full scrub ended, in seconds since 1970, or 0"),
        lastPassSeconds);
    record.addGauge(Interns.info("IpcPort", "The DataNode's IPC port"), ipcPort);
    for (Metric metric : Metric.values()) {
      MetricsInfo info = Interns.info(metric.label(), metric.description());
      if (metric.isGauge()) {
        record.addGauge(info, get(metric));
      } else {
        record.addCounter(info, get(metric));
      }
    }
  }
}
