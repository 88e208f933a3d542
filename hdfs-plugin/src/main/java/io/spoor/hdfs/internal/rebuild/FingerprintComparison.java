package io.spoor.hdfs.internal.rebuild;

import io.spoor.codec.ReedSolomonCode;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.stream.HelperException;
import io.spoor.hdfs.internal.stream.HelperLinks;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.planner.Route;
import io.spoor.planner.StripeCheck;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * What the fingerprints of a range of a block group show. No helper sends any of its data.
 *
 * @param wrong the blocks that disagree with all the others somewhere
 * @param unlocated whether the blocks disagree somewhere in a way that points to no single one
 * @param networkBytes the frames received
 */
public record FingerprintComparison(Set<Integer> wrong, boolean unlocated, long networkBytes) {
  /**
   * Compares the sources, which with the zeros must be more than k.
   *
   * @param zeros the data blocks that hold nothing in the span
   */
  public static FingerprintComparison of(
      Connector connector,
      PortLookup ports,
      ReedSolomonCode code,
      Map<Integer, Source> sources,
      List<Integer> zeros,
      Span span)
      throws HelperException {
    List<Integer> known = List.copyOf(sources.keySet());
    StripeCheck check = new StripeCheck(code, known, zeros);
    Set<Integer> wrong = new TreeSet<>();
    boolean unlocated = false;
    long bytes = 0;
    try (HelperLinks links = new HelperLinks(connector, ports, false);
        Flow flow = Flow.open(links, span, Route.listening(known), sources)) {
      while (flow.hasNext()) {
        Flow.Chunk chunk = flow.next();
        bytes += chunk.traffic().total();
        if (!check.holds(chunk.prints().values())) {
          Optional<Integer> culprit = check.culprit(chunk.prints().values());
          culprit.ifPresent(wrong::add);
          unlocated |= culprit.isEmpty();
        }
      }
    }
    return new FingerprintComparison(wrong, unlocated, bytes);
  }
}
