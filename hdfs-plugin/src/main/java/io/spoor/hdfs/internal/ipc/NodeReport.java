package io.spoor.hdfs.internal.ipc;

import io.spoor.hdfs.internal.config.Settings;
import java.util.List;
import java.util.Map;

/**
 * What the plugin on one DataNode says of itself.
 *
 * @param inactive why this DataNode's own tasks run as stock; empty if they need not
 * @param settings each {@code dfs.datanode.spoor.*} key with the value in force
 * @param complaints what was wrong with the configured settings
 * @param codecs the erasure codecs that the DataNode can use
 * @param limits the recent seconds for which each thing held its rebuilds back
 * @param slowNodes the same for each slow helper
 * @param atRisk the groups whose rebuilds have lately stopped, since their blocks contradict each
 *     other
 * @param pools the block pools that it serves; none until it has registered
 * @param givingWay whether its rebuilds give way to more pressing work now
 */
public record NodeReport(
    String version,
    String kernel,
    int port,
    String inactive,
    Map<String, String> settings,
    List<String> complaints,
    List<String> codecs,
    Map<String, Long> metrics,
    Map<String, Double> limits,
    Map<String, Double> slowNodes,
    List<String> atRisk,
    OrderReport orders,
    RecoveryReport recovery,
    List<String> pools,
    boolean givingWay) {
  /** Returns the value in force of a key, named without its prefix. */
  public String setting(String name) {
    return settings.getOrDefault(Settings.PREFIX + name, "");
  }
}
