package io.spoor.hdfs.internal.metrics;

/** What can hold rebuilding back, and what helps then. */
public enum Limit {
  DISKS(
      "disks",
      Metric.MILLIS_DISKS,
      "the helpers' disks",
      "objective auto then reads no more than stock; beyond that, more disks"),
  LINKS(
      "links",
      Metric.MILLIS_LINKS,
      "the DataNodes' links",
      "objective auto makes the most of them; beyond that, faster links"),
  UPLINKS(
      "uplinks",
      Metric.MILLIS_UPLINKS,
      "the racks' uplinks",
      "objective auto chains racks; beyond that, faster uplinks or more racks"),
  SLOW_NODE(
      "slowNode",
      Metric.MILLIS_SLOW_NODE,
      "a slow DataNode",
      "check its disks and its link; objective auto goes around it"),
  NAME_NODE(
      "nameNode",
      Metric.MILLIS_NAME_NODE,
      "the NameNode, which orders too few",
      "raise its limits as 'spoor doctor' says"),
  REBUILDER(
      "rebuilder",
      Metric.MILLIS_REBUILDER,
      "the rebuilders' own processors, writing or throttles",
      "see the dfs.datanode.ec.reconstruct keys");

  private final String label;
  private final Metric metric;
  private final String cause;
  private final String remedy;

  Limit(String label, Metric metric, String cause, String remedy) {
    this.label = label;
    this.metric = metric;
    this.cause = cause;
    this.remedy = remedy;
  }

  /** Returns the name in JSON. */
  public String label() {
    return label;
  }

  /** Returns the metric that adds its time up. */
  public Metric metric() {
    return metric;
  }

  /** Returns it in words. */
  public String cause() {
    return cause;
  }

  /** Returns what would help. */
  public String remedy() {
    return remedy;
  }
}
