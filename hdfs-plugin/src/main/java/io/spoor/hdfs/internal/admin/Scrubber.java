package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.admin.BlockGroupWalker.Group;
import io.spoor.hdfs.internal.config.Figures;
import io.spoor.hdfs.internal.ipc.PeerPortCache;
import io.spoor.hdfs.internal.rebuild.FingerprintComparison;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.HelperException;
import io.spoor.hdfs.internal.wire.PeerException;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.policy.Leg;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.jspecify.annotations.Nullable;

/** Checks that the blocks of each stored group agree, by fingerprints alone. */
public final class Scrubber {
  /** What is asked of each block at a time. Helpers read it at full speed, so pacing is between. */
  private static final long LONGEST_SPAN = 32 << 20;

  private final Connector connector;
  private final PortLookup ports;
  private final long limit;
  private final DataTransferThrottler throttle;
  private final Consumer<String> progress;
  private final List<Finding> findings = new ArrayList<>();
  private long groups;
  private long diskBytes;
  private long networkBytes;

  /**
   * What is amiss with one group or path.
   *
   * @param state {@code wrong}, {@code inconsistent} or {@code unchecked}
   * @param block the wrong or unchecked block, or else the group
   */
  public record Finding(
      String file, String state, String block, int index, String node, String detail) {}

  /** What a scrub came to. The groups are those that were checked to their ends. */
  public record Result(long groups, long diskBytes, long networkBytes, List<Finding> findings) {}

  private Scrubber(ClusterClient cluster, long limit, Consumer<String> progress) {
    connector = cluster.connector();
    ports = new PeerPortCache(cluster.nodes());
    this.limit = limit;
    this.progress = progress;
    throttle = new DataTransferThrottler(limit);
  }

  /** Scrubs a file or directory. The limit is in bytes a second, for all DataNodes together. */
  public static Result scrub(
      ClusterClient cluster, Path path, long limit, Consumer<String> progress) throws IOException {
    Scrubber scrubber = new Scrubber(cluster, limit, progress);
    new BlockGroupWalker(cluster.fs(), scrubber::visit, scrubber::skip).walk(path);
    return new Result(
        scrubber.groups, scrubber.diskBytes, scrubber.networkBytes, scrubber.findings);
  }

  private void skip(String file, String why) {
    findings.add(new Finding(file, "unchecked", "", -1, "", why));
  }

  private void visit(Group group) {
    List<Integer> zeros =
        IntStream.range(0, group.policy().data())
            .filter(i -> group.length(i) == 0)
            .boxed()
            .toList();
    Map<Integer, Source> sources = reachable(group);
    Set<Integer> wrong = new TreeSet<>();
    boolean unlocated = false;
    long step = Math.max(Leg.CHUNK, Math.min(LONGEST_SPAN, limit / Math.max(1, sources.size())));
    long from = 0;
    while (from < group.length(0) && sources.size() + zeros.size() > group.policy().data()) {
      long to = Math.min(group.length(0), from + step);
      try {
        FingerprintComparison comparison =
            FingerprintComparison.of(
                connector, ports, group.policy().code(), sources, zeros, Span.of(from, to, true));
        wrong.addAll(comparison.wrong());
        unlocated |= comparison.unlocated();
        account(group, sources.keySet(), from, to, comparison);
        from = to;
      } catch (HelperException e) {
        e.causes()
            .forEach(
                (index, cause) ->
                    note(
                        group,
                        PeerException.isDamage(cause) ? "wrong" : "unchecked",
                        sources.remove(index),
                        String.valueOf(cause.getMessage())));
      }
    }
    wrong.forEach(
        index ->
            note(
                group, "wrong", group.blocks().get(index), "disagrees with the rest of its group"));
    if (unlocated) {
      note(group, "inconsistent", null, "the blocks disagree, and no single one is to blame");
    }
    if (from < group.length(0)) {
      note(group, "unchecked", null, "too few of its blocks can be read to compare them");
    } else {
      groups++;
    }
  }

  private Map<Integer, Source> reachable(Group group) {
    Map<Integer, Source> sources = new TreeMap<>(group.blocks());
    group
        .blocks()
        .forEach(
            (index, source) -> {
              if (!ports.mayHelp(source.node())) {
                note(
                    group,
                    "unchecked",
                    sources.remove(index),
                    "its DataNode lacks the plugin, or timed out");
              }
            });
    return sources;
  }

  private void note(Group group, String state, @Nullable Source source, String detail) {
    findings.add(
        source == null
            ? new Finding(
                group.file(), state, group.located().getBlock().getBlockName(), -1, "", detail)
            : new Finding(
                group.file(),
                state,
                source.block().getBlockName(),
                source.index(),
                source.node().getXferAddr(),
                detail));
  }

  private void account(
      Group group, Set<Integer> read, long from, long to, FingerprintComparison comparison) {
    long bytes =
        read.stream().mapToLong(i -> Math.max(0, Math.min(to, group.length(i)) - from)).sum();
    diskBytes += bytes;
    networkBytes += comparison.networkBytes();
    progress.accept(
        groups + " block groups, " + Figures.size(diskBytes) + " read; now " + group.file());
    throttle.throttle(bytes);
  }
}
