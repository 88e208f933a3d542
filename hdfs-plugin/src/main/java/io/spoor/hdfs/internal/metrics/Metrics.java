package io.spoor.hdfs.internal.metrics;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.metrics2.MetricsCollector;
import org.apache.hadoop.metrics2.MetricsInfo;
import org.apache.hadoop.metrics2.MetricsRecordBuilder;
import org.apache.hadoop.metrics2.MetricsSource;
import org.apache.hadoop.metrics2.lib.Interns;

/** One DataNode's figures, as a metrics2 source. */
public final class Metrics implements MetricsSource {
  private final Map<Metric, AtomicLong> values = new EnumMap<>(Metric.class);

  /** Starts every figure at zero. */
  public Metrics() {
    Arrays.stream(Metric.values()).forEach(metric -> values.put(metric, new AtomicLong()));
  }

  /** Adds one. */
  public void count(Metric metric) {
    add(metric, 1);
  }

  /** Adds an amount, which for a gauge may be negative. */
  public void add(Metric metric, long amount) {
    Objects.requireNonNull(values.get(metric)).addAndGet(amount);
  }

  /** Returns every figure by its published name. */
  public Map<String, Long> snapshot() {
    Map<String, Long> snapshot = new LinkedHashMap<>();
    values.forEach((metric, value) -> snapshot.put(metric.label(), value.get()));
    return snapshot;
  }

  @Override
  public void getMetrics(MetricsCollector collector, boolean all) {
    MetricsRecordBuilder record = collector.addRecord("Spoor").setContext("dfs");
    values.forEach(
        (metric, value) -> {
          MetricsInfo info = Interns.info(metric.label(), metric.description());
          if (metric.isGauge()) {
            record.addGauge(info, value.get());
          } else {
            record.addCounter(info, value.get());
          }
        });
  }
}
