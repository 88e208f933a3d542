package io.spoor.hdfs.internal.walk;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.protocol.SnapshotDiffReport.DiffReportEntry;
import org.apache.hadoop.hdfs.protocol.SnapshotDiffReport.DiffType;

/** Turns what a user typed into places to walk: in order, and none inside another. */
public final class Roots {
  private Roots() {}

  /** A name is a glob only if nothing has that very name. */
  public static List<String> of(FileSystem fs, List<Path> given) throws IOException {
    List<String> roots = new ArrayList<>();
    for (Path path : given) {

      FileStatus[] found =
          fs.exists(path) ? new FileStatus[] {fs.getFileStatus(path)} : fs.globStatus(path);
      if (found == null || found.length == 0) {
        throw new FileNotFoundException(path + " does not exist");
      }
      Arrays.stream(found).forEach(status -> roots.add(status.getPath().toUri().getPath()));
    }
    return outermost(roots);
  }

  private static List<String> outermost(List<String> paths) {
    List<String> kept = new ArrayList<>();
    for (String path : paths.stream().sorted(NamespaceWalker.ORDER).toList()) {
      if (kept.isEmpty() || !NamespaceWalker.contains(kept.get(kept.size() - 1), path)) {
        kept.add(path);
      }
    }
    return kept;
  }

  /** Returns what has been deleted under the roots, each in the last snapshot that has it. */
  public static List<String> inSnapshotsOnly(
      DistributedFileSystem fs, List<String> snapshottable, List<String> roots) throws IOException {
    List<String> found = new ArrayList<>();
    for (String directory : snapshottable) {
      if (roots.stream().noneMatch(root -> overlap(root, directory))) {
        continue;
      }
      String snapshots = NamespaceWalker.child(directory, HdfsConstants.DOT_SNAPSHOT_DIR);
      List<String> names =
          Arrays.stream(fs.listStatus(new Path(snapshots)))
              .sorted(Comparator.comparingLong(FileStatus::getModificationTime))
              .map(status -> status.getPath().getName())
              .toList();
      for (int i = 0; i < names.size(); i++) {
        String next = i + 1 < names.size() ? names.get(i + 1) : "";
        for (DiffReportEntry change :
            fs.getSnapshotDiffReport(new Path(directory), names.get(i), next).getDiffList()) {
          String gone =
              NamespaceWalker.child(directory, DFSUtilClient.bytes2String(change.getSourcePath()));
          for (String root : change.getType() == DiffType.DELETE ? roots : List.<String>of()) {
            if (overlap(root, gone)) {
              String inner = gone.length() > root.length() ? gone : root;
              String relative = inner.substring(NamespaceWalker.child(directory, "").length());
              found.add(snapshots + "/" + names.get(i) + "/" + relative);
            }
          }
        }
      }
    }
    return outermost(found);
  }

  private static boolean overlap(String one, String other) {
    return NamespaceWalker.contains(one, other) || NamespaceWalker.contains(other, one);
  }
}
