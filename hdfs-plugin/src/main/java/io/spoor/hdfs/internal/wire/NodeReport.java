package io.spoor.hdfs.internal.wire;

import io.spoor.hdfs.internal.config.Settings;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the plugin on one DataNode says of itself.
 *
 * @param inactive why this DataNode's own tasks run as stock; empty if they need not
 * @param settings each {@code dfs.datanode.spoor.*} key with the value in force
 * @param complaints what was wrong with the configured settings
 * @param codecs the erasure codecs that the DataNode can use
 * @param limits the recent seconds for which each thing held its rebuilds back; release 0.1 has
 *     none
 * @param slowNodes the same for each slow helper
 * @param atRisk the groups whose rebuilds have lately stopped, since their blocks contradict each
 *     other
 * @param orders releases 0.1 and 0.2 have none
 * @param recovery the same
 * @param pools the block pools that it serves; releases up to 0.3 do not tell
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
    @Nullable Map<String, Double> limits,
    @Nullable Map<String, Double> slowNodes,
    @Nullable List<String> atRisk,
    @Nullable OrderReport orders,
    @Nullable RecoveryReport recovery,
    @Nullable List<String> pools) {
  /** Returns the value in force of a key that every release has, named without its prefix. */
  public String setting(String name) {
    return settings.getOrDefault(Settings.PREFIX + name, "");
  }
}
