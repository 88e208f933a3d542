package io.spoor.hdfs.internal.walk;

import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.config.Ticker;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.protocol.DirectoryListing;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.SnapshottableDirectoryStatus;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.apache.hadoop.security.AccessControlException;
import org.jspecify.annotations.Nullable;

/** Lists files in the order of their names, a page at a time. That changes no access time. */
public final class NamespaceWalker {
  /** The order of a walk: name by name, as the NameNode sorts a directory. */
  public static final Comparator<String> ORDER =
      (one, other) -> {
        byte[][] left = DFSUtil.getPathComponents(one);
        byte[][] right = DFSUtil.getPathComponents(other);
        return IntStream.range(1, Math.min(left.length, right.length))
            .map(i -> DFSUtilClient.compareBytes(left[i], right[i]))
            .filter(difference -> difference != 0)
            .findFirst()
            .orElse(left.length - right.length);
      };

  private final DFSClient client;
  private final DataTransferThrottler calls;
  private final boolean located;
  private final Ticker ticker;

  /** Hears of what a walk comes upon. */
  public interface Visitor {

    void file(String path, HdfsFileStatus status) throws IOException;

    default boolean enters(String path) {
      return true;
    }

    default void denied(String directory, AccessControlException e) throws IOException {
      throw e;
    }
  }

  /** If it locates, each file's status is a {@link HdfsLocatedFileStatus}, without tokens. */
  public NamespaceWalker(DFSClient client, Ticker ticker, long callsPerSecond, boolean located) {
    this.ticker = ticker;
    this.client = client;
    this.located = located;
    calls = new DataTransferThrottler(callsPerSecond);
  }

  public static boolean contains(String directory, String path) {
    return path.equals(directory) || path.startsWith(child(directory, ""));
  }

  static String child(String directory, String name) {
    return directory.endsWith("/") ? directory + name : directory + "/" + name;
  }

  /** Returns the directories that can have snapshots, as far as the user owns them. */
  public List<String> snapshottable() throws IOException {
    SnapshottableDirectoryStatus[] all =
        Outages.outlast(ticker, client::getSnapshottableDirListing);
    return all == null
        ? List.of()
        : Arrays.stream(all).map(each -> each.getFullPath().toUri().getPath()).toList();
  }

  public void walk(String root, Visitor visitor) throws IOException {
    DirectoryListing page =
        visitor.enters(root) ? list(root, HdfsFileStatus.EMPTY_NAME, visitor) : null;
    while (page != null) {

      for (HdfsFileStatus entry : page.getPartialListing()) {
        String path = entry.getFullName(root);
        if (entry.isDirectory()) {
          walk(path, visitor);
        } else if (entry.isFile() && visitor.enters(path)) {
          visitor.file(path, entry);
        }
      }
      page = page.hasMore() ? list(root, page.getLastName(), visitor) : null;
    }
  }

  private @Nullable DirectoryListing list(String directory, byte[] after, Visitor visitor)
      throws IOException {
    calls.throttle(1);
    try {
      return Outages.outlast(ticker, () -> client.listPaths(directory, after, located));
    } catch (FileNotFoundException e) {
      return null;
    } catch (AccessControlException e) {
      visitor.denied(directory, e);
      return null;
    }
  }

  /** Returns a file as it is now, unless it has gone. */
  public Optional<HdfsLocatedFileStatus> locate(String path, boolean tokens) throws IOException {
    calls.throttle(1);
    try {
      return Outages.outlast(
              ticker, () -> Optional.ofNullable(client.getLocatedFileInfo(path, tokens)))
          .filter(HdfsLocatedFileStatus::isFile);
    } catch (FileNotFoundException e) {
      return Optional.empty();
    }
  }
}
