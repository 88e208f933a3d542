package io.spoor.hdfs.internal.convert;

import io.spoor.hdfs.balanced.BalancedFiles;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.convert.swap.Fate;
import io.spoor.hdfs.internal.convert.swap.Item;
import io.spoor.hdfs.internal.convert.swap.Snapshots;
import io.spoor.hdfs.internal.convert.swap.Soundness;
import io.spoor.hdfs.internal.convert.swap.Staging;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.hdfs.internal.walk.Area;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import io.spoor.hdfs.internal.walk.Roots;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.server.namenode.ErasureCodingPolicyManager;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.util.functional.ConsumerRaisingIOE;
import org.jspecify.annotations.Nullable;

/** Walks the namespace, and chooses the files to convert. It changes nothing. */
final class Selection implements NamespaceWalker.Visitor {
  private final Area area;
  private final Wishes wishes;
  private final Tally tally;
  private final Progress progress;
  private final Ground ground;
  private final Ancestors ancestors;
  private final NamespaceWalker walker;
  private final List<String> snapshottable;
  private final List<String> roots;
  private final long idleSince;
  private final short replicas;
  private final String wanted;
  private final @Nullable ErasureCodingPolicy given;
  private ConsumerRaisingIOE<Item> chosen = item -> {};
  private long files;
  private boolean warned;

  /** Throws if the paths or the policy will not do. */
  Selection(Area area, Wishes wishes, long idleSince, Tally tally, Progress progress)
      throws IOException {
    this.area = area;
    this.wishes = wishes;
    this.idleSince = idleSince;
    this.tally = tally;
    this.progress = progress;
    ClusterClient cluster = area.cluster();
    roots = Roots.of(cluster.fs(), area.paths());
    if (roots.stream().anyMatch(root -> NamespaceWalker.contains("/.reserved", root))) {
      throw new IOException("give the files' own paths, and none in /.reserved");
    }
    ground = new Ground(cluster);
    replicas = cluster.fs().getDefaultReplication();
    wanted = Values.normal(wishes.policy());
    given = wanted.matches("|same|replicat(ion|ed?)") ? null : ground.policy(wishes.policy());
    if (given != null) {
      ground.require(new Layout(given, replicas, 0));
    }
    ancestors = new Ancestors(cluster, area.walk().callsPerSecond());
    walker =
        new NamespaceWalker(
            cluster.fs().getClient(), cluster.ticker(), area.walk().callsPerSecond(), true);
    snapshottable = walker.snapshottable();
  }

  /**
   * Hands over each file to convert, and counts the others. It throws if the run must be refused.
   */
  void run(ConsumerRaisingIOE<Item> each) throws IOException {
    chosen = each;
    for (String root : roots) {
      walker.walk(root, this);
    }
    if (files > 0 && tally.count(Fate.NO_POLICY) == files) {
      throw new IOException(
          "no directory there has an erasure-coding policy: give one, as in --policy RS-6-3, or set it with 'hdfs ec -setPolicy'");
    }
  }

  @Override
  public boolean enters(String path) {
    return !area.walk().excludes(path) && !Staging.owns(path);
  }

  @Override
  public void file(String path, HdfsFileStatus status) throws IOException {
    Interrupts.check();
    progress.show(++files + " files seen; now " + path);
    Fate fate;
    try {
      fate = choose(path, (HdfsLocatedFileStatus) status, ancestors.enter(path));
    } catch (FileNotFoundException | RemoteException e) {
      if (!Failures.is(e, FileNotFoundException.class)) {
        throw e;
      }
      fate = Fate.CHANGED;
    }
    if (fate != Fate.CONVERTED) {
      tally.leave(fate, path, status.getLen(), fate == Fate.CHANGED ? "renamed or deleted" : "");
    }
  }

  private Fate choose(String path, HdfsLocatedFileStatus file, Ancestors.Directory directory)
      throws IOException {
    if (wanted.isEmpty() && directory.policy.isEmpty()) {
      return Fate.NO_POLICY;
    }
    Layout from = Layout.of(file);
    Layout to =
        from.under(
            wanted.equals("same")
                ? from.policy()
                : wanted.isEmpty()
                    ? directory.policy.filter(own -> !own.isReplicationPolicy()).orElse(null)
                    : given,
            replicas);
    boolean mends = from.name().equals(to.name());
    if (file.getLocatedBlocks().isUnderConstruction()) {
      return Fate.OPEN;
    }
    if (mends
        && Soundness.groups(path, file).stream()
            .noneMatch(group -> Soundness.liesBadly(group, ground.spread(to)))) {
      return Fate.ALREADY;
    }
    Optional<Fate> obstacle = inPlace(path, file, directory);
    obstacle = obstacle.isPresent() || mends ? obstacle : inChange(path, file, from, to);
    return obstacle.isPresent() ? obstacle.get() : admit(path, file, directory.zone, to, mends);
  }

