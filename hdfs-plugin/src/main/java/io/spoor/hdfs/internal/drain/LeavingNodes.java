package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.LocatedGroup.Copy;
import io.spoor.hdfs.internal.cluster.NodeNames;
import io.spoor.hdfs.internal.move.Move;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;

/**
 * The DataNodes that an operator named, and the NameNode's latest word on them and on all others.
 */
final class LeavingNodes {
  private final DistributedFileSystem fs;
  private final boolean supposed;

  /** As they were first seen, by id. */
  private final Map<String, DatanodeInfo> named = new TreeMap<>();

  private volatile Map<String, DatanodeInfo> live = Map.of();
  private volatile List<String> dead = List.of();

  private LeavingNodes(DistributedFileSystem fs, boolean supposed) {
    this.fs = fs;
    this.supposed = supposed;
  }

  /**
   * Finds each HOST, HOST:PORT or /RACK, or all that are leaving if none is named. Otherwise it
   * throws with what the operator must do.
   *
   * @param supposed whether to take them as leaving, even if they are not
   */
  static LeavingNodes find(DistributedFileSystem fs, List<String> names, boolean supposed)
      throws IOException {
    LeavingNodes found = new LeavingNodes(fs, supposed);
    DatanodeInfo[] all = fs.getDataNodeStats(DatanodeReportType.ALL);
    List<DatanodeInfo> chosen = new ArrayList<>();
    if (names.isEmpty()) {
      Arrays.stream(all).filter(DatanodeInfo::isDecommissionInProgress).forEach(chosen::add);
      if (chosen.isEmpty()) {
        Arrays.stream(all).filter(DatanodeInfo::isDecommissioned).forEach(chosen::add);
      }
      if (chosen.isEmpty()) {
        throw notDecommissioning("no DataNode is", "those that leave");
      }
    }
    for (String name : names) {
      chosen.addAll(leavingOf(name, NodeNames.find(all, name), supposed));
    }
    chosen.forEach(node -> found.named.put(node.getDatanodeUuid(), node));
    found.refresh();
    return found;
  }

  /** A host may run several DataNodes of which some stay, but a rack leaves as a whole. */
  private static List<DatanodeInfo> leavingOf(
      String name, List<DatanodeInfo> nodes, boolean supposed) throws IOException {
    List<DatanodeInfo> leaving = nodes.stream().filter(LeavingNodes::isLeaving).toList();
    Optional<DatanodeInfo> staying = nodes.stream().filter(node -> !isLeaving(node)).findFirst();
    if (staying.isEmpty() || (!name.startsWith("/") && !leaving.isEmpty())) {
      return leaving;
    }
    if (supposed) {
      return nodes;
    }
    throw notDecommissioning(
        (name.startsWith("/") ? staying.get().getXferAddr() + " in " + name : name) + " is not",
        "it");
  }

  private static IOException notDecommissioning(String who, String whom) {
    return new IOException(
        "%s decommissioning: add %s to the file that dfs.hosts.exclude names, run 'hdfs dfsadmin -refreshNodes', and try again"
            .formatted(who, whom));
  }

  private static boolean isLeaving(DatanodeInfo node) {
    return node.isDecommissionInProgress() || node.isDecommissioned();
  }

  void refresh() throws IOException {
    Map<String, DatanodeInfo> now = new HashMap<>();
    for (DatanodeInfo node : fs.getDataNodeStats(DatanodeReportType.LIVE)) {
      if (supposed && contains(node) && !isLeaving(node)) {
        node.startDecommission();
      }
      now.put(node.getDatanodeUuid(), node);
    }
    dead =
        Arrays.stream(fs.getDataNodeStats(DatanodeReportType.DEAD))
            .filter(this::contains)
            .map(DatanodeID::getXferAddr)
            .sorted()
            .toList();
    live = now;
  }

  boolean contains(DatanodeInfo node) {
    return named.containsKey(node.getDatanodeUuid());
  }

  /** Returns any live DataNode by its id. */
  Optional<DatanodeInfo> node(String uuid) {
    return Optional.ofNullable(live.get(uuid));
  }

  /** Returns every live DataNode, leaving or not. */
  Collection<DatanodeInfo> everyNode() {
    return live.values();
  }

  /** Returns the named ones that are live, and still leaving. */
  List<DatanodeInfo> leaving() {
    return namedAndLive().filter(LeavingNodes::isLeaving).toList();
  }

  private Stream<DatanodeInfo> namedAndLive() {
    return named.keySet().stream().flatMap(uuid -> node(uuid).stream());
  }

  /** Returns the named ones that the NameNode has in service again. */
  List<String> notLeaving() {
    return namedAndLive().filter(node -> !isLeaving(node)).map(DatanodeID::getXferAddr).toList();
  }

  /** Returns the named ones that the NameNode has given up. */
  List<String> dead() {
    return dead;
  }

  /** Returns how many have yet to tell a NameNode that has restarted what they hold. */
  long unheard() {
    long heard = namedAndLive().filter(node -> node.getLastBlockReportTime() > 0).count();
    return named.size() - heard - dead.size();
  }

  List<String> names() {
    return named.values().stream().map(DatanodeID::getXferAddr).sorted().toList();
  }

  /**
   * Returns the blocks of a group that only these DataNodes hold. A copy that stays makes one safe.
   */
  List<Move> loneBlocks(LocatedGroup group, boolean guessed) {
    return group.copies().values().stream()
        .filter(copies -> copies.stream().noneMatch(Copy::stays))
        .flatMap(copies -> copies.stream().filter(copy -> contains(copy.node())).limit(1))
        .filter(copy -> group.length(copy.index()) > 0)
        .map(copy -> new Move(group, copy.index(), copy.node(), new TreeSet<>(), guessed))
        .toList();
  }
}
