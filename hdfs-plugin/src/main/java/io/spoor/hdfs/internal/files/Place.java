package io.spoor.hdfs.internal.files;

import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** A file or directory on some file system. */
public record Place(FileSystem fs, Path path) {
  /** As many as Linux follows. */
  private static final int MAX_LINKS = 40;

  /**
   * Local files go without Hadoop's hidden checksum files, since an archive has its own digests.
   */
  public Place {
    fs = fs instanceof LocalFileSystem local ? local.getRaw() : fs;
    path = fs.makeQualified(path);
    if (fs instanceof RawLocalFileSystem) {
      Names.checkLocal(path.toUri().getPath());
    }
  }

  public Place child(String name) {
    // Hadoop would take what comes before a colon for a scheme.
    return new Place(fs, new Path(path, new Path(null, null, "./" + name)));
  }

  public Place parent() {
    return new Place(fs, Objects.requireNonNullElse(path.getParent(), path));
  }

  public String name() {
    return path.getName();
  }

  public Optional<java.nio.file.Path> local() {
    return fs instanceof RawLocalFileSystem local
        ? Optional.of(local.pathToFile(path).toPath())
        : Optional.empty();
  }

  /** Tells whether this is a local symbolic link. */
  public boolean isLink() {
    return local().filter(Files::isSymbolicLink).isPresent();
  }

  /**
   * Returns where a link leads, even to no file. One that leads to no directory is not followed.
   */
  Place throughLinks() throws IOException {
    if (!isLink()) {
      return this;
    }
    java.nio.file.Path at = local().orElseThrow();
    for (int hops = 0; hops < MAX_LINKS && Files.isSymbolicLink(at); hops++) {
      at = at.resolveSibling(Files.readSymbolicLink(at));
    }
    java.nio.file.Path directory = at.getParent();
    if (directory == null || Files.isSymbolicLink(at) || !Files.isDirectory(directory)) {
      return this;
    }
    return new Place(fs, new Path(directory.toRealPath().resolve(at.getFileName()).toUri()));
  }

  /** Tells whether two places are one, whatever links lead there. */
  boolean isSameAs(Place other) throws IOException {
    if (local().isEmpty() || other.local().isEmpty()) {
      return path.equals(other.path);
    }
    if (status().isPresent() && other.status().isPresent()) {
      return Files.isSameFile(local().orElseThrow(), other.local().orElseThrow());
    }
    Place one = throughLinks();
    Place two = other.throughLinks();
    return one.name().equals(two.name()) && one.parent().isSameAs(two.parent());
  }

  public boolean isDirectory() throws IOException {
    return status().filter(FileStatus::isDirectory).isPresent();
  }

  public Optional<FileStatus> status() throws IOException {
    try {
      return Optional.of(fs.getFileStatus(path));
    } catch (FileNotFoundException e) {
      return Optional.empty();
    }
  }

  /** Hadoop takes a local pipe or device for a file. */
  public boolean isRegularFile() throws IOException {
    return fs instanceof RawLocalFileSystem local
        ? local.pathToFile(path).isFile()
        : status().filter(FileStatus::isFile).isPresent();
  }

  /** Creates a new file. Hadoop would start a chmod process for each local one. */
  public OutputStream create(int limit) throws IOException {
    if (local().isEmpty()) {
      return fs.create(path, false);
    }
    if (!parent().isDirectory()) {
      throw new FileNotFoundException("no directory " + parent());
    }
    Modes.createLocal(local().orElseThrow(), limit);
    return new FileOutputStream(local().orElseThrow().toFile());
  }

  public FSDataInputStream open() throws IOException {
    return fs.open(path);
  }

  /** Returns the first bytes as text, or fewer if the file is shorter. */
  public String head(int bytes) throws IOException {
    try (InputStream in = open()) {
      return new String(in.readNBytes(bytes), StandardCharsets.ISO_8859_1);
    }
  }

  /** The same for a file that an editor may have saved, with a byte order mark or in UTF-16. */
  @SuppressWarnings("deprecation") // The commons-io of Hadoop 3.3.6 has no builder.
  public String text(int bytes) throws IOException {
    try (BOMInputStream in =
        new BOMInputStream(
            open(), ByteOrderMark.UTF_8, ByteOrderMark.UTF_16LE, ByteOrderMark.UTF_16BE)) {
      return new String(
          in.readNBytes(bytes), Objects.requireNonNullElse(in.getBOMCharsetName(), "UTF-8"));
    }
  }

  /** Returns the sorted names in this directory. */
  public List<String> names() throws IOException {
    return Arrays.stream(fs.listStatus(path))
        .map(status -> status.getPath().getName())
        .sorted()
        .toList();
  }

  /** Renames, in one step where the file system can. */
  public void moveTo(Place target, boolean replace) throws IOException {
    if (fs instanceof DistributedFileSystem hdfs) {
      hdfs.rename(path, target.path, replace ? Options.Rename.OVERWRITE : Options.Rename.NONE);
    } else if (!replace && target.status().isPresent()) {
      throw new IOException(target + " exists");
    } else if (local().isPresent()) {
      Files.move(local().get(), target.local().orElseThrow(), StandardCopyOption.ATOMIC_MOVE);
    } else {
      fs.delete(target.path, false);
      if (!fs.rename(path, target.path)) {
        throw new IOException("cannot rename " + this + " to " + target);
      }
    }
  }

  /** Throws unless a file can be written here. */
  void checkFree(boolean replace) throws IOException {
    if (isDirectory()) {
      throw new IOException(this + " exists, and is a directory: give another name");
    }
    if (status().isPresent() && !(replace && isRegularFile())) {
      throw new IOException(this + " exists; a file is replaced with --force");
    }
    if (throughLinks().isLink()) {
      throw new IOException(this + " is a link that leads nowhere: mend it, or give another name");
    }
  }

  @Override
  public String toString() {
    return fs instanceof RawLocalFileSystem ? path.toUri().getPath() : path.toString();
  }
}