  /** The rules that hold for any copy. */
  private Optional<Fate> inPlace(
      String path, HdfsLocatedFileStatus file, Ancestors.Directory directory) {
    if (directory.hbase) {
      return Optional.of(Fate.HBASE);
    }
    if (Snapshots.cover(snapshottable, path, directory.zone)) {
      return Optional.of(Fate.SNAPSHOT);
    }
    return Optional.of(Fate.RECENT)
        .filter(recent -> Math.max(file.getModificationTime(), file.getAccessTime()) > idleSince);
  }

  /** The rules for a change of policy. */
  private Optional<Fate> inChange(String path, HdfsLocatedFileStatus file, Layout from, Layout to)
      throws IOException {
    if (file.getLen() == 0 || !from.isWorthLeaving(to, file.getLen())) {
      return Optional.of(Fate.SMALL);
    }
    if (file.isErasureCoded() && path.endsWith(BalancedFiles.SUFFIX)) {
      return Optional.of(Fate.BALANCED);
    }
    byte storage = file.getStoragePolicy();
    if (to.policy() != null
        && storage != 0
        && !ErasureCodingPolicyManager.checkStoragePolicySuitableForECStripedMode(storage)) {
      return Optional.of(Fate.STORAGE_POLICY);
    }
    ground.require(to);
    if (to.width() < 2 && !wishes.force()) {
      throw new IOException(
          "dfs.replication is 1 here, so one lost disk would destroy a file: give -Ddfs.replication=3, or add --force");
    }
    return Optional.of(Fate.RACKS)
        .filter(
            racks ->
                !wishes.force() && ground.survivesRackLoss(from) && !ground.survivesRackLoss(to));
  }

  private Fate admit(
      String path, HdfsLocatedFileStatus file, String zone, Layout plain, boolean mends)
      throws IOException {
    ground.require(plain);
    Layout from = Layout.of(file);
    NavigableSet<Long> starts = new TreeSet<>();
    file.getLocatedBlocks().getLocatedBlocks().forEach(block -> starts.add(block.getStartOffset()));
    Layout to =
        wishes.force()
                || plain.policy() == null
                || StaleReads.of(from, starts, file.getLen(), plain) != StaleReads.UNSAFE
            ? plain
            : plain.linedUpWith(from);
    StaleReads readers =
        wishes.force() ? StaleReads.SAFE : StaleReads.of(from, starts, file.getLen(), to);
    if (readers == StaleReads.UNSAFE) {
      return Fate.READERS;
    }
    long before = from.stored(file.getLen());
    long after = to.stored(file.getLen());
    long lease =
        file.isErasureCoded()
            ? 0
            : (from.blockSize() - (file.getLen() - starts.last())) * from.width();
    if (!ancestors.admit(after - before, lease, after + to.blockSize() * to.width())) {
      return Fate.QUOTA;
    }
    if (readers == StaleReads.GUARDED) {
      requireGuard();
    }
    int spread = mends || ground.survivesRackLoss(to) ? ground.spread(to) : 0;
    chosen.accept(
        new Item(
            path,
            file.getFileId(),
            file.getLen(),
            file.getModificationTime(),
            to.name(),
            replicas,
            to.blockSize(),
            spread,
            zone,
            before,
            after));
    return Fate.CONVERTED;
  }

  private void requireGuard() throws IOException {
    Optional<String> gaps = warned ? Optional.empty() : ground.unguarded();
    warned = true;
    if (gaps.isEmpty()) {
      return;
    }
    String refusal =
        "a reader that has a file open while it is converted could get wrong bytes: %s. Mend that, or stop the readers and add --force"
            .formatted(gaps.get());
    if (!wishes.dryRun()) {
      throw new IOException(refusal);
    }
    tally.note("a real run would be refused, since " + refusal);
  }
}
