package io.spoor.hdfs.internal.damage;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.LocatedGroup.Copy;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.Place;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.functional.FunctionRaisingIOE;

/** Keeps a copy of each block that heal replaces. docs/formats.md gives the format. */
public record Quarantine(ClusterClient cluster, Path directory) {
  /** Where it is unless another place is named. */
  public static final String USUAL = "/system/spoor-quarantine";

  private static final String NOTE = ".txt";
  private static final int LONGEST_NOTE = 1 << 16;

  /**
   * One kept block.
   *
   * @param file where its file was when it was taken; empty, like the DataNode, if the note is lost
   */
  public record Entry(
      String path, String file, int index, String dataNode, String taken, long bytes) {}

  public Path copyOf(LocatedGroup group, Copy copy) {
    return new Path(
        directory, group.block(copy.index()).getLocalBlock() + "-" + copy.node().getDatanodeUuid());
  }

  public boolean has(LocatedGroup group, Copy copy) throws IOException {
    return cluster.fs().exists(copyOf(group, copy));
  }

  /** The copy holds a user's bytes, so only the superuser may read it. */
  public void keep(LocatedGroup group, Copy copy) throws IOException {
    DistributedFileSystem fs = cluster.fs();
    FunctionRaisingIOE<Place, OutputStream> replicated =
        file -> fs.createFile(file.path()).replicate().permission(new FsPermission("600")).build();
    if (!fs.exists(directory)) {
      fs.mkdirs(directory.getParent());
      fs.mkdirs(directory, new FsPermission("700"));
    }
    Path path = copyOf(group, copy);
    try (InputStream in = new Replicas(cluster).open(group.source(copy));
        AtomicFileWriter bytes =
            new AtomicFileWriter(new Place(fs, path), "", Modes.OWNER, replicated);
        AtomicFileWriter note =
            new AtomicFileWriter(new Place(fs, path.suffix(NOTE)), "", Modes.OWNER, replicated)) {
      IOUtils.copyBytes(in, bytes, group.length(copy.index()), false);
      note.write(note(group, copy, cluster.ticker().now()).getBytes(StandardCharsets.UTF_8));
      bytes.finish();
      if (fs.exists(path)
          && !fs.getFileChecksum(path).equals(fs.getFileChecksum(bytes.partial().path()))) {
        // That DataNode has held another version of this block, which is evidence too.
        Path earlier = path.suffix("-" + fs.getFileStatus(path).getModificationTime());
        fs.rename(path.suffix(NOTE), earlier.suffix(NOTE));
        new Place(fs, path).moveTo(new Place(fs, earlier), false);
      }
      note.commit(true);
      bytes.commit(true);
    }
  }

  static String note(LocatedGroup group, Copy copy, Instant taken) {
    return "block: %s\nindex: %d\npolicy: %s\ngroup: %d\noffset: %d\ndatanode: %s\ntaken: %s\nfile: %s\n"
        .formatted(
            group.block(copy.index()),
            copy.index(),
            group.policy().getName(),
            group.number(),
            group.located().getStartOffset(),
            copy.node().getXferAddr(),
            taken,
            group.file());
  }

  /** Returns the kept blocks. Whatever else is in the directory is not the quarantine's. */
  public List<FileStatus> copies() throws IOException {
    try {
      if (!cluster.fs().getFileStatus(directory).isDirectory()) {
        throw new IOException(directory + " is a file, and no quarantine");
      }
      return Arrays.stream(cluster.fs().listStatus(directory))
          .filter(
              status ->
                  status.isFile()
                      && status.getPath().getName().matches("blk_-[0-9]+_[0-9]+-.*(?<!\\.txt)"))
          .toList();
    } catch (FileNotFoundException e) {
      if (directory.toUri().getPath().equals(USUAL)) {
        return List.of();
      }
      throw new FileNotFoundException(directory + " does not exist");
    }
  }

  /** Returns the kept blocks, the oldest first. */
  public List<Entry> list() throws IOException {
    List<Entry> entries = new ArrayList<>();
    for (FileStatus copy :
        copies().stream()
            .sorted(Comparator.comparingLong(FileStatus::getModificationTime))
            .toList()) {
      Place place = new Place(cluster.fs(), copy.getPath().suffix(NOTE));
      String note =
          place.isRegularFile()
              ? new String(
                  place.head(LONGEST_NOTE).getBytes(StandardCharsets.ISO_8859_1),
                  StandardCharsets.UTF_8)
              : "";
      entries.add(
          new Entry(
              copy.getPath().toUri().getPath(),
              field(note, "(?s)\nfile: (.*)\n"),
              StripedBlockUtil.getBlockIndex(
                  new Block(Long.parseLong(field(copy.getPath().getName(), "blk_(-[0-9]+)")))),
              field(note, "\ndatanode: (.*)"),
              Instant.ofEpochSecond(copy.getModificationTime() / 1000).toString(),
              copy.getLen()));
    }
    return entries;
  }

  private static String field(String text, String pattern) {
    Matcher match = Pattern.compile(pattern).matcher(text);
    return match.find() ? match.group(1) : "";
  }

  /** Deletes a kept block and its note, for good. */
  public void remove(Entry entry) throws IOException {
    Path path = new Path(null, null, entry.path);
    cluster.fs().delete(path, false);
    cluster.fs().delete(path.suffix(NOTE), false);
  }
}
