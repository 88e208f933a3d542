package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.placement.Spread;
import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.shards.format.Manifest;
import io.spoor.hdfs.internal.shards.format.ShardCode;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.internal.codec.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * Decides how often and where shards are stored on HDFS. A favoured DataNode is only a wish, and
 * the NameNode forgets it, so every figure comes from where the blocks really are.
 */
final class Placer {
  private final ArchiveDirectory directory;
  private final ShardCode code;
  private final Map<Integer, DatanodeInfo> chosen = new HashMap<>();
  private @Nullable NodeProbe probe;

  /** The copies of a new shard, or 0 to leave that to the directory. */
  private short copies;

  /** What must be survived for one copy to do. */
  private Spread.Survival needed = new Spread.Survival(0, 0);

  private String reason = "";
  private int moved;

  Placer(ArchiveDirectory directory, ShardCode code) {
    this.directory = directory;
    this.code = code;
  }

  private DistributedFileSystem hdfs() {
    return (DistributedFileSystem) directory.place().fs();
  }

  private short usualCopies() {
    return hdfs().getDefaultReplication(directory.place().path());
  }

  /** Plans a new archive, with the replication that the user wants if there is one. */
  void planNew(OptionalInt wanted) throws IOException {
    if (!(directory.place().fs() instanceof DistributedFileSystem)) {
      return;
    }
    copies = (short) wanted.orElse(1);
    if (copies > 1) {
      return;
    }
    probe = NodeProbe.of(hdfs(), directory.place(), 2 * code.shards());
    Spread.Survival once = assign(ShardLocations.NONE, false);
    if (wanted.isPresent()) {
      return;
    }
    needed = Spread.ofReplication(usualCopies(), probe.nodes());
    if (!probe.allowsOneCopy() || !once.covers(needed)) {
      replicate(
          probe.allowsOneCopy() ? fallsShort(once) : "the NameNode does not allow a single copy");
    }
  }

  private String fallsShort(Spread.Survival once) {
    return "stored once here they would survive the loss of %s, and replication survives %s"
        .formatted(once, needed);
  }

  private void replicate(String why) {
    reason = why;
    copies = usualCopies();
    chosen.clear();
  }

  /** Plans to store the shards that are lacking as the sound ones are stored. */
  void planRepair(ShardLocations sound) {
    copies = sound.replication();
    if (copies == 1) {
      assign(sound, false);
    }
  }

  /** Returns the DataNodes to spread over. Whoever may not write here sees only today's holders. */
  private List<DatanodeInfo> nodes(ShardLocations now) {
    if (probe == null) {
      try {
        probe = NodeProbe.of(hdfs(), directory.place(), 2 * code.shards());
      } catch (IOException e) {
        probe = new NodeProbe(List.of(), true);
      }
    }
    return Stream.concat(probe.nodes().stream(), now.nodes()).distinct().toList();
  }

  /**
   * Chooses a DataNode for each shard that has none, and returns the best that can be survived.
   *
   * @param move whether to choose anew for shards that are beyond their DataNode's quota, or split
   */
  private Spread.Survival assign(ShardLocations now, boolean move) {
    chosen.clear();
    List<DatanodeInfo> nodes = nodes(now);
    if (nodes.isEmpty()) {
      return new Spread.Survival(0, 0);
    }
    Map<Integer, List<DatanodeInfo>> homes = new TreeMap<>();
    now.shards().forEach((shard, at) -> homes.put(shard, at.nodes().distinct().toList()));
    Map<DatanodeInfo, Integer> held = new HashMap<>();
    homes.values().forEach(home -> home.forEach(node -> held.merge(node, 1, Integer::sum)));
    Map<DatanodeInfo, Integer> room = Spread.quotas(code.shards(), code.sureLosses(), nodes, held);
    Spread.Survival best = Spread.survival(room, code.sureLosses());
    List<Integer> homeless = new ArrayList<>(Geometry.first(code.shards()));
    homes.forEach(
        (shard, home) -> {
          if (!move || (home.size() == 1 && room.getOrDefault(home.get(0), 0) > 0)) {
            homeless.remove(shard);
            home.stream()
                .limit(1)
                .forEach(node -> room.computeIfPresent(node, (same, left) -> left - 1));
          }
        });
    for (int shard : homeless) {
      DatanodeInfo node = Collections.max(room.entrySet(), Map.Entry.comparingByValue()).getKey();
      room.merge(node, -1, Integer::sum);
      chosen.put(shard, node);
    }
    return best;
  }

