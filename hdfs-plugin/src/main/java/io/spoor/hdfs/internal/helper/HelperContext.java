package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.bridge.BadBlockReporter;
import io.spoor.hdfs.internal.bridge.TransferRules;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.metrics.Health;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.stream.Activity;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.LinkMeter;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/**
 * One DataNode's means of helping, shared by its streams.
 *
 * @param settings gives the settings in force, which can change between streams
 */
public record HelperContext(
    DataNode node,
    TransferRules rules,
    BadBlockReporter reporter,
    Supplier<Settings> settings,
    Metrics metrics,
    Health health,
    Connector connector,
    LinkMeter link,
    Activity activity,
    DoubleSupplier linkByteTime) {}
