package io.spoor.hdfs.internal.files;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.io.IOUtils;

/** Gives a file in HDFS other bytes, and keeps all else that it has. */
public record Replacement(DistributedFileSystem fs, Place file) {
  /**
   * Starts the new file beside the old one. It has the old one's owners and rights before it has a
   * byte.
   */
  public AtomicFileWriter start() throws IOException {
    HdfsFileStatus old = (HdfsFileStatus) fs.getFileStatus(file.path());
    AtomicFileWriter out =
        new AtomicFileWriter(file, "", Modes.OWNER, partial -> create(partial.path(), old));
    try {
      FileStatus now = fs.getFileStatus(out.partial().path());
      if (!now.getOwner().equals(old.getOwner()) || !now.getGroup().equals(old.getGroup())) {
        throw new IOException(
            "%s belongs to %s:%s, which this user cannot keep: run this as the superuser"
                .formatted(file, old.getOwner(), old.getGroup()));
      }
      return out;
    } catch (IOException e) {
      out.close();
      throw e;
    }
  }

  private OutputStream create(Path partial, HdfsFileStatus old) throws IOException {
    DistributedFileSystem.HdfsDataOutputStreamBuilder builder =
        fs.createFile(partial)
            .overwrite(false)
            .permission(new FsPermission((short) Modes.OWNER))
            .blockSize(old.getBlockSize());
    if (old.isErasureCoded()) {
      builder.ecPolicyName(old.getErasureCodingPolicy().getName());
    } else {
      builder.replicate().replication(old.getReplication());
    }
    OutputStream out = builder.build();
    try {
      for (Map.Entry<String, byte[]> attribute : fs.getXAttrs(file.path()).entrySet()) {
        fs.setXAttr(partial, attribute.getKey(), attribute.getValue());
      }
      if (old.getStoragePolicy()
          != ((HdfsFileStatus) fs.getFileStatus(partial)).getStoragePolicy()) {
        fs.setStoragePolicy(partial, fs.getStoragePolicy(file.path()).getName());
      }
      return out;
    } catch (IOException e) {
      IOUtils.closeStream(out);
      fs.delete(partial, false);
      throw e;
    }
  }
}
