package io.spoor.hdfs.internal.damage;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.RunLock;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.ipc.Notes;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What scrubs have found and nobody has mended yet. It is a file in HDFS, and docs/formats.md gives
 * the format.
 *
 * @param lastPass absent if there has been none
 */
public record ScrubRecord(int version, @Nullable Pass lastPass, List<Open> findings) {
  public static final String PATH = "/system/spoor-scrub.json";

  private static final int VERSION = 2;

  public static final ScrubRecord EMPTY = new ScrubRecord(VERSION, null, List.of());

  /** Further findings are printed by the scrub, but not kept. */
  private static final int MOST = 10_000;

  /** A scrub that came to its end. */
  public record Pass(List<String> paths, long endedMillis, long unchecked) {}

  /**
   * A block that is wrong, or a group that is inconsistent.
   *
   * @param file the path that it had; the id stays when it is renamed
   * @param group its id, as text: many JSON tools round numbers of this size
   * @param index -1 for a group
   * @param salvage whether heal has refused it, since it may be the last sound block
   * @param acknowledged whether an operator has seen it, and wants no more alerts for it
   */
  public record Open(
      String file,
      long fileId,
      String group,
      Finding.State state,
      int index,
      long foundMillis,
      boolean salvage,
      boolean acknowledged) {
    public long id() {
      return Long.parseLong(group);
    }
  }

  /** Returns the last pass, if it checked every group of the name service. */
  public Optional<Pass> fullPass() {
    return Optional.ofNullable(lastPass).filter(pass -> pass.paths.equals(List.of("/")));
  }

  public List<Open> unacknowledged() {
    return findings.stream().filter(open -> !open.acknowledged).toList();
  }

  public static ScrubRecord read(DistributedFileSystem fs) throws IOException {
    HdfsLocatedFileStatus file = fs.getClient().getLocatedFileInfo(PATH, false);
    // A read would look for a replica for half a minute.
    if (file != null
        && file.isFile()
        && file.getLocatedBlocks().getLocatedBlocks().stream()
            .anyMatch(block -> block.getLocations().length == 0)) {
      throw new IOException(
          PATH + " is on dead DataNodes alone: bring one back, or remove the file and scrub again");
    }
    try (InputStream in = fs.open(new Path(PATH))) {
      return parse(new String(in.readAllBytes(), StandardCharsets.UTF_8));
    } catch (FileNotFoundException e) {
      return EMPTY;
    }
  }

  static ScrubRecord parse(String text) throws IOException {
    try {
      ScrubRecord read = new Gson().fromJson(text, ScrubRecord.class);
      if (read != null
          && read.version >= 1
          && read.version <= VERSION
          && read.findings != null
          && read.findings.stream()
              .allMatch(
                  open ->
                      open != null
                          && open.file != null
                          && open.state != null
                          && open.group != null
                          && open.group.matches("-?[0-9]{1,19}"))
          && (read.lastPass == null || read.lastPass.paths != null)) {
        return read;
      }
    } catch (JsonParseException e) {
      LoggerFactory.getLogger(ScrubRecord.class).info("Cannot parse {}", PATH, e);
    }
    throw new IOException(
        PATH + " is damaged, or of a later release: move it away, and scrub again");
  }

  String format() {
    return new Gson().toJson(this) + "\n";
  }

  /** Returns the record with the findings of some groups replaced, and perhaps a newer pass. */
  public ScrubRecord with(Map<Long, List<Open>> groups, Optional<Pass> pass) {
    return new ScrubRecord(
        VERSION,
        pass.orElse(lastPass),
        Stream.concat(
                findings.stream().filter(open -> !groups.containsKey(open.id())),
                groups.values().stream().flatMap(List::stream))
            .limit(MOST)
            .toList());
  }

  /**
   * Returns it without the findings whose files are gone. One that only a snapshot holds is still
   * there.
   */
  public ScrubRecord withoutGone(DistributedFileSystem fs) throws IOException {
    Map<Long, Set<Long>> groupsOf = new HashMap<>();
    Set<String> unfound = new TreeSet<>();
    for (Open finding : findings) {
      if (!groupsOf.containsKey(finding.fileId)) {
        groupsOf.put(finding.fileId, groups(fs, finding));
      }
      if (!groupsOf.getOrDefault(finding.fileId, Collections.emptySet()).contains(finding.id())) {
        unfound.add(Block.BLOCK_FILE_PREFIX + finding.group);
      }
    }
    BlockOwner.ask(fs, List.copyOf(unfound)).stream()
        .filter(owner -> !owner.file().isEmpty())
        .forEach(owner -> unfound.remove(owner.block()));
    List<Open> left = new ArrayList<>(findings);
    left.removeIf(open -> unfound.contains(Block.BLOCK_FILE_PREFIX + open.group));
    return new ScrubRecord(VERSION, lastPass, left);
  }

  /** The id of a file that only a snapshot holds leads to the file that has taken its name. */
  private static Set<Long> groups(DistributedFileSystem fs, Open finding) throws IOException {
    Set<Long> groups = new HashSet<>();
    for (String path : List.of("/.reserved/.inodes/" + finding.fileId, finding.file)) {
      try {
        HdfsLocatedFileStatus file = fs.getClient().getLocatedFileInfo(path, false);
        if (file != null && file.isFile()) {
          file.getLocatedBlocks()
              .getLocatedBlocks()
              .forEach(group -> groups.add(group.getBlock().getBlockId()));
        }
      } catch (FileNotFoundException e) {
        LoggerFactory.getLogger(ScrubRecord.class).debug("{} is gone", path, e);
      }
    }
    return groups;
  }

  /** Changes the stored record, one scrub at a time, and returns the new one. */
  public static ScrubRecord update(
      ClusterClient cluster, Map<Long, List<Open>> groups, Optional<Pass> pass) throws IOException {
    DistributedFileSystem fs = cluster.fs();
    try (RunLock lock = new RunLock(fs, "scrub", cluster.ticker());
        AtomicFileWriter out =
            new AtomicFileWriter(
                new Place(fs, new Path(PATH)),
                "",
                Modes.OWNER,
                file -> fs.createFile(file.path()).replicate().build())) {
      ScrubRecord changed = read(fs).with(groups, pass);
      changed = pass.isPresent() ? changed.withoutGone(fs) : changed;
      out.write(changed.format().getBytes(StandardCharsets.UTF_8));
      lock.confirm();
      out.commit(true);
      return changed;
    }
  }

  /** Tells the figures to every live DataNode, which publishes them for Prometheus. */
  public void publish(ClusterClient cluster) throws IOException {
    Notes notes =
        new Notes(
            cluster.id(),
            new Notes.Scrub(
                unacknowledged().size(),
                fullPass().map(pass -> pass.endedMillis / 1000).orElse(0L)));
    cluster.askAll((client, node) -> client.notes(node, notes));
  }
}
