package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.LocatedGroup.Copy;
import io.spoor.hdfs.internal.move.Move;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.net.NetUtils;

/** The DataNodes that an operator named, and what they are copying by themselves. */
final class LeavingNodes {
  private static final long FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final long SILENT_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final ClusterClient cluster;
  private final Map<String, DatanodeInfo> nodes = new TreeMap<>();
  private final Map<String, Copying> copying = new ConcurrentHashMap<>();

  private record Copying(Set<String> blocks, long goodUntil) {}

  private LeavingNodes(ClusterClient cluster) {
    this.cluster = cluster;
  }

  /** Finds each HOST or HOST:PORT, or throws with what the operator must do. */
  static LeavingNodes find(ClusterClient cluster, List<String> names) throws IOException {
    LeavingNodes found = new LeavingNodes(cluster);
    DatanodeInfo[] all = cluster.fs().getDataNodeStats(DatanodeReportType.ALL);
    for (String name : names) {
      List<DatanodeInfo> named = named(all, name);
      if (named.isEmpty()) {
        named = named(all, resolved(name));
      }
      if (named.isEmpty()) {
        throw new IOException(
            "no DataNode is called " + name + ": 'hdfs dfsadmin -report' lists them");
      }
      List<DatanodeInfo> leaving =
          named.stream()
              .filter(node -> node.isDecommissionInProgress() || node.isDecommissioned())
              .toList();
      if (leaving.isEmpty()) {
        throw new IOException(
            name
                + " is not decommissioning: add it to the file that dfs.hosts.exclude names, run 'hdfs dfsadmin -refreshNodes', and try again");
      }
      leaving.forEach(node -> found.nodes.put(node.getDatanodeUuid(), node));
    }
    return found;
  }

  private static List<DatanodeInfo> named(DatanodeInfo[] all, String name) {
    return Arrays.stream(all).filter(node -> isNamed(node, name)).toList();
  }

  /** Returns the name with its host as an address, as the NameNode reads its exclude file. */
  private static String resolved(String name) {
    String[] parts = name.strip().split(":", 2);
    return parts[0].isEmpty()
        ? name
        : NetUtils.normalizeHostName(parts[0]) + (parts.length > 1 ? ":" + parts[1] : "");
  }

  /** A host may be given by its address, its full name, or the first part of that. */
  private static boolean isNamed(DatanodeID node, String name) {
    String wanted = name.strip().toLowerCase(Locale.ROOT).replaceAll("\\.(?=:|$)", "");
    String host = node.getHostName().toLowerCase(Locale.ROOT);
    return Stream.of(
            node.getIpAddr(), host, host.matches("[0-9.]+") ? host : host.split("\\.", 2)[0])
        .anyMatch(each -> wanted.equals(each) || wanted.equals(each + ":" + node.getXferPort()));
  }

  boolean contains(DatanodeInfo node) {
    return nodes.containsKey(node.getDatanodeUuid());
  }

  /**
   * Returns the blocks of a group that only these DataNodes hold. A copy that stays makes one safe.
   */
  List<Move> loneBlocks(LocatedGroup group) {
    return group.copies().values().stream()
        .filter(copies -> copies.stream().noneMatch(Copy::stays))
        .flatMap(copies -> copies.stream().filter(copy -> contains(copy.node())).limit(1))
        .map(copy -> new Move(group, copy.index(), copy.node(), new TreeSet<>()))
        .toList();
  }

  /** Returns those that the NameNode has given up. */
  List<String> dead() throws IOException {
    return Arrays.stream(cluster.fs().getDataNodeStats(DatanodeReportType.DEAD))
        .filter(this::contains)
        .map(DatanodeID::getXferAddr)
        .toList();
  }

  List<String> names() {
    return nodes.values().stream().map(DatanodeID::getXferAddr).sorted().toList();
  }

  /** Returns how many blocks of any kind they hold. */
  long blocks() {
    return nodes.values().stream().mapToLong(DatanodeInfo::getNumBlocks).sum();
  }

  /** Tells whether a DataNode is sending a block now. One without the plugin cannot say. */
  boolean isCopying(DatanodeInfo node, ExtendedBlock block) {
    Copying known = copying.get(node.getDatanodeUuid());
    if (known == null || cluster.ticker().nanos() - known.goodUntil > 0) {
      try {
        known =
            new Copying(
                new HashSet<>(cluster.nodes().transfers(node).blocks()),
                cluster.ticker().nanos() + FRESH_NANOS);
      } catch (IOException e) {
        known = new Copying(new HashSet<>(), cluster.ticker().nanos() + SILENT_NANOS);
      }
      copying.put(node.getDatanodeUuid(), known);
    }
    return known.blocks.contains(block.getBlockPoolId() + ":" + block.getBlockId());
  }
}
