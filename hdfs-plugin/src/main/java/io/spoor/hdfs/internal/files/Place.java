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
import java.util.Optional;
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
  /**
   * Local files go without Hadoop's hidden checksum files, since an archive has its own digests.
   */
  public Place {
    fs = fs instanceof LocalFileSystem local ? local.getRaw() : fs;
    path = fs.makeQualified(path);
  }

  /** Returns a place in this directory. */
  public Place child(String name) {
    return new Place(fs, new Path(path, name));
  }

  Place sibling(String name) {
    return new Place(fs, path.getParent()).child(name);
  }

  /** Returns what is here, if anything. */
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

  /** Hadoop would start a chmod process for each local file. */
  OutputStream create() throws IOException {
    if (fs instanceof RawLocalFileSystem local) {
      if (!local.pathToFile(path.getParent()).isDirectory()) {
        throw new FileNotFoundException("no directory " + path.getParent().toUri().getPath());
      }
      return new FileOutputStream(local.pathToFile(path));
    }
    return fs.create(path, false);
  }

  /** Opens the file for reading. */
  public FSDataInputStream open() throws IOException {
    return fs.open(path);
  }

  /** Returns the first bytes as text, or fewer if the file is shorter. */
  public String head(int bytes) throws IOException {
    try (InputStream in = open()) {
      return new String(in.readNBytes(bytes), StandardCharsets.ISO_8859_1);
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
    } else if (fs instanceof RawLocalFileSystem local) {
      Files.move(
          local.pathToFile(path).toPath(),
          local.pathToFile(target.path).toPath(),
          StandardCopyOption.ATOMIC_MOVE);
    } else {
      fs.delete(target.path, false);
      if (!fs.rename(path, target.path)) {
        throw new IOException("cannot rename " + this + " to " + target);
      }
    }
  }

  /** Throws unless a file can be written here. */
  public void checkFree(boolean replace) throws IOException {
    if (status().isPresent() && !(replace && isRegularFile())) {
      throw new IOException(this + " exists; a file is replaced with --force");
    }
  }

  @Override
  public String toString() {
    return fs instanceof RawLocalFileSystem ? path.toUri().getPath() : path.toString();
  }
}
