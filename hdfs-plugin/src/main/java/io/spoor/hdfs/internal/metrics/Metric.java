package io.spoor.hdfs.internal.metrics;

import io.spoor.internal.policy.auto.Limit;
import org.apache.hadoop.thirdparty.com.google.common.base.CaseFormat;

/** The plugin's figures. The names are a contract: JMX, /prom and the status command show them. */
public enum Metric {
  TASKS_DIRECT("Tasks finished by Spoor with every helper sending to the rebuilder"),
  TASKS_RELAYED("Tasks finished by Spoor with helpers relaying"),
  TASKS_VERIFIED("Tasks checked throughout against a spare, whoever read the blocks"),
  TASKS_UNVERIFIED("The NameNode's orders that were finished without such a check"),
  TASKS_WITHOUT_SPARE("Of those, tasks whose group had no live block to spare"),
  STOCK_DISABLED("Tasks left to stock because Spoor is switched off"),
  STOCK_OTHER_CODEC("Tasks left to stock because the codec is not Reed-Solomon"),
  STOCK_NO_GAIN("Tasks left to stock because their sources allow nothing better"),
  STOCK_NO_HELPERS("Tasks left to stock because helpers failed or lack the plugin"),
  STOCK_MID_TASK("Tasks that Spoor began and stock's reader took over"),
  STOCK_ERROR("Tasks left to stock because of a fault in Spoor"),
  HELPER_FAILURES("Helpers that refused, died, stalled or sent a damaged frame"),
  VERIFICATION_FAILURES("Chunks that failed their check"),
  WRONG_HELPERS("Blocks found to be wrong under valid checksums"),
  INCONSISTENT_STRIPES("Tasks abandoned because no culprit could be located"),
  NETWORK_BYTES("Bytes that helpers sent for this DataNode's tasks"),
  STOCK_BYTES("Bytes that stock would have read for the same ranges"),
  STREAMS_SERVED("Requests that this DataNode took on as a helper"),
  STREAMS_REFUSED("Connections that it refused"),
  HELPER_DISK_BYTES("Bytes of blocks that it read as a helper"),
  OPEN_STREAMS("Requests that it serves now"),
  OPEN_TASKS("Tasks that it rebuilds now"),
  BUFFER_BYTES("Bytes of buffers that those streams and tasks hold"),
  MILLIS_DISKS("Time for which helpers' disks held its rebuilds back"),
  MILLIS_LINKS("The same for DataNodes' links"),
  MILLIS_UPLINKS("The same for racks' uplinks"),
  MILLIS_SLOW_NODE("The same for one slow helper"),
  MILLIS_NAME_NODE("Time without a task, shortly before the next order"),
  MILLIS_REBUILDER("Time for which its own computing, writing or throttles did"),
  HELPER_DISK_MILLIS("Time that its streams waited for its disks"),
  DRAINED_BLOCKS("Blocks of leaving DataNodes that it rebuilt and proved"),
  DRAINED_BYTES("The bytes of those blocks"),
  DRAIN_FAILURES("Such rebuilds that failed, or differed and were thrown away"),
  HEALED_BLOCKS("Wrong blocks that it replaced"),
  ORDERS("The NameNode's orders that it has started, as Spoor or as stock"),
  ORDERS_SHORT_OF_SOURCES("Of those, orders that left a busy holder out"),
  ORDERS_WITH_HOLDERS_UNFOUND("Of those, orders for which it did not find every such holder"),
  OPEN_FINDINGS("Groups in which its rebuilds found wrong blocks that are still there"),
  UNCHECKED_GROUPS("Groups that it rebuilt unverified, and that no scrub has checked"),
  TASKS_GIVING_WAY("Tasks that kept their queues short for more pressing work"),
  MILLIS_GIVEN_WAY("Time for which its reads as a helper paused for more pressing work");

  private final String description;

  Metric(String description) {
    this.description = description;
  }

  /** Returns the published name, such as {@code TasksDirect}. */
  public String label() {
    return CaseFormat.UPPER_UNDERSCORE.to(CaseFormat.UPPER_CAMEL, name());
  }

  public String description() {
    return description;
  }

  boolean isGauge() {
    return name().startsWith("OPEN_") || this == BUFFER_BYTES || this == UNCHECKED_GROUPS;
  }

  /** Returns the metric that adds up the time for which something held rebuilds back. */
  public static Metric millisOf(Limit limit) {
    return valueOf("MILLIS_" + limit.name());
  }
}
