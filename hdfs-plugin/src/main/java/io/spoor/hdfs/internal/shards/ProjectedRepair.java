package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.shards.format.ShardCode;
import io.spoor.hdfs.internal.shards.format.ShardWriter;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.Projection;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.policy.WidePolicy;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * Rebuilds shards from the projections of the others, a chunk at a time. A shard that must be read
 * here costs eight bits, so the plan is chosen by what would really move, and anew after a failure.
 */
final class ProjectedRepair implements Closeable {
  private final Geometry geometry;
  private final List<Integer> lost;
  private final Projector projector;
  private final ShardLocations locations;
  private final ShardHosts hosts;
  private final Map<List<Integer>, Plan> plans = new HashMap<>();
  private final Map<Projection, Feed> feeds = new LinkedHashMap<>();
  private final Map<Integer, Double> bits = new TreeMap<>();
  private final Set<Integer> unreachable = new TreeSet<>();

  /** Who cuts the helpers down to their projections. */
  enum Projector {
    /** Each shard's DataNode, as far as it will. */
    DATA_NODES,
    /** This process, which reads every helper whole, and so trusts no DataNode's arithmetic. */
    HERE
  }

  ProjectedRepair(
      ArchiveDirectory directory,
      Geometry geometry,
      ShardLocations locations,
      List<Integer> lost,
      Projector projector)
      throws IOException {
    this.geometry = geometry;
    this.lost = lost;
    this.projector = projector;
    this.locations = projector == Projector.HERE ? ShardLocations.NONE : locations;
    hosts = new ShardHosts(directory, this.locations);
  }

  /** Returns what the repair has taken so far. */
  Findings.Drawn drawn() {
    return new Findings.Drawn(bits, hosts.movedBytes(), List.copyOf(unreachable));
  }

  void run(ShardWriter writer, Progress progress) throws IOException {
    long end = Geometry.HEADER + geometry.shardBytes();
    ByteBuffer[] outputs =
        lost.stream()
            .map(shard -> ByteBuffer.allocate(ShardHosts.CHUNK))
            .toArray(ByteBuffer[]::new);
    for (long at = Geometry.HEADER; at < end; ) {
      long boundary = locations.boundaryAfter(at, end);
      Plan plan = cheapest(at);
      if (!open(plan, at, boundary)) {
        continue;
      }
      Program combination = Kernel.best().compile(plan.combination());
      long from = at;
      while (at < boundary) {
        progress.inPass("repairing", at, end);
        int length = (int) Math.min(ShardHosts.CHUNK, boundary - at);
        Optional<ByteBuffer[]> chunks = receive(plan, at, length);
        if (chunks.isEmpty()) {
          break;
        }
        combination.run(chunks.get(), outputs, Fingerprint.padded(length) / 8);
        for (int i = 0; i < outputs.length; i++) {
          writer.write(lost.get(i), outputs[i].array(), 0, length);
        }
        at += length;
      }
      double share = (double) (at - from) / (double) geometry.shardBytes();
      plan.projections().forEach(p -> bits.merge(p.helper(), share * p.bits(), Double::sum));
      if (at == boundary) {
        drop((projection, feed) -> true);
      }
    }
    bits.values().removeIf(drawn -> drawn == 0);
  }

  /** Weighs the plan for all helpers, that for the projecting ones alone, and reading k shards. */
  private Plan cheapest(long at) throws Unrecoverable {
    ShardCode code = geometry.code();
    List<Integer> others =
        Geometry.first(code.shards()).stream().filter(shard -> !lost.contains(shard)).toList();
    List<Integer> projecting =
        others.stream()
            .filter(shard -> hosts.projector(shard, at).isPresent() && hosts.isReachable(shard, at))
            .toList();
    List<Integer> reachable =
        others.stream().filter(shard -> hosts.isReachable(shard, at)).toList();
    others.stream().filter(shard -> !reachable.contains(shard)).forEach(unreachable::add);
    List<Integer> fewest =
        code.enough(reachable).orElseThrow(() -> new Unrecoverable("too few shards can be read"));
    if (projector == Projector.HERE) {
      return WidePolicy.plan(from(reachable));
    }
    ToIntFunction<Plan> moves =
        plan ->
            plan.projections().stream()
                .mapToInt(p -> projecting.contains(p.helper()) ? p.bits() : 8)
                .sum();
    return Stream.of(reachable, projecting)
        .filter(helpers -> !projecting.isEmpty() && code.enough(helpers).isPresent())
        .map(helpers -> plans.computeIfAbsent(helpers, same -> WidePolicy.plan(from(helpers))))
        .filter(plan -> moves.applyAsInt(plan) < 8 * fewest.size())
        .min(Comparator.comparingInt(moves))
        .orElseGet(() -> Plan.conventional(from(fewest)));
  }

  private RepairCase from(List<Integer> helpers) {
    return new RepairCase(geometry.code().linear(), lost, helpers, List.of(), List.of());
  }

  /**
   * Keeps the streams that the plan still needs, and opens the rest. Returns false if one fails.
   */
  private boolean open(Plan plan, long at, long boundary) {
    drop((projection, feed) -> !plan.projections().contains(projection));
    for (Projection projection : plan.projections()) {
      if (feeds.containsKey(projection)) {
        continue;
      }
      Optional<DatanodeInfo> node =
          hosts.projector(projection.helper(), at).filter(any -> projection.bits() < 8);
      try {
        feeds.put(
            projection,
            node.isPresent()
                ? hosts.ask(node.get(), projection, at, boundary)
                : hosts.read(projection, at));
      } catch (IOException e) {
        failed(projection, node, e);
        return false;
      }
    }
    return true;
  }

  /** Returns the next chunk of each of a plan's projections, or nothing if one fails. */
  private Optional<ByteBuffer[]> receive(Plan plan, long at, int length) {
    List<ByteBuffer> chunks = new ArrayList<>();
    for (Projection projection : plan.projections()) {
      Feed feed = Objects.requireNonNull(feeds.get(projection));
      try {
        chunks.add(feed.chunk(at, length));
      } catch (IOException e) {
        failed(projection, feed.node(), e);
        return Optional.empty();
      }
    }
    return Optional.of(chunks.toArray(ByteBuffer[]::new));
  }

  private void failed(Projection failed, Optional<DatanodeInfo> node, IOException cause) {
    node.ifPresentOrElse(
        host -> hosts.failed(host, cause), () -> hosts.failed(failed.helper(), cause));
    drop(
        (projection, feed) ->
            projection.equals(failed) || (node.isPresent() && feed.node().equals(node)));
  }

  private void drop(BiPredicate<Projection, Feed> unwanted) {
    for (Map.Entry<Projection, Feed> own : Map.copyOf(feeds).entrySet()) {
      if (unwanted.test(own.getKey(), own.getValue())) {
        feeds.remove(own.getKey());
        own.getValue().close();
      }
    }
  }

  @Override
  public void close() {
    feeds.values().forEach(Feed::close);
    hosts.close();
  }
}
