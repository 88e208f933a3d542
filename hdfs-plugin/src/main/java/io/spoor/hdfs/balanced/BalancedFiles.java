package io.spoor.hdfs.balanced;

import io.spoor.codec.CodeFamily;
import io.spoor.policy.EcPolicy;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.io.IOUtils;

/**
 * Writes and reads files in the balanced layout. HDFS stores and heals them like any other, but
 * their bytes are coded: only {@link #open} gives the original back. So that nobody is misled, such
 * a file's name ends in {@link #SUFFIX}, and it carries the attribute {@code user.spoor.balanced}.
 */
public final class BalancedFiles {
  /** The end of every balanced file's name. */
  public static final String SUFFIX = ".balanced";

  private BalancedFiles() {}

  /**
   * Creates a new file under its directory's policy, which must be of {@code brs} or {@code rs}.
   */
  public static OutputStream create(DistributedFileSystem fs, Path path) throws IOException {
    checkName(path);
    Path parent = fs.makeQualified(path).getParent();
    while (!fs.exists(parent)) {
      parent = parent.getParent();
    }
    ErasureCodingPolicy policy = fs.getErasureCodingPolicy(parent);
    if (policy == null) {
      throw new IOException(
          parent + " has no erasure-coding policy: set a BRS or RS one with 'hdfs ec -setPolicy'");
    }
    return create(fs, path, policy);
  }

  /**
   * Creates a new file under an enabled policy. It can be read once the stream is closed; until
   * then a stripe is held in memory, which {@code flush} does not write.
   */
  public static OutputStream create(DistributedFileSystem fs, Path path, ErasureCodingPolicy policy)
      throws IOException {
    checkName(path);
    Layout layout =
        Layout.of(policy)
            .orElseThrow(
                () ->
                    new IOException(
                        "the balanced layout needs a BRS or RS policy, not " + policy.getName()));
    // Stripes line up across block groups only if a block is a whole number of cells.
    long cells = (fs.getDefaultBlockSize(path) + layout.cellSize() - 1) / layout.cellSize();
    FSDataOutputStream file =
        fs.createFile(path)
            .overwrite(false)
            .recursive()
            .blockSize(cells * layout.cellSize())
            .ecPolicyName(policy.getName())
            .build();
    try {
      if (fs.getFileStatus(path).isEncrypted()) {
        throw new IOException(
            path
                + " is in an encryption zone, where the stored blocks would be no balanced codeword");
      }
      mark(fs, path, layout.mark(Layout.OPEN));
    } catch (IOException e) {
      IOUtils.closeStream(file);
      fs.delete(path, false);
      throw e;
    }
    return new BalancedOutput(
        file, layout, length -> mark(fs, path, layout.mark(Long.toString(length))));
  }

  private static void mark(DistributedFileSystem fs, Path path, String mark) throws IOException {
    fs.setXAttr(path, Layout.ATTRIBUTE, mark.getBytes(StandardCharsets.US_ASCII));
  }

  /** Opens a balanced file, or throws an {@link IOException} that says why it is none. */
  public static FSDataInputStream open(DistributedFileSystem fs, Path path) throws IOException {
    checkName(path);
    HdfsFileStatus status = (HdfsFileStatus) fs.getFileStatus(path);
    byte[] attribute = fs.getXAttrs(path).get(Layout.ATTRIBUTE);
    if (attribute == null || status.isDirectory()) {
      throw new IOException(
          path
              + " is not a balanced file: it lacks the attribute "
              + Layout.ATTRIBUTE
              + ", which a copy keeps only with -px; 'spoor get --policy' reads such a copy");
    }
    String mark = new String(attribute, StandardCharsets.US_ASCII);
    Optional<Layout> layout = Layout.of(status.getErasureCodingPolicy());
    if (layout.isEmpty() || !mark.equals(layout.get().mark(Long.toString(status.getLen())))) {
      throw new IOException(path + " " + mismatch(mark) + "; its mark is '" + mark + "'");
    }
    return new FSDataInputStream(new BalancedInput(fs.open(path), layout.get(), status.getLen()));
  }

  /**
   * Opens a copy of a balanced file on any file system, given the policy that it was written under.
   * Unless the copy has kept its attribute, nothing can tell a wrong policy, which gives wrong
   * bytes.
   */
  public static FSDataInputStream openCopy(FileSystem fs, Path path, EcPolicy policy)
      throws IOException {
    if (policy.family() == CodeFamily.RS_LEGACY) {
      throw new IOException("the balanced layout needs a BRS or RS policy, not " + policy);
    }
    Layout layout = new Layout(policy);
    long length = fs.getFileStatus(path).getLen();
    byte[] attribute =
        fs instanceof DistributedFileSystem ? fs.getXAttrs(path).get(Layout.ATTRIBUTE) : null;
    String wanted = layout.mark(Long.toString(length));
    String mark = attribute == null ? wanted : new String(attribute, StandardCharsets.US_ASCII);
    if (!mark.equals(wanted)) {
      throw new IOException(
          path + " was not written whole under " + policy + ": its mark is '" + mark + "'");
    }
    return new FSDataInputStream(new BalancedInput(fs.open(path), layout, length));
  }

  private static String mismatch(String mark) {
    if (!mark.startsWith(Layout.VERSION + " ")) {
      return "has a layout that this version of Spoor does not know";
    }
    return mark.endsWith(Layout.OPEN)
        ? "is still being written, or its writer failed"
        : "does not have the policy and length that it was written with: copy it to a directory with that policy, or undo the append";
  }

  private static void checkName(Path path) throws IOException {
    if (!path.getName().endsWith(SUFFIX)) {
      throw new IOException(path + " is not a balanced file: the name of one ends in " + SUFFIX);
    }
  }
}
