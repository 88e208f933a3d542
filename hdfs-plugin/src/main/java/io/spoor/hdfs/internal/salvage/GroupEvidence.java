package io.spoor.hdfs.internal.salvage;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.Replicas;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.evidence.Hypothesis;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.policy.Leg;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.security.token.block.InvalidBlockTokenException;
import org.apache.hadoop.io.IOUtils;

/** Every copy of one group's blocks that can be read, in HDFS's care or in the quarantine. */
final class GroupEvidence {
  private final ClusterClient cluster;
  private final BlockGroupWalker walker;
  private final LocatedGroup group;
  private final List<Witness> witnesses = new ArrayList<>();

  /** The CRC of each copy's bytes, by which a later read knows that it got the same. */
  private final Map<Witness, Long> sums = new HashMap<>();

  private final Set<Witness> failed = new HashSet<>();

  /** The group with the latest locations and tokens. */
  private LocatedGroup located;

  /**
   * Reads every copy once.
   *
   * @param kept all blocks in the quarantine
   * @param notes hears of each copy that cannot be read
   */
  GroupEvidence(
      ClusterClient cluster,
      BlockGroupWalker walker,
      LocatedGroup group,
      List<FileStatus> kept,
      Consumer<String> notes) {
    this.cluster = cluster;
    this.walker = walker;
    this.group = group;
    located = group;
    Fingerprint function = new Fingerprint(Kernel.best(), new SecureRandom().nextLong(), chunk());
    for (int index = 0; index < group.width(); index++) {
      String prefix = group.block(index).getLocalBlock() + "-";
      Stream<String> stored =
          group.copies().getOrDefault(index, List.of()).stream()
              .map(copy -> copy.node().getDatanodeUuid());
      Stream<String> quarantined =
          kept.stream()
              .filter(file -> file.getPath().getName().startsWith(prefix))
              .map(file -> file.getPath().toUri().getPath());
      for (String source :
          group.length(index) == 0
              ? List.<String>of()
              : Stream.concat(stored, quarantined).toList()) {
        try {
          read(index, source, function);
        } catch (IOException e) {
          notes.accept(
              "block %d of group %d cannot be read from %s: %s"
                  .formatted(index, group.number(), place(source), Failures.describe(e)));
        }
      }
    }
  }

  /** Returns the bytes that one fingerprint covers. A cell is a whole number of such chunks. */
  int chunk() {
    return Math.min(Leg.CHUNK, Integer.lowestOneBit(group.policy().getCellSize()));
  }

  private void read(int index, String source, Fingerprint function) throws IOException {
    long[] prints = new long[(int) ((group.length(0) + chunk() - 1) / chunk())];
    byte[] bytes = new byte[chunk()];
    CRC32 sum = new CRC32();
    try (InputStream in = openRenewing(index, source)) {
      for (int i = 0; (long) i * bytes.length < group.length(index); i++) {
        int length = (int) Math.min(bytes.length, group.length(index) - (long) i * bytes.length);
        IOUtils.readFully(in, bytes, 0, length);
        Arrays.fill(bytes, length, bytes.length, (byte) 0);
        sum.update(bytes, 0, length);
        prints[i] = function.of(ByteBuffer.wrap(bytes), bytes.length);
      }
    }
    Witness witness = new Witness(index, source, prints);
    witnesses.add(witness);
    sums.put(witness, sum.getValue());
  }

  private InputStream openRenewing(int index, String source) throws IOException {
    try {
      return open(index, source);
    } catch (InvalidBlockTokenException e) {
      locate();
      return open(index, source);
    }
  }

  private void locate() throws IOException {
    located =
        walker
            .again(group)
            .orElseThrow(() -> new IOException(group.file() + " has gone meanwhile"));
  }

  private InputStream open(int index, String source) throws IOException {
    if (isQuarantined(source)) {
      return cluster.fs().open(new Path(null, null, source));
    }
    if (!located.copies().containsKey(index)) {
      throw new IOException(
          "block " + index + " of group " + group.number() + " has been lost meanwhile");
    }
    // A block that has moved meanwhile serves as well, if its bytes are the same.
    LocatedGroup.Copy copy =
        located.copyOn(source).filter(own -> own.index() == index).orElse(located.copy(index));
    return new Replicas(cluster).open(located.source(copy));
  }

  /** Opens a copy again, if asked with fresh locations and tokens. */
  InputStream open(Witness witness, boolean afresh) throws IOException {
    if (afresh) {
      locate();
    }
    return open(witness.index(), witness.source());
  }

  /** Gives a copy up, and returns a hypothesis on others that has the same bytes for its block. */
  Optional<Hypothesis> without(Witness gone, List<Hypothesis> known) {
    failed.add(gone);
    GroupCode code = group.code();
    List<Witness> left = witnesses.stream().filter(own -> !failed.contains(own)).toList();
    return known.stream()
        .map(hypothesis -> GroupReadings.oneEach(left.stream().filter(hypothesis::agrees).toList()))
        .filter(others -> others.size() >= code.needed())
        .map(others -> new Hypothesis(code, others))
        .filter(hypothesis -> hypothesis.agrees(gone))
        .findFirst();
  }

  void checkUnchanged(Witness witness, long sum) throws IOException {
    if (sums.getOrDefault(witness, -1L) != sum) {
      throw new IOException(
          "block %d of group %d has changed meanwhile: run this again"
              .formatted(witness.index(), group.number()));
    }
  }

  static boolean isQuarantined(String source) {
    return source.startsWith("/");
  }

  /** Returns the address of a copy's DataNode, or its path in the quarantine. */
  String place(String source) {
    return group.copyOn(source).map(copy -> copy.node().getXferAddr()).orElse(source);
  }

  LocatedGroup group() {
    return group;
  }

  List<Witness> witnesses() {
    return witnesses;
  }

  /** Returns what a client reads: the data blocks, and the first parity for those that are lost. */
  Optional<Hypothesis> ordinary() {
    GroupCode code = group.code();
    List<Witness> stored =
        GroupReadings.oneEach(
            witnesses.stream().filter(own -> !isQuarantined(own.source())).toList());
    return stored.size() < code.needed()
        ? Optional.empty()
        : Optional.of(new Hypothesis(code, stored));
  }
}
