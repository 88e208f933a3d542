package io.spoor.hdfs.internal.risk;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.NodeNames;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.hdfs.internal.walk.Area;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import io.spoor.hdfs.internal.walk.Roots;
import io.spoor.hdfs.internal.walk.Walk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.util.functional.FunctionRaisingIOE;

/**
 * Walks the namespace for {@link Risk}. A listing with locations reads no data, and leaves access
 * times alone.
 */
public final class RiskSurvey {
  private final Progress progress;

  private final Set<DatanodeInfo> supposed = new HashSet<>();

  private final List<String> denied = new ArrayList<>();
  private final List<String> unseen = new ArrayList<>();
  private final List<Area> areas;

  private long files;

  /**
   * Prepares to survey some areas, as they are, or as they would be without some DataNodes or
   * racks.
   */
  public RiskSurvey(List<Area> areas, List<String> ifLost, Progress progress) throws IOException {
    this.areas = new ArrayList<>(areas);
    this.progress = progress;
    List<DatanodeInfo> all = new ArrayList<>();
    for (Area area : ifLost.isEmpty() ? List.<Area>of() : areas) {
      area.cluster().requireSuperuser("risk --if-lost");
      all.addAll(List.of(area.cluster().fs().getDataNodeStats(DatanodeReportType.ALL)));
    }
    for (String name : ifLost) {
      supposed.addAll(NodeNames.find(all.toArray(new DatanodeInfo[0]), name));
    }
  }

  /**
   * Adds every name service that the supposed DataNodes serve. One that cannot be found among the
   * candidates is reported as unseen.
   */
  public void widen(List<Path> candidates, FunctionRaisingIOE<Path, Area> open) {
    Set<String> pools = new TreeSet<>();
    boolean allTold = true;
    for (ClusterClient.Answer<NodeReport> answer :
        areas.get(0).cluster().askEach(List.copyOf(supposed), NodeClient::describe)) {
      List<String> own = answer.value().map(NodeReport::pools).orElse(List.of());
      pools.addAll(own);
      allTold &= !own.isEmpty();
    }
    Set<String> covered =
        areas.stream().map(area -> area.cluster().id()).collect(Collectors.toSet());
    for (Path root : candidates) {
      if (allTold && covered.containsAll(pools)) {
        break;
      }
      try {
        Area other = open.apply(root);
        if (Arrays.stream(other.cluster().fs().getDataNodeStats(DatanodeReportType.ALL))
                .anyMatch(supposed::contains)
            && covered.add(other.cluster().id())) {
          areas.add(other);
        }
      } catch (IOException | IllegalArgumentException e) {
        unseen.add(root + ": " + Failures.describe(e));
      }
    }
    pools.removeAll(covered);
    for (String pool : pools) {
      unseen.add(
          "block pool %s: these DataNodes serve it, but no name service in dfs.nameservices has it"
              .formatted(pool));
    }
  }

  public Risk run(List<String> unseenMounts) throws IOException {
    Set<DatanodeInfo> live = new LinkedHashSet<>();
    Set<DatanodeInfo> silent = new HashSet<>();
    for (Area area : areas) {
      if (area.cluster().isSuperuser()) {
        List<DatanodeInfo> own =
            List.of(area.cluster().fs().getDataNodeStats(DatanodeReportType.LIVE));
        live.addAll(own);
        silent.addAll(area.cluster().stale(own));
      }
    }
    Set<String> lost =
        Stream.concat(supposed.stream(), silent.stream())
            .map(DatanodeInfo::getDatanodeUuid)
            .collect(Collectors.toSet());
    long inService =
        live.stream().filter(node -> node.isInService() && !silent.contains(node)).count();
    RiskTally tally =
        new RiskTally(
            node -> lost.contains(node.getDatanodeUuid()),
            live.isEmpty() || !supposed.isEmpty() ? Long.MAX_VALUE : inService);
    for (Area area : areas) {
      walk(area, tally);
    }
    unseen.addAll(unseenMounts);
    return tally.result(List.copyOf(live), names(supposed), names(silent), denied, unseen);
  }

  private void walk(Area area, RiskTally tally) throws IOException {
    DistributedFileSystem fs = area.cluster().fs();
    Walk walk = area.walk();
    NamespaceWalker.Visitor visitor =
        new NamespaceWalker.Visitor() {
          @Override
          public void file(String path, HdfsFileStatus status) {
            tally.add(
                walk.shown().apply(path),
                (HdfsLocatedFileStatus) status,
                group -> BlockOwner.corruptCopies(fs, group.located().getBlock().getBlockName()));
            progress.show(++files + " files; now " + path);
          }

          @Override
          public boolean enters(String path) {
            return !walk.excludes(path);
          }

          @Override
          public void denied(String directory, AccessControlException e) {
            denied.add(walk.shown().apply(directory));
          }
        };
    NamespaceWalker walker =
        new NamespaceWalker(fs.getClient(), area.cluster().ticker(), walk.callsPerSecond(), true);
    List<String> roots = Roots.of(fs, area.paths());
    for (String root : roots) {
      walker.walk(root, visitor);
    }
    for (String root : Roots.inSnapshotsOnly(fs, walker.snapshottable(), roots)) {
      walker.walk(root, visitor);
    }
  }

  private static List<String> names(Collection<DatanodeInfo> nodes) {
    return nodes.stream().map(DatanodeInfo::getXferAddr).sorted().toList();
  }
}
