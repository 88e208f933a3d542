package io.spoor.hdfs.balanced;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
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
    Layout layout = layout(policy);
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
      mark(fs, path, layout.mark(Layout.VERSION, Layout.OPEN));
    } catch (IOException e) {
      IOUtils.closeStream(file);
      fs.delete(path, false);
      throw e;
    }
    return new BalancedOutput(
        file, layout, length -> mark(fs, path, layout.mark(Layout.VERSION, Long.toString(length))));
  }

  private static Layout layout(ErasureCodingPolicy policy) throws IOException {
    return Layout.of(policy)
        .orElseThrow(
            () ->
                new IOException(
                    "the balanced layout needs a BRS or RS policy, not " + policy.getName()));
  }

  private static void mark(DistributedFileSystem fs, Path path, String mark) throws IOException {
    fs.setXAttr(path, Layout.ATTRIBUTE, mark.getBytes(StandardCharsets.US_ASCII));
  }

  /** Opens a balanced file, or throws an {@link IOException} that says why it is none. */
  public static FSDataInputStream open(DistributedFileSystem fs, Path path) throws IOException {
    checkName(path);
    return openCopy(fs, path);
  }

  /**
   * Opens a balanced file, or a copy of one under any name and on any file system. A copy of a file
   * of version 1 must have kept its attribute.
   */
  public static FSDataInputStream openCopy(FileSystem fs, Path path) throws IOException {
    return decode(fs, path, Optional.empty(), false);
  }

  /** The same, but it throws if the file was not written under this policy. */
  public static FSDataInputStream openCopy(FileSystem fs, Path path, ErasureCodingPolicy policy)
      throws IOException {
    return decode(fs, path, Optional.of(layout(policy)), false);
  }

  /**
   * The same, but it takes the policy on trust for a copy of a file of version 1 that has lost its
   * attribute. A wrong one then gives wrong bytes.
   */
  public static FSDataInputStream openUnproven(FileSystem fs, Path path, ErasureCodingPolicy policy)
      throws IOException {
    return decode(fs, path, Optional.of(layout(policy)), true);
  }

  private static FSDataInputStream decode(
      FileSystem fs, Path path, Optional<Layout> given, boolean trusting) throws IOException {
    FileStatus status = fs.getFileStatus(path);
    if (status.isDirectory()) {
      throw new IOException(path + " is a directory, and not a balanced file");
    }
    byte[] attribute =
        fs instanceof DistributedFileSystem ? fs.getXAttrs(path).get(Layout.ATTRIBUTE) : null;
    Optional<String> mark =
        Optional.ofNullable(attribute).map(bytes -> new String(bytes, StandardCharsets.US_ASCII));
    // Version 1 has no trailer, and an open file has none yet.
    boolean lacksTrailer =
        mark.filter(
                text -> text.startsWith(Layout.FIRST_VERSION + " ") || text.endsWith(Layout.OPEN))
            .isPresent();
    Optional<Trailer> trailer =
        lacksTrailer ? Optional.empty() : Trailer.of(fs, path, status.getLen());
    Optional<Layout> layout = trusting ? given : Optional.empty();
    if (trailer.isPresent()) {
      layout = trailer.map(Trailer::layout);
    } else if (mark.isPresent()) {
      layout = mark.flatMap(Layout::ofMark);
    }
    long length = trailer.map(Trailer::length).orElse(status.getLen());
    String version = trailer.isPresent() ? Layout.VERSION : Layout.FIRST_VERSION;
    if (mark.isPresent()
        && !mark.equals(layout.map(own -> own.mark(version, Long.toString(length))))) {
      throw new IOException(
          path + " " + mismatch(mark.get()) + "; its mark is '" + mark.get() + "'");
    }
    requireProven(path, layout, given);
    return new FSDataInputStream(
        new BalancedInput(fs.open(path), layout.orElseThrow(), length, trailer.map(Trailer::crc)));
  }

  private static void requireProven(Path path, Optional<Layout> layout, Optional<Layout> given)
      throws IOException {
    if (layout.isEmpty()) {
      throw new IOException(
          path
              + " does not tell its layout. It is not a balanced file, or it is cut short, or it is a copy of one in format version 1 that lacks the attribute "
              + Layout.ATTRIBUTE
              + ". If you are sure of its BRS or RS policy, 'spoor get --policy P --unproven' decodes the last kind");
    }
    if (given.isPresent() && !given.get().policy().equals(layout.get().policy())) {
      throw new IOException(
          path
              + " was written under "
              + layout.get().policy()
              + ", and not "
              + given.get().policy());
    }
  }

  private static String mismatch(String mark) {
    if (!mark.matches("(?s)[12] .*")) {
      return "has a layout that this version of Spoor does not know";
    }
    return mark.endsWith(Layout.OPEN)
        ? "is still being written, or its writer failed"
        : "does not have the policy and length that it was written with: undo the append, or copy it again";
  }

  private static void checkName(Path path) throws IOException {
    if (!path.getName().endsWith(SUFFIX)) {
      throw new IOException(path + " is not a balanced file: the name of one ends in " + SUFFIX);
    }
  }
}
