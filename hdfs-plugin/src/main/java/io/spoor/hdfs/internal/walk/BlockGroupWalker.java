package io.spoor.hdfs.internal.walk;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.config.Ticker;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.security.AccessControlException;

/** Walks the block groups that the user may read, with their tokens. */
public final class BlockGroupWalker {
  /** How long the locations and tokens of a file are used before they are fetched again. */
  private static final long FRESH_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final DFSClient client;
  private final NamespaceWalker names;
  private final Ticker ticker;
  private final Walk walk;

  /** Hears of each group, and of each file that is passed over. */
  public interface Visitor {
    void group(LocatedGroup group) throws IOException;

    void leftOut(String path, long length, LeftOut why) throws IOException;

    /** Hears more of a file that is left out as replicated. */
    default void replicated(HdfsFileStatus file) {}

    default boolean enters(String path) {
      return true;
    }
  }

  public BlockGroupWalker(ClusterClient cluster, Walk walk) {
    ticker = cluster.ticker();
    client = cluster.fs().getClient();
    this.walk = walk;
    names = new NamespaceWalker(client, ticker, walk.callsPerSecond(), false);
  }

  public List<String> snapshottable() throws IOException {
    return names.snapshottable();
  }

  /** Visits the files under a path that were last changed at some time or later. */
  public void walk(String root, long sinceMillis, Visitor visitor) throws IOException {
    names.walk(
        root,
        new NamespaceWalker.Visitor() {
          @Override
          public void file(String path, HdfsFileStatus status) throws IOException {
            if (!status.isErasureCoded()) {
              visitor.replicated(status);
            }
            if (!status.isErasureCoded() || status.getModificationTime() < sinceMillis) {
              visitor.leftOut(
                  path,
                  status.getLen(),
                  status.isErasureCoded() ? LeftOut.OLDER : LeftOut.REPLICATED);
              return;
            }
            Optional<LeftOut> why = visit(path, visitor);
            if (why.isPresent()) {
              visitor.leftOut(path, 0, why.get());
            }
          }

          @Override
          public boolean enters(String path) {
            return !walk.excludes(path) && visitor.enters(path);
          }

          @Override
          public void denied(String directory, AccessControlException e) throws IOException {
            visitor.leftOut(directory, 0, LeftOut.DENIED);
          }
        });
  }

  /**
   * Asking for a status with locations, unlike opening the file, leaves its access time alone. The
   * policy comes from the same answer, since the path may name another file by now.
   */
  private Optional<LeftOut> visit(String path, Visitor visitor) throws IOException {
    try {
      // That call does not check the right to read.
      Outages.outlast(
          ticker,
          () -> {
            client.checkAccess(path, FsAction.READ);
            return true;
          });
    } catch (AccessControlException | FileNotFoundException e) {
      return Optional.of(e instanceof AccessControlException ? LeftOut.DENIED : LeftOut.DELETED);
    }
    Optional<HdfsLocatedFileStatus> found = locate(path);
    long fetched = ticker.nanos();
    for (int number = 0; found.isPresent(); number++) {
      HdfsLocatedFileStatus file = found.get();
      LocatedBlocks blocks = file.getLocatedBlocks();
      boolean open = blocks.isUnderConstruction();
      if (!file.isErasureCoded()) {
        return Optional.of(LeftOut.REPLICATED);
      }
      if (number >= blocks.locatedBlockCount()) {
        return open
            ? Optional.of(LeftOut.OPEN)
            : Optional.of(LeftOut.EMPTY).filter(empty -> blocks.locatedBlockCount() == 0);
      }
      if (!blocks.isLastBlockComplete()
          && blocks.get(number).getBlock().equals(blocks.getLastLocatedBlock().getBlock())) {
        return Optional.of(LeftOut.OPEN);
      }
      visitor.group(LocatedGroup.of(path, file, number));
      if (ticker.nanos() - fetched > FRESH_NANOS && number + 1 < blocks.locatedBlockCount()) {
        found = locate(path).filter(again -> again.getFileId() == file.getFileId());
        fetched = ticker.nanos();
      }
    }
    return Optional.of(LeftOut.DELETED);
  }

  /** Returns a file as it is now, with fresh tokens, unless it has gone. */
  public Optional<HdfsLocatedFileStatus> locate(String path) throws IOException {
    return names.locate(path, true);
  }

  /** The same for a group. */
  public Optional<LocatedGroup> again(LocatedGroup old) throws IOException {
    return locate(old.file()).flatMap(file -> LocatedGroup.withId(old.file(), file, old.id()));
  }
}
