package io.spoor.hdfs.internal.metrics;

import io.spoor.internal.policy.auto.Limit;

/** The plugin's figures. The names are a contract: JMX, /prom and the status command show them. */
public enum Metric {
  TASKS_DIRECT("TasksDirect", "Tasks finished by Spoor with every helper sending to the rebuilder"),
  TASKS_RELAYED("TasksRelayed", "Tasks finished by Spoor with helpers relaying"),
  TASKS_VERIFIED(
      "TasksVerified", "Tasks checked throughout against a spare, whoever read the blocks"),
  TASKS_UNVERIFIED(
      "TasksUnverified", "The NameNode's orders that were finished without such a check"),
  TASKS_WITHOUT_SPARE(
      "TasksWithoutSpare", "Of those, tasks whose group had no live block to spare"),
  STOCK_DISABLED("StockDisabled", "Tasks left to stock because Spoor is switched off"),
  STOCK_OTHER_CODEC("StockOtherCodec", "Tasks left to stock because the codec is not Reed-Solomon"),
  STOCK_NO_GAIN("StockNoGain", "Tasks left to stock because their sources allow nothing better"),
  STOCK_NO_HELPERS(
      "StockNoHelpers", "Tasks left to stock because helpers failed or lack the plugin"),
  STOCK_MID_TASK("StockMidTask", "Tasks that Spoor began and stock's reader took over"),
  STOCK_ERROR("StockError", "Tasks left to stock because of a fault in Spoor"),
  HELPER_FAILURES("HelperFailures", "Helpers that refused, died, stalled or sent a damaged frame"),
  VERIFICATION_FAILURES("VerificationFailures", "Chunks that failed their check"),
  WRONG_HELPERS("WrongHelpers", "Blocks found to be wrong under valid checksums"),
  INCONSISTENT_STRIPES(
      "InconsistentStripes", "Tasks abandoned because no culprit could be located"),
  NETWORK_BYTES("NetworkBytes", "Bytes that helpers sent for this DataNode's tasks"),
  STOCK_BYTES("StockBytes", "Bytes that stock would have read for the same ranges"),
  STREAMS_SERVED("StreamsServed", "Requests that this DataNode took on as a helper"),
  STREAMS_REFUSED("StreamsRefused", "Connections that it refused"),
  HELPER_DISK_BYTES("HelperDiskBytes", "Bytes of blocks that it read as a helper"),
  OPEN_STREAMS("OpenStreams", "Requests that it serves now"),
  OPEN_TASKS("OpenTasks", "Tasks that it rebuilds now"),
  BUFFER_BYTES("BufferBytes", "Bytes of buffers that those streams and tasks hold"),
  MILLIS_DISKS("MillisDisks", "Time for which helpers' disks held its rebuilds back"),
  MILLIS_LINKS("MillisLinks", "The same for DataNodes' links"),
  MILLIS_UPLINKS("MillisUplinks", "The same for racks' uplinks"),
  MILLIS_SLOW_NODE("MillisSlowNode", "The same for one slow helper"),
  MILLIS_NAME_NODE("MillisNameNode", "Time without a task, shortly before the next order"),
  MILLIS_REBUILDER("MillisRebuilder", "Time for which its own computing, writing or throttles did"),
  HELPER_DISK_MILLIS("HelperDiskMillis", "Time that its streams waited for its disks"),
  DRAINED_BLOCKS("DrainedBlocks", "Blocks of leaving DataNodes that it rebuilt and proved"),
  DRAINED_BYTES("DrainedBytes", "The bytes of those blocks"),
  DRAIN_FAILURES("DrainFailures", "Such rebuilds that failed, or differed and were thrown away"),
  HEALED_BLOCKS("HealedBlocks", "Wrong blocks that it replaced"),
  ORDERS("Orders", "The NameNode's orders that it has started, as Spoor or as stock"),
  ORDERS_SHORT_OF_SOURCES("OrdersShortOfSources", "Of those, orders that left a busy holder out"),
  ORDERS_WITH_HOLDERS_UNFOUND(
      "OrdersWithHoldersUnfound", "Of those, orders for which it did not find every such holder"),
  OPEN_FINDINGS(
      "OpenFindings", "Groups in which its rebuilds found wrong blocks that are still there"),
  UNCHECKED_GROUPS(
      "UncheckedGroups", "Groups that it rebuilt unverified, and that no scrub has checked");

  private final String label;
  private final String description;

  Metric(String label, String description) {
    this.label = label;
    this.description = description;
  }

  /** Returns the published name. */
  public String label() {
    return label;
  }

  /** Returns what the figure counts. */
  public String description() {
    return description;
  }

  boolean isGauge() {
    return this == OPEN_STREAMS
        || this == OPEN_TASKS
        || this == BUFFER_BYTES
        || this == OPEN_FINDINGS
        || this == UNCHECKED_GROUPS;
  }

  /** Returns the metric that adds up the time for which something held rebuilds back. */
  public static Metric millisOf(Limit limit) {
    return valueOf("MILLIS_" + limit.name());
  }
}
