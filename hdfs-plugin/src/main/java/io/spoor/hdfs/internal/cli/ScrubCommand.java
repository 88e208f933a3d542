package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cli.Groups.Group;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.rebuild.Audit;
import io.spoor.hdfs.internal.wire.Connector;
import io.spoor.hdfs.internal.wire.Directory;
import io.spoor.hdfs.internal.wire.HelperException;
import io.spoor.hdfs.internal.wire.PeerException;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.policy.Leg;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor scrub}. */
@Command(
    name = "scrub",
    description = {
      "Checks that the blocks of each Reed-Solomon group under a path agree, by fingerprints alone.",
      "The DataNodes read every block, and send almost nothing. Nothing is changed."
    },
    footer = {
      "",
      "Exit codes: 0 all sound, 1 a group is inconsistent, 2 could not run, 3 some not checked.",
      "",
      "Example:",
      "  spoor scrub --rate 200m /archive"
    })
final class ScrubCommand extends Report {
  private static final int INCOMPLETE = 3;

  /** What is asked of each block at a time. Helpers read it at full speed, so pacing is between. */
  private static final long LONGEST_SPAN = 32 << 20;

  @Option(
      names = "--rate",
      paramLabel = "BYTES",
      description =
          "The most bytes a second that all DataNodes together read, such as 200m (default: no limit).")
  private String rate = "";

  @Parameters(paramLabel = "PATH", description = "A file or directory.")
  private String path = "";

  /**
   * What is amiss with one group or path.
   *
   * @param state {@code wrong}, {@code inconsistent} or {@code unchecked}
   * @param block the wrong or unchecked block, or else the group
   */
  private record Finding(
      String file, String state, String block, int index, String node, String detail) {}

  @Override
  public Integer call() throws IOException {
    long limit = rate.isEmpty() ? Long.MAX_VALUE : Settings.size("--rate", rate);
    DistributedFileSystem fs = hadoop().fileSystem(new Path(path));
    Scrub scrub = new Scrub(hadoop().connector(fs), new Directory(hadoop().client(fs)), limit);
    Groups.walk(fs, new Path(path), scrub);
    List<Finding> findings = scrub.findings;
    long bad = findings.stream().filter(finding -> !finding.state.equals("unchecked")).count();
    print(
        Output.object(
            "groups",
            scrub.groups,
            "diskBytes",
            scrub.diskBytes,
            "networkBytes",
            scrub.networkBytes,
            "findings",
            findings),
        () -> {
          findings.forEach(
              f ->
                  say(
                      "%s %s: %s%s %s",
                      f.state.toUpperCase(Locale.ROOT),
                      f.file,
                      f.block,
                      f.node.isEmpty() ? "" : " (index " + f.index + " on " + f.node + ")",
                      f.detail));
          say(
              "Checked %d block groups: %s read on DataNodes, %s of fingerprints. %d wrong or inconsistent, %d not checked.",
              scrub.groups,
              Output.bytes(scrub.diskBytes),
              Output.bytes(scrub.networkBytes),
              bad,
              findings.size() - bad);
        });
    return bad > 0 ? Main.FOUND : findings.isEmpty() ? 0 : INCOMPLETE;
  }

  private final class Scrub implements Groups.Visitor {
    private final Connector connector;
    private final Directory directory;
    private final long limit;
    private final long start = System.nanoTime();
    private final Progress progress = new Progress(err());
    private final List<Finding> findings = new ArrayList<>();
    private long groups;
    private long diskBytes;
    private long networkBytes;

    Scrub(Connector connector, Directory directory, long limit) {
      this.connector = connector;
      this.directory = directory;
      this.limit = limit;
    }

    @Override
    public void skip(String file, String why) {
      findings.add(new Finding(file, "unchecked", "", -1, "", why));
    }

    @Override
    public void visit(Group group) {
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
          Audit audit =
              Audit.of(
                  connector,
                  directory,
                  group.policy().code(),
                  sources,
                  zeros,
                  Span.of(from, to, true));
          wrong.addAll(audit.wrong());
          unlocated |= audit.unlocated();
          account(group, sources.keySet(), from, to, audit);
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
                  group,
                  "wrong",
                  group.blocks().get(index),
                  "disagrees with the rest of its group"));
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
                if (!directory.mayHelp(source.node())) {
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

    private void account(Group group, Set<Integer> read, long from, long to, Audit audit) {
      diskBytes +=
          read.stream().mapToLong(i -> Math.max(0, Math.min(to, group.length(i)) - from)).sum();
      networkBytes += audit.networkBytes();
      progress.show(
          groups + " block groups, " + Output.bytes(diskBytes) + " read; now " + group.file());
      long due = start + (long) (1e9 * diskBytes / limit);
      while (due - System.nanoTime() > 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
    }
  }
}
