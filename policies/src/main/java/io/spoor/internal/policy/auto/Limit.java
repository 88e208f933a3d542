package io.spoor.internal.policy.auto;

/** What can hold rebuilding back, and what helps then. */
public enum Limit {
  DISKS(
      "disks",
      "the helpers' disks",
      "objective auto then reads no more than stock; beyond that, more disks"),
  LINKS(
      "links",
      "the DataNodes' links",
      "objective auto makes the most of them; beyond that, faster links"),
  UPLINKS(
      "uplinks",
      "the racks' uplinks",
      "objective auto chains racks; beyond that, faster uplinks or more racks"),
  SLOW_NODE(
      "slowNode", "a slow DataNode", "check its disks and its link; objective auto goes around it"),
  NAME_NODE(
      "nameNode", "the NameNode, which orders too few", "raise its limits as 'spoor doctor' says"),
  REBUILDER(
      "rebuilder",
      "the rebuilders' own processors, writing or throttles",
      "see the dfs.datanode.ec.reconstruct keys");

  private final String label;

  private final String cause;
  private final String remedy;

  Limit(String label, String cause, String remedy) {
    this.label = label;

    this.cause = cause;
    this.remedy = remedy;
  }

  /** Returns the name in JSON. */
  public String label() {
    return label;
  }

  public String cause() {
    return cause;
  }

  public String remedy() {
    return remedy;
  }
}
