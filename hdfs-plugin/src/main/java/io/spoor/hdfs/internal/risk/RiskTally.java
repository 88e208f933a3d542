package io.spoor.hdfs.internal.risk;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.placement.Crowding;
import io.spoor.hdfs.internal.placement.Exposure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;

/** Adds up the exposure of each group, in memory that grows only with the files that it names. */
final class RiskTally {

  private static final Comparator<Risk.File> WORST_FIRST =
      Comparator.comparingInt(Risk.File::spare)
          .thenComparing(Comparator.comparingLong(Risk.File::bytes).reversed())
          .thenComparing(Risk.File::path);

  private static final String MEND =
      "run 'spoor convert --policy same --idle 0 PATH' on these files, or a directory above them";

  private final Predicate<DatanodeInfo> lost;
  private final long inService;
  private final Map<Integer, Risk.Level> levels = new TreeMap<>();
  private final TreeSet<Risk.File> worst = new TreeSet<>(WORST_FIRST);
  private final Map<Shape, Some> shapes = new LinkedHashMap<>();
  private final Map<Shape, Some> exposed = new LinkedHashMap<>();
  private final Some pairs = new Some();
  private final Map<String, DatanodeInfo> seen = new HashMap<>();
  private long replicatedLost;
  private long beingWritten;

  /** A short group has fewer blocks than its policy. */
  private record Shape(String policy, int blocks, int parity) {}

  /** Some groups, and their files. */
  private static final class Some {
    final Set<String> files = new LinkedHashSet<>();
    long groups;

    void add(long count, Collection<String> more) {
      groups += count;
      files.addAll(more);
    }

    Risk.Finding finding(String kind, String what, String fix) {
      return new Risk.Finding(kind, groups, List.copyOf(files), what, fix);
    }
  }

  /** The files of a whole group are kept only if it is wider than the DataNodes in service. */
  RiskTally(Predicate<DatanodeInfo> lost, long inService) {
    this.inService = inService;
    this.lost = lost;
  }

  /** HDFS rebuilds from no decommissioned DataNode, and it may be switched off at any time. */
  private boolean counts(DatanodeInfo node) {
    seen.putIfAbsent(node.getDatanodeUuid(), node);
    return !node.isDecommissioned() && !lost.test(node);
  }

  /**
   * Adds a file. The function tells how many of a group's listed copies are corrupt, if that is
   * known.
   */
  void add(
      String path, HdfsLocatedFileStatus file, Function<LocatedGroup, Optional<Integer>> corrupt) {
    LocatedBlocks blocks = file.getLocatedBlocks();
    beingWritten += blocks.isLastBlockComplete() || blocks.getLastLocatedBlock() == null ? 0 : 1;
    int least = Integer.MAX_VALUE;
    long lacking = 0;
    long bytes = 0;
    for (int number = 0; number < blocks.locatedBlockCount(); number++) {
      LocatedBlock block = blocks.get(number);
      boolean open =
          !blocks.isLastBlockComplete()
              && block.getBlock().equals(blocks.getLastLocatedBlock().getBlock());
      OptionalInt spare =
          open
              ? OptionalInt.empty()
              : file.isErasureCoded()
                  ? add(LocatedGroup.of(path, file, number), corrupt)
                  : addReplicated(block);
      if (spare.isPresent()) {
        least = Math.min(least, spare.getAsInt());
        lacking++;
        bytes += block.getBlockSize();
      }
    }
    if (lacking > 0) {
      worst.add(new Risk.File(path, least, lacking, bytes));
    }
  }

  private OptionalInt addReplicated(LocatedBlock block) {
    boolean gone = block.isCorrupt() || Arrays.stream(block.getLocations()).noneMatch(this::counts);
    replicatedLost += gone ? 1 : 0;
    return gone ? OptionalInt.of(-1) : OptionalInt.empty();
  }

  /** Returns the blocks that a group has to spare, if it lacks any. */
  OptionalInt add(LocatedGroup group, Function<LocatedGroup, Optional<Integer>> corrupt) {
    int parity = group.policy().getNumParityUnits();
    Exposure exposure = group.exposure(this::counts);
    int spare = Math.max(-1, exposure.spare() - corruptCopies(group, corrupt));
    Risk.Level old = levels.getOrDefault(spare, new Risk.Level(spare, 0, 0, 0));
    long bytes = old.bytes() + group.located().getBlockSize();
    long lacking = old.lacking() + (spare < parity ? 1 : 0);
    levels.put(spare, new Risk.Level(spare, old.groups() + 1, bytes, lacking));
    Shape shape = new Shape(group.policy().getName(), group.blocks(), parity);
    List<String> file = List.of(group.file());
    shapes
        .computeIfAbsent(shape, none -> new Some())
        .add(1, group.blocks() > inService ? file : List.of());
    exposure
        .fatalRack()
        .ifPresent(rack -> exposed.computeIfAbsent(shape, none -> new Some()).add(1, file));
    if (exposure.paired()) {
      pairs.add(1, file);
    }
    return spare < parity ? OptionalInt.of(spare) : OptionalInt.empty();
  }

