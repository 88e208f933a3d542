package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.policy.Leg;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.BlockReader;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.impl.BlockReaderRemote;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.net.NetUtils;

/**
 * Replaces located blocks, one at a time. The target itself reports the wrong block as corrupt,
 * just before it finalizes the new one. So whenever this process is killed, no good block is lost.
 */
public final class Healer {
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final int TIMEOUT_MILLIS = 60_000;

  private final ClusterClient cluster;
  private final BlockGroupWalker walker;
  private final FingerprintPool pool;
  private final BlockMover mover;
  private final Path quarantine;
  private final boolean dryRun;

  /**
   * What became of a wrong block.
   *
   * @param outcome {@code healed}, {@code wouldHeal} or {@code left}
   * @param detail where its copy is, or why it was left
   */
  public record Heal(String file, String block, int index, String outcome, String detail) {
    static final String HEALED = "healed";
  }

  Healer(
      ClusterClient cluster,
      BlockGroupWalker walker,
      FingerprintPool pool,
      Path quarantine,
      boolean dryRun)
      throws IOException {
    this.cluster = cluster;
    this.walker = walker;
    this.pool = pool;
    this.quarantine = quarantine;
    this.dryRun = dryRun;
    mover = new BlockMover(cluster.nodes(), new DrainTargets(cluster.fs()));
  }

  List<Heal> heal(GroupCheck first) throws IOException {
    List<Heal> heals = new ArrayList<>();
    StoredGroup group = first.group();
    String obstacle = "";
    for (int index : first.verdict().wrong()) {
      String name = group.block(index).getBlockName();
      if (obstacle.isEmpty()) {
        obstacle = dryRun ? obstacle(first) : replace(group, index);
      }
      String outcome = dryRun ? "wouldHeal" : Heal.HEALED;
      heals.add(
          obstacle.isEmpty()
              ? new Heal(group.file(), name, index, outcome, copyOf(group, index).toString())
              : new Heal(group.file(), name, index, "left", obstacle));
    }
    return heals;
  }

  private static String obstacle(GroupCheck check) {
    if (check.verdict().ambiguous()) {
      return "the evidence on its group has several readings";
    }
    if (check.agreeing().size() + check.verdict().wrong().size() + check.group().zeros().size()
        < check.group().width()) {
      return "another block of its group is missing, damaged or out of reach: heal it once that is mended";
    }
    return check.agreeing().size() + check.group().zeros().size()
            > check.group().policy().getNumDataUnits()
        ? ""
        : "too few blocks agree to verify a rebuild";
  }

  private Optional<GroupCheck> check(StoredGroup old) throws IOException {
    return walker.again(old).map(group -> GroupCheck.start(pool, group).join());
  }

  /** Returns what stopped it, or nothing. The verdict is taken afresh, with other coefficients. */
  private String replace(StoredGroup old, int index) throws IOException {
    GroupCheck before =
        check(old).filter(check -> check.verdict().wrong().contains(index)).orElse(null);
    if (before == null || !obstacle(before).isEmpty()) {
      return before == null
          ? "a second look did not confirm it, or its file has gone"
          : obstacle(before);
    }
    StoredGroup group = before.group();
    try {
      keepCopy(group, index);
    } catch (IOException e) {
      return "no copy of it could be kept: " + Failures.describe(e);
    }
    DatanodeInfo holder = (DatanodeInfo) group.source(index).node();
    Optional<Drain.Reason> failure =
        mover.move(
            new LoneBlock(
                group.file(),
                group.policy(),
                group.storagePolicy(),
                group.located(),
                index,
                holder,
                before.verdict().wrong()),
            new ArrayList<>());
    if (failure.isPresent()) {
      return failure.get() == Drain.Reason.NO_TARGET
          ? failure.get().words()
          : "its rebuild failed: see the DataNodes' logs";
    }
    return awaitReplacement(group, index, before.verdict().wrong().size() > 1);
  }

  private String awaitReplacement(StoredGroup group, int index, boolean more) throws IOException {
    DatanodeID holder = group.source(index).node();
    for (long start = System.nanoTime();
        System.nanoTime() - start < PATIENCE_NANOS;
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200))) {
      // Some releases delete the wrong replica if two of a group are corrupt at once (HDFS-17003).
      if (walker
              .again(group)
              .filter(
                  now ->
                      now.blocks().containsKey(index) && !now.source(index).node().equals(holder))
              .isPresent()
          && !(more && exists(group.source(index)))) {
        return check(group)
                .filter(
                    after ->
                        after.compared()
                            && !after.verdict().ambiguous()
                            && after.agreeing().contains(index))
                .isPresent()
            ? ""
            : "it was rebuilt, but the group did not pass its check afterwards";
      }
    }
    return "it was rebuilt, but the NameNode has not yet replaced the old replica: run this again";
  }

  private boolean exists(Source source) {
    try {
      open(source, 1).close();
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private BlockReader open(Source source, long length) throws IOException {
    DFSClient client = cluster.fs().getClient();
    Peer peer =
        client.newConnectedPeer(
            NetUtils.createSocketAddr(source.node().getXferAddr(cluster.byHostname())),
            source.token(),
            source.node());
    try {
      peer.setReadTimeout(TIMEOUT_MILLIS);
      return BlockReaderRemote.newBlockReader(
          "spoor",
          source.block(),
          source.token(),
          0,
          length,
          true,
          client.getClientName(),
          peer,
          source.node(),
          null,
          client.getDefaultReadCachingStrategy(),
          0,
          cluster.fs().getConf());
    } catch (IOException e) {
      peer.close();
      throw e;
    }
  }

  private Path copyOf(StoredGroup group, int index) {
    return new Path(
        quarantine,
        group.block(index).getLocalBlock() + "-" + group.source(index).node().getDatanodeUuid());
  }

  /** The copy holds a user's bytes, so only the superuser may read it. */
  private void keepCopy(StoredGroup group, int index) throws IOException {
    DistributedFileSystem fs = cluster.fs();
    Source source = group.source(index);
    AtomicFileWriter.Creator replicated =
        file -> fs.createFile(file.path()).replicate().permission(new FsPermission("600")).build();
    if (!fs.exists(quarantine)) {
      fs.mkdirs(quarantine.getParent());
      fs.mkdirs(quarantine, new FsPermission("700"));
    }
    try (BlockReader in = open(source, source.block().getNumBytes());
        AtomicFileWriter copy =
            new AtomicFileWriter(new Place(fs, copyOf(group, index)), "", Modes.OWNER, replicated);
        AtomicFileWriter note =
            new AtomicFileWriter(
                new Place(fs, copyOf(group, index).suffix(".txt")), "", Modes.OWNER, replicated)) {
      byte[] piece = new byte[Leg.CHUNK];
      for (long left = source.block().getNumBytes(); left > 0; left -= piece.length) {
        int length = (int) Math.min(left, piece.length);
        in.readFully(piece, 0, length);
        copy.write(piece, 0, length);
      }
      note.write(
          "block: %s\nindex: %d\npolicy: %s\ngroup: %d\noffset: %d\ndatanode: %s\ntaken: %s\nfile: %s\n"
              .formatted(
                  source.block(),
                  index,
                  group.policy().getName(),
                  group.number(),
                  group.located().getStartOffset(),
                  source.node().getXferAddr(),
                  Instant.now(),
                  group.file())
              .getBytes(StandardCharsets.UTF_8));
      note.commit(true);
      copy.commit(true);
    }
  }
}
