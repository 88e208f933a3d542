package io.spoor.hdfs.internal.salvage;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.damage.Replicas;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.evidence.Hypothesis;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import io.spoor.hdfs.internal.walk.Walk;
import io.spoor.internal.policy.Leg;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileEncryptionInfo;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.hdfs.HdfsKMSUtil;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.thirdparty.com.google.common.collect.Iterators;

/**
 * Reads a file whose blocks contradict each other, in each way that the evidence allows. It changes
 * nothing in HDFS.
 */
public final class Salvage {
  private final ClusterClient cluster;
  private final HdfsLocatedFileStatus file;
  private final List<GroupEvidence> groups = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final Combinations combinations;

  /** One way to read the whole file. */
  public final class Reading {
    private final List<GroupReading> parts;
    private final ByteRanges differences = new ByteRanges();

    private Reading(List<GroupReading> parts) {
      this.parts = parts;
    }

    /** Writes it. Call that once. */
    public void writeTo(OutputStream out, Progress progress) throws IOException {
      // Each group's stream is made only when its turn comes.
      Iterator<GroupStream> streams =
          IntStream.range(0, groups.size())
              .mapToObj(i -> new GroupStream(groups.get(i), parts.get(i), differences))
              .iterator();
      try (InputStream in = decrypted(new SequenceInputStream(Iterators.asEnumeration(streams)))) {
        byte[] buffer = new byte[Leg.CHUNK];
        long done = 0;
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
          out.write(buffer, 0, count);
          done += count;
          progress.inPass("writing a reading", done, file.getLen());
        }
      }
    }

    public List<Distrust> distrusted() {
      List<Distrust> all = new ArrayList<>();
      for (int number = 0; number < groups.size(); number++) {
        GroupEvidence evidence = groups.get(number);
        LocatedGroup group = evidence.group();
        for (Map.Entry<Witness, String> own : parts.get(number).distrusted().entrySet()) {
          int index = own.getKey().index();
          String block = group.block(index).getBlockName();
          String source = evidence.place(own.getKey().source());
          all.add(new Distrust(group.number(), index, block, source, own.getValue()));
        }
      }
      return all;
    }

    /** Returns, once it is written, where it differs from an ordinary read. */
    public ByteRanges differences() {
      return differences;
    }
  }

  /**
   * A copy that a reading takes for wrong.
   *
   * @param source its DataNode, or its path in the quarantine
   */
  public record Distrust(int group, int index, String block, String source, String why) {}

  /**
   * Reads every copy of every block once, and weighs them.
   *
   * @param without the indices of stored blocks not to trust, in any group
   */
  public Salvage(
      ClusterClient cluster,
      String path,
      List<Integer> without,
      Quarantine quarantine,
      Progress progress)
      throws IOException {
    this.cluster = cluster;
    file = locate(cluster, path);
    int width =
        file.getErasureCodingPolicy().getNumDataUnits()
            + file.getErasureCodingPolicy().getNumParityUnits();
    if (without.stream().anyMatch(index -> index < 0 || index >= width)) {
      throw new IllegalArgumentException(
          "--without takes indices from 0 to " + (width - 1) + " for this file");
    }
    List<FileStatus> kept = kept(quarantine);
    BlockGroupWalker walker = new BlockGroupWalker(cluster, Walk.USUAL);
    List<List<GroupReading>> parts = new ArrayList<>();
    int count = file.getLocatedBlocks().locatedBlockCount();
    for (int number = 0; number < count; number++) {
      progress.inPass("comparing the blocks", number, count);
      groups.add(
          new GroupEvidence(
              cluster, walker, LocatedGroup.of(path, file, number), kept, notes::add));
      parts.add(weigh(groups.get(number), without));
    }
    combinations = new Combinations(parts);
  }

  private static HdfsLocatedFileStatus locate(ClusterClient cluster, String path)
      throws IOException {
    HdfsLocatedFileStatus found = cluster.fs().getClient().getLocatedFileInfo(path, true);
    if (found == null) {
      throw new FileNotFoundException(path + " does not exist");
    }
    cluster.fs().getClient().checkAccess(path, FsAction.READ);
    if (!found.isFile()) {
      throw new IOException(path + " is a directory: name one file");
    }
    if (!found.isErasureCoded() || !GroupCode.knows(found.getErasureCodingPolicy())) {
      throw new IOException(
          path + " is not erasure-coded by a codec that Spoor knows: copy it with 'hdfs dfs -get'");
    }
    if (found.getLocatedBlocks().isUnderConstruction()) {
      throw new IOException(
          path + " is still being written: wait, or close it with 'hdfs debug recoverLease'");
    }
    return found;
  }

  private List<FileStatus> kept(Quarantine quarantine) throws IOException {
    try {
      return quarantine.copies();
    } catch (AccessControlException e) {
      notes.add(
          "only the superuser can read the quarantine, so blocks that a heal has replaced are not used");
      return List.of();
    }
  }

  private List<GroupReading> weigh(GroupEvidence evidence, List<Integer> without)
      throws IOException {
    LocatedGroup group = evidence.group();
    GroupCode code = group.code();
    List<Witness> all = evidence.witnesses();
    List<Witness> usable =
        all.stream()
            .filter(
                own -> GroupEvidence.isQuarantined(own.source()) || !without.contains(own.index()))
            .toList();
    if (Witness.blocks(usable) < code.needed()) {
      throw new IOException(
          "group %d of %s needs %d blocks, and only %d can be read%s%s"
              .formatted(
                  group.number(),
                  group.file(),
                  code.needed(),
                  Witness.blocks(usable),
                  usable.size() < all.size() ? " besides those of --without" : "",
                  notes.isEmpty() ? "" : "; " + notes.get(notes.size() - 1)));
    }
    Hypothesis any = new Hypothesis(code, GroupReadings.oneEach(usable));
    if (Witness.blocks(usable) == code.needed()) {
      notes.add("group " + group.number() + " has no block to spare, so nothing confirms its data");
    }
    if (all.stream().anyMatch(own -> !any.agrees(own))) {
      return GroupReadings.of(code, all, usable, new Replicas(cluster).asOldAsGroup(group, all));
    }
    any.zeroParity(new int[0])
        .ifPresent(
            parity ->
                notes.add(
                    "all blocks of group %d agree with parity block %d, which is all zeros, so its data is probably wrong"
                        .formatted(group.number(), parity)));
    // Memory must not grow with the sound part of a file.
    all.forEach(Witness::forgetPrints);
    return List.of(new GroupReading(chunk -> any, Map.of(), 0));
  }

  /** Returns how many readings there are, or the largest int. */
  public int readings() {
    return combinations.count();
  }

  /** Returns the likeliest reading that has not been returned yet. There must be one. */
  public Reading next() {
    return new Reading(combinations.next());
  }

  /** Returns what limits the evidence. */
  public List<String> notes() {
    return notes;
  }

  /** In an encryption zone the blocks hold cipher text. */
  private InputStream decrypted(InputStream raw) throws IOException {
    FileEncryptionInfo key = file.getFileEncryptionInfo();
    return key == null
        ? raw
        : HdfsKMSUtil.createWrappedInputStream(
            raw, cluster.fs().getKeyProvider(), key, cluster.fs().getConf());
  }
}
