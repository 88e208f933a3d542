package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Written;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.slf4j.LoggerFactory;

/**
 * Tells which copies have been there since their group was written. A rebuild or a move writes a
 * new file.
 */
record BlockAges(ClusterClient cluster) {
  /** How far apart the blocks of a group may end, if the file's time confirms it, and if not. */
  private static final long LOOSE_MILLIS = TimeUnit.MINUTES.toMillis(1);

  private static final long TIGHT_MILLIS = TimeUnit.SECONDS.toMillis(1);

  /** Asks the DataNodes. A copy whose DataNode does not tell counts as young. */
  Set<Witness> old(LocatedGroup group, List<Witness> witnesses) throws IOException {
    Map<Witness, Long> written = new HashMap<>();
    for (Witness witness : witnesses) {
      group
          .copyOn(witness.source(), witness.index())
          .flatMap(copy -> written(group.source(copy)))
          .ifPresent(millis -> written.put(witness, millis));
    }
    HdfsFileStatus file = cluster.fs().getClient().getFileInfo(group.file());
    return old(written, file == null ? Long.MIN_VALUE : file.getModificationTime());
  }

  private Optional<Long> written(Source source) {
    try {
      long asked = cluster.ticker().now().toEpochMilli();
      Written answer = cluster.nodes().written(source);
      long answered = cluster.ticker().now().toEpochMilli();
      // The DataNode's clock is off by at least as much as its "now" lies outside the call.
      long skew = answer.nowMillis() - Math.max(asked, Math.min(answered, answer.nowMillis()));
      return Optional.of(answer.writtenMillis() - skew);
    } catch (IOException e) {
      LoggerFactory.getLogger(BlockAges.class)
          .info("The age of {} is not known: {}", source, e.toString());
      return Optional.empty();
    }
  }

  /**
   * Decides by the times of the block files.
   *
   * @param closed the time of the file in HDFS. One before all blocks was copied from elsewhere, or
   *     all have moved.
   */
  static <T> Set<T> old(Map<T, Long> written, long closed) {
    long first = written.values().stream().mapToLong(millis -> millis).min().orElse(0);
    long last = closed < first ? first + TIGHT_MILLIS : Math.min(closed, first + LOOSE_MILLIS);
    return written.entrySet().stream()
        .filter(entry -> entry.getValue() <= last)
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }
}