  /**
   * The NameNode calls a group corrupt if it has a corrupt copy, and too few sound ones in service.
   * It then lists the corrupt copies too. Those on leaving DataNodes can still be read.
   */
  private static int corruptCopies(
      LocatedGroup group, Function<LocatedGroup, Optional<Integer>> told) {
    if (!group.located().isCorrupt()) {
      return 0;
    }
    boolean leaving = group.allCopies().anyMatch(copy -> !copy.node().isInService());
    return leaving ? told.apply(group).orElse(group.width()) : group.width();
  }

  /**
   * Returns the report.
   *
   * @param live all live DataNodes, or none if the NameNode lists them only for others
   */
  Risk result(
      List<DatanodeInfo> live,
      List<String> ifLost,
      List<String> silent,
      List<String> denied,
      List<String> unseen) {
    List<DatanodeInfo> nodes =
        (live.isEmpty() ? seen.values() : live)
            .stream().filter(node -> node.isInService() && !lost.test(node)).toList();
    long racks = nodes.stream().map(DatanodeInfo::getNetworkLocation).distinct().count();
    List<Risk.Finding> findings =
        ifLost.isEmpty() ? findings(nodes, racks, !live.isEmpty()) : List.of();
    List<String> notes = new ArrayList<>();
    if (racks == 1 && ifLost.isEmpty() && !shapes.isEmpty()) {
      Shape widest = Collections.max(shapes.keySet(), Comparator.comparingInt(RiskTally::racksFor));
      notes.add(
          "all %s are in one rack, and %s needs %d racks to survive the loss of one"
              .formatted(
                  live.isEmpty() ? "these blocks" : "DataNodes", widest.policy, racksFor(widest)));
    }
    boolean found =
        levels.values().stream()
            .anyMatch(level -> ifLost.isEmpty() ? level.lacking() > 0 : level.spare() <= 0);
    return new Risk(
        found || replicatedLost > 0 || !findings.isEmpty(),
        ifLost,
        silent,
        levels.values().stream().mapToLong(Risk.Level::groups).sum(),
        levels.values().stream().mapToLong(Risk.Level::bytes).sum(),
        List.copyOf(levels.values()),
        List.copyOf(worst),
        replicatedLost,
        findings,
        notes,
        beingWritten,
        denied,
        unseen);
  }

  private static int racksFor(Shape shape) {
    return (shape.blocks + shape.parity - 1) / shape.parity;
  }

  /** Without the whole list of DataNodes, nothing can be said of what the cluster lacks. */
  private List<Risk.Finding> findings(List<DatanodeInfo> nodes, long racks, boolean whole) {
    List<Risk.Finding> findings = new ArrayList<>();
    Some mendable = new Some();
    for (Shape shape :
        shapes.keySet().stream()
            .sorted(Comparator.comparing(Shape::policy).thenComparingInt(own -> -own.blocks))
            .toList()) {
      Some own = exposed.getOrDefault(shape, new Some());
      if (Crowding.survivesRackLoss(nodes, shape.blocks, shape.parity)) {
        mendable.add(own.groups, own.files);
      } else if (whole && nodes.size() < shape.blocks) {
        findings.add(
            shapes
                .getOrDefault(shape, own)
                .finding(
                    "tooFewNodes",
                    "%s needs %d DataNodes, and %d are in service, so HDFS cannot rebuild all that is lost"
                        .formatted(shape.policy, shape.blocks, nodes.size()),
                    "add DataNodes or bring some back, or give the files a narrower policy with 'spoor convert --policy POLICY PATH'"));
      } else if (racks > 1 && own.groups > 0) {
        findings.add(
            own.finding(
                "tooFewRacks",
                "losing one rack would destroy them: %s needs %d racks of %d DataNodes, and the %d racks %s fall short"
                    .formatted(
                        shape.policy,
                        racksFor(shape),
                        shape.parity,
                        racks,
                        whole ? "in service" : "of these files"),
                "add racks or DataNodes, or give the files a narrower policy with 'spoor convert --policy POLICY PATH'"));
      }
    }
    if (mendable.groups > 0) {
      findings.add(
          mendable.finding(
              "rack",
              "losing one rack would destroy them, though the racks allow better",
              "let a recovery end first, then "
                  + MEND
                  + "; HDFS is content with one block in each rack, and moves no more"));
    }
    if (pairs.groups > 0) {
      findings.add(pairs.finding("pair", "one DataNode has two of their blocks", MEND));
    }
    return findings;
  }
}
