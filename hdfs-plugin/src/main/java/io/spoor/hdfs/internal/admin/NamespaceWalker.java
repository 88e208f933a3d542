package io.spoor.hdfs.internal.admin;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.DirectoryListing;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.SnapshottableDirectoryStatus;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.jspecify.annotations.Nullable;

/**
 * Lists files with their blocks, in the order of their names, a page at a time. Listing changes no
 * access time.
 */
final class NamespaceWalker {
  private final DFSClient client;
  private final DataTransferThrottler calls;
  private final Set<String> snapshottable = new HashSet<>();

  interface Visitor {
    /** The time of the listing is by {@link System#nanoTime}. */
    void file(String path, HdfsLocatedFileStatus status, long listed) throws IOException;
  }

  NamespaceWalker(DFSClient client, int callsPerSecond) throws IOException {
    this.client = client;
    calls = new DataTransferThrottler(callsPerSecond);
    SnapshottableDirectoryStatus[] directories = client.getSnapshottableDirListing();
    if (directories != null) {
      Arrays.stream(directories)
          .forEach(each -> snapshottable.add(each.getFullPath().toUri().getPath()));
    }
  }

  /** Visits all that is under a directory, and then what its snapshots hold. */
  void walk(String directory, Visitor visitor) throws IOException {
    String prefix = directory.endsWith("/") ? directory : directory + "/";
    byte[] after = HdfsFileStatus.EMPTY_NAME;
    for (DirectoryListing page = list(directory, after);
        page != null;
        page = page.hasMore() ? list(directory, page.getLastName()) : null) {
      long listed = System.nanoTime();
      for (HdfsFileStatus entry : page.getPartialListing()) {
        if (entry.isDirectory() && entry.getLocalNameInBytes().length > 0) {
          walk(prefix + entry.getLocalName(), visitor);
        } else if (entry.isFile() && entry instanceof HdfsLocatedFileStatus file) {
          visitor.file(entry.getFullName(directory), file, listed);
        }
      }
    }
    if (snapshottable.contains(directory)) {
      walk(prefix + HdfsConstants.DOT_SNAPSHOT_DIR, visitor);
    }
  }

  private @Nullable DirectoryListing list(String directory, byte[] after) throws IOException {
    calls.throttle(1);
    try {
      return client.listPaths(directory, after, true);
    } catch (FileNotFoundException e) {
      return null;
    }
  }

  /** Returns a file as it is now, unless it has gone. */
  Optional<HdfsLocatedFileStatus> locate(String path) throws IOException {
    calls.throttle(1);
    try {
      return Optional.ofNullable(client.getLocatedFileInfo(path, false))
          .filter(HdfsLocatedFileStatus::isFile);
    } catch (FileNotFoundException e) {
      return Optional.empty();
    }
  }
}