  AtomicFileWriter open(int shard, int limit) throws IOException {
    if (copies == 0) {
      return new AtomicFileWriter(directory.shard(shard), limit);
    }
    InetSocketAddress[] favoured =
        Optional.ofNullable(chosen.get(shard)).stream()
            .map(Placer::wish)
            .toArray(InetSocketAddress[]::new);
    return new AtomicFileWriter(
        directory.shard(shard),
        "",
        limit,
        file ->
            hdfs()
                .createFile(file.path())
                .replicate()
                .replication(copies)
                .favoredNodes(favoured)
                .build());
  }

  /**
   * HDFS's writer warns of each block unless the wish is for the host name, so that comes first.
   */
  private static InetSocketAddress wish(DatanodeInfo node) {
    InetSocketAddress named = new InetSocketAddress(node.getHostName(), node.getXferPort());
    return InetSocketAddress.createUnresolved(
        named.equals(new InetSocketAddress(node.getIpAddr(), node.getXferPort()))
            ? node.getHostName()
            : node.getIpAddr(),
        node.getXferPort());
  }

  /** Moves sound shards until the spread is as good as the cluster allows. */
  void restore(Manifest manifest, Progress progress) throws IOException {
    ShardLocations now = ShardLocations.of(directory, code);
    if (now.replication() != 1 || now.shards().size() < code.shards()) {
      return;
    }
    copies = 1;
    if (Spread.Survival.ORDER.compare(assign(now, true), now.survival(code)) > 0) {
      for (int shard : chosen.keySet()) {
        progress.inPass("moving", moved, chosen.size());
        copy(shard, manifest.digests().get(shard));
        moved++;
      }
      now = ShardLocations.of(directory, code);
    }
    if (!now.survival(code).covers(needed)) {
      replicate(fallsShort(now.survival(code)));
      for (int shard : now.shards().keySet()) {
        hdfs().setReplication(directory.shard(shard).path(), copies);
      }
    }
  }

  private void copy(int shard, String expected) throws IOException {
    MessageDigest digest = Sha256.start();
    try (InputStream in = new DigestInputStream(directory.shard(shard).open(), digest);
        AtomicFileWriter out = open(shard, Modes.OWNER)) {
      in.transferTo(out);
      if (!Sha256.hex(digest).equals(expected)) {
        throw new IOException(
            directory.shard(shard)
                + " changed while it was being moved: run 'spoor shards repair'");
      }
      out.commit(true);
    }
  }

  /** Waits a little for the reports of replicas that were just written. */
  void awaitReplicas() throws IOException {
    for (int look = 0;
        look < 10
            && copies > 1
            && ShardLocations.of(directory, code).survival(code).nodes() < copies - 1;
        look++) {
      Ticker.SYSTEM.sleep(TimeUnit.MILLISECONDS.toNanos(200));
    }
  }

  /** Returns how the sound shards lie now, unless HDFS's replication is not what holds them. */
  Optional<Durability> report(Collection<Integer> faulty) throws IOException {
    ShardLocations now = ShardLocations.of(directory, code).without(faulty);
    if (now.replication() == 0) {
      return Optional.empty();
    }
    Spread.Survival survival = now.survival(code);
    boolean decayed =
        now.replication() == 1
            && now.shards().size() == code.shards()
            && Spread.Survival.ORDER.compare(assign(now, true), survival) > 0;
    return Optional.of(
        new Durability(
            now.replication(), survival.nodes(), survival.racks(), decayed, moved, reason));
  }
}
