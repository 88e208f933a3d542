package io.spoor.hdfs.internal.cluster;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.net.NetUtils;

/** Finds DataNodes by the names that operators give them. */
public final class NodeNames {
  private NodeNames() {}

  /** Returns those that a HOST, HOST:PORT or /RACK stands for, or throws if there is none. */
  public static List<DatanodeInfo> find(DatanodeInfo[] all, String name) throws IOException {
    if (name.startsWith("/")) {
      String rack = name.replaceAll("/+$", "") + "/";
      List<DatanodeInfo> inRack =
          Arrays.stream(all)
              .filter(node -> (node.getNetworkLocation() + "/").startsWith(rack))
              .toList();
      if (inRack.isEmpty()) {
        throw new IOException(
            "no rack is called " + name + ": 'hdfs dfsadmin -printTopology' lists them");
      }
      return inRack;
    }
    List<DatanodeInfo> named = named(all, name);
    if (named.isEmpty()) {
      named = named(all, resolved(name));
    }
    if (named.isEmpty()) {
      throw new IOException(
          "no DataNode is called " + name + ": 'hdfs dfsadmin -report' lists them");
    }
    return named;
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
}
