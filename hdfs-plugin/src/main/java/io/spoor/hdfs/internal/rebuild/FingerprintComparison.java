package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.stream.HelperException;
import io.spoor.hdfs.internal.stream.HelperLinks;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.planner.ErrorLocator;
import io.spoor.planner.RepairCase;
import io.spoor.planner.Route;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Compares a range of a block group by fingerprints. No helper sends any of its data. */
final class FingerprintComparison {
  private FingerprintComparison() {}

  /** Judges the helpers of a case, which must have one to spare. */
  static ErrorLocator.Verdict of(
      RebuildContext context, RepairCase repair, Map<Integer, Source> sources, Span span)
      throws HelperException {
    return ErrorLocator.of(repair.reedSolomon(), repair.helpers(), repair.zeros())
        .locate(read(context, sources, span));
  }

  /** Has the sources read a span, and returns each chunk's fingerprints by block index. */
  static List<long[]> read(RebuildContext context, Map<Integer, Source> sources, Span span)
      throws HelperException {
    List<long[]> chunks = new ArrayList<>();
    try (HelperLinks links = new HelperLinks(context.connector(), context.ports(), false);
        Flow flow =
            Flow.open(links, span, Route.listening(List.copyOf(sources.keySet())), sources)) {
      while (flow.hasNext()) {
        chunks.add(flow.next().prints().values().clone());
      }
    }
    return chunks;
  }
}
