package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.shards.format.ShardWriter;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.Projection;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.policy.WidePolicy;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Runs a plan on shards: each helper's cell is cut down to its projection, and those are combined.
 */
final class TraceRepair {
  private TraceRepair() {}

  /** Rebuilds the faulty shards, and returns the bits drawn from each helper for a byte. */
  static Map<Integer, Double> run(ShardSet shardSet, ShardWriter writer, Progress progress)
      throws IOException {
    Geometry geometry = shardSet.geometry();
    Plan plan =
        WidePolicy.plan(
            RepairCase.of(
                geometry.code().linear(), List.copyOf(shardSet.faults().keySet()), List.of()));
    List<Integer> helpers = plan.projections().stream().map(Projection::helper).toList();
    List<Program> projections =
        plan.projections().stream().map(p -> Kernel.best().compile(p.transform())).toList();
    Program combination = Kernel.best().compile(plan.combination());
    int slice = geometry.cell() / 8;
    byte[] word = new byte[geometry.code().shards() * geometry.cell()];
    ByteBuffer[] cells = geometry.rows(word, helpers);
    ByteBuffer[] packed =
        plan.projections().stream()
            .map(p -> ByteBuffer.allocate(p.bits() * slice))
            .toArray(ByteBuffer[]::new);
    for (long stripe = 0; stripe < geometry.stripes(); stripe++) {
      progress.inPass("repairing", stripe, geometry.stripes());
      if (!shardSet.read(stripe, helpers, word)) {
        throw new IOException("a shard became unreadable during the repair: run it again");
      }
      for (int i = 0; i < packed.length; i++) {
        projections.get(i).run(new ByteBuffer[] {cells[i]}, new ByteBuffer[] {packed[i]}, slice);
      }
      combination.run(packed, writer.rows(), slice);
      writer.append();
    }
    Map<Integer, Double> bits = new TreeMap<>();
    IntStream.range(0, packed.length)
        .forEach(i -> bits.put(helpers.get(i), 8.0 * packed[i].capacity() / geometry.cell()));
    return bits;
  }
}
