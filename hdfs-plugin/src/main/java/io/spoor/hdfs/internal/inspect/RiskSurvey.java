package io.spoor.hdfs.internal.inspect;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.NamespaceWalker;
import io.spoor.hdfs.internal.cluster.NodeNames;
import io.spoor.hdfs.internal.cluster.Roots;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.security.AccessControlException;

/**
 * Walks the namespace for {@link Risk}. A listing with locations reads no data, and leaves access
 * times alone.
 */
public final class RiskSurvey {
  private static final int MAX_DENIED = 100;

  private RiskSurvey() {}

  /** Surveys some paths, as they are, or as they would be without some DataNodes or racks. */
  public static Risk survey(
      ClusterClient cluster, List<Path> paths, List<String> ifLost, Consumer<String> progress)
      throws IOException {
    DistributedFileSystem fs = cluster.fs();
    List<String> roots = Roots.of(fs, paths);
    if (!ifLost.isEmpty()) {
      cluster.requireSuperuser("risk --if-lost");
    }
    List<DatanodeInfo> live =
        cluster.isSuperuser() ? List.of(fs.getDataNodeStats(DatanodeReportType.LIVE)) : List.of();
    Set<DatanodeInfo> supposed = new HashSet<>();
    DatanodeInfo[] all =
        ifLost.isEmpty() ? new DatanodeInfo[0] : fs.getDataNodeStats(DatanodeReportType.ALL);
    for (String name : ifLost) {
      supposed.addAll(NodeNames.find(all, name));
    }
    List<DatanodeInfo> silent = cluster.stale(live);
    Set<String> lost =
        Stream.concat(supposed.stream(), silent.stream())
            .map(DatanodeInfo::getDatanodeUuid)
            .collect(Collectors.toSet());
    RiskTally tally = new RiskTally(node -> lost.contains(node.getDatanodeUuid()));
    List<String> denied = new ArrayList<>();
    NamespaceWalker.Visitor visitor =
        new NamespaceWalker.Visitor() {
          private long files;

          @Override
          public void file(String path, HdfsFileStatus status, long listed) {
            tally.add(path, (HdfsLocatedFileStatus) status);
            progress.accept(++files + " files; now " + path);
          }

          @Override
          public void denied(String directory, AccessControlException e) {
            if (denied.size() < MAX_DENIED) {
              denied.add(directory);
            }
          }
        };
    NamespaceWalker walker =
        new NamespaceWalker(fs.getClient(), cluster.ticker(), Integer.MAX_VALUE, true);
    for (String root : roots) {
      walker.walk(root, visitor);
    }
    for (String root : Roots.inSnapshotsOnly(fs, walker.snapshottable(), roots)) {
      walker.walk(root, visitor);
    }
    return tally.result(live, names(supposed), names(silent), denied);
  }

  private static List<String> names(Collection<DatanodeInfo> nodes) {
    return nodes.stream().map(DatanodeInfo::getXferAddr).sorted().toList();
  }
}
