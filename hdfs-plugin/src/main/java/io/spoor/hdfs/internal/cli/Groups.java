package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.policy.EcPolicy;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.security.AccessControlException;

/** Walks the Reed-Solomon block groups under a path. The NameNode checks the right to read each. */
final class Groups {
  /** How much of a file is located at a time: few enough groups that their tokens stay fresh. */
  private static final long WINDOW = 16L << 30;

  private Groups() {}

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

  interface Visitor {
    void visit(Group group) throws IOException;

    /** Hears of a file or directory that could not be looked into. */
    void skip(String path, String why);
  }

  static void walk(DistributedFileSystem fs, Path root, Visitor visitor) throws IOException {
    visit(fs, fs.getFileStatus(root), visitor);
  }

  private static void visit(DistributedFileSystem fs, FileStatus status, Visitor visitor)
      throws IOException {
    String path = status.getPath().toUri().getPath();
    try {
      if (status.isDirectory()) {
        for (RemoteIterator<FileStatus> children = fs.listStatusIterator(status.getPath());
            children.hasNext(); ) {
          visit(fs, children.next(), visitor);
        }
      } else if (status.isErasureCoded()) {
        Optional<EcPolicy> policy = Policies.of(((HdfsFileStatus) status).getErasureCodingPolicy());
        if (policy.isPresent()) {
          visitFile(fs, path, status.getLen(), policy.get(), visitor);
        }
      }
    } catch (AccessControlException e) {
      visitor.skip(path, "permission denied");
    } catch (FileNotFoundException e) {
      visitor.skip(path, "deleted meanwhile");
    }
  }

  private static void visitFile(
      DistributedFileSystem fs, String path, long length, EcPolicy policy, Visitor visitor)
      throws IOException {
    for (long offset = 0; offset < length; ) {
      LocatedBlocks window = fs.getClient().getLocatedBlocks(path, offset, WINDOW);
      long start = offset;
      for (LocatedBlock block : window.getLocatedBlocks()) {
        if (!window.isLastBlockComplete()
            && block.getBlock().equals(window.getLastLocatedBlock().getBlock())) {
          visitor.skip(path, "its last block group is still being written");
          return;
        }
        visitor.visit(group(path, policy, (LocatedStripedBlock) block));
        offset = block.getStartOffset() + block.getBlockSize();
      }
      if (offset == start) {
        return;
      }
    }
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
