package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.policy.EcPolicy;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.security.AccessControlException;

/** Walks the Reed-Solomon block groups under a path. The NameNode checks the right to read each. */
final class BlockGroupWalker {
  /** How long the locations and tokens of a file are used before they are fetched again. */
  private static final long FRESH_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final DistributedFileSystem fs;
  private final Consumer<Group> visitor;
  private final BiConsumer<String, String> skipped;

  /**
   * One block group.
   *
   * @param blocks the blocks that have a live replica, by index; their ports are not yet known
   */
  record Group(
      String file, EcPolicy policy, LocatedStripedBlock located, Map<Integer, Source> blocks) {
    long length(int index) {
      return policy.blockLength(located.getBlockSize(), index);
    }
  }

  /** The last function hears of each path that could not be looked into, and why. */
  BlockGroupWalker(
      DistributedFileSystem fs, Consumer<Group> visitor, BiConsumer<String, String> skipped) {
    this.fs = fs;
    this.visitor = visitor;
    this.skipped = skipped;
  }

  void walk(Path root) throws IOException {
    visit(fs.getFileStatus(root));
  }

  private void visit(FileStatus status) throws IOException {
    String path = status.getPath().toUri().getPath();
    try {
      if (status.isDirectory()) {
        for (RemoteIterator<FileStatus> children = fs.listStatusIterator(status.getPath());
            children.hasNext(); ) {
          visit(children.next());
        }
      } else if (status.isErasureCoded()) {
        visitFile(path);
      }
    } catch (AccessControlException e) {
      skipped.accept(path, "permission denied");
    } catch (FileNotFoundException e) {
      skipped.accept(path, "deleted meanwhile");
    }
  }

  /**
   * Asking for a status with locations, unlike opening the file, leaves its access time alone. The
   * policy comes from the same answer, since the path may name another file by now.
   */
  private void visitFile(String path) throws IOException {
    // That call does not check the right to read.
    fs.getClient().checkAccess(path, FsAction.READ);
    HdfsLocatedFileStatus file = locate(path);
    long fetched = System.nanoTime();
    Optional<EcPolicy> policy =
        Optional.ofNullable(file.getErasureCodingPolicy()).flatMap(Policies::of);
    if (policy.isEmpty() || !file.isFile()) {
      return;
    }
    for (int i = 0; i < file.getLocatedBlocks().locatedBlockCount(); i++) {
      LocatedBlocks blocks = file.getLocatedBlocks();
      LocatedBlock block = blocks.get(i);
      if (!blocks.isLastBlockComplete()
          && block.getBlock().equals(blocks.getLastLocatedBlock().getBlock())) {
        skipped.accept(path, "its last block group is still being written");
        return;
      }
      visitor.accept(group(path, policy.get(), (LocatedStripedBlock) block));
      if (System.nanoTime() - fetched > FRESH_NANOS && i + 1 < blocks.locatedBlockCount()) {
        long id = file.getFileId();
        file = locate(path);
        fetched = System.nanoTime();
        if (file.getFileId() != id) {
          throw new FileNotFoundException(path);
        }
      }
    }
  }

  private HdfsLocatedFileStatus locate(String path) throws IOException {
    HdfsLocatedFileStatus file = fs.getClient().getLocatedFileInfo(path, true);
    if (file == null) {
      throw new FileNotFoundException(path);
    }
    return file;
  }

  private static Group group(String path, EcPolicy policy, LocatedStripedBlock located) {
    Map<Integer, Source> blocks = new TreeMap<>();
    for (LocatedBlock block :
        StripedBlockUtil.parseStripedBlockGroup(
            located, policy.cellSize(), policy.data(), policy.parity())) {
      if (block != null && block.getBlockSize() > 0) {
        Source source =
            new Source(block.getBlock(), block.getBlockToken(), block.getLocations()[0], 0);
        blocks.put(source.index(), source);
      }
    }
    return new Group(path, policy, located, blocks);
  }
}
