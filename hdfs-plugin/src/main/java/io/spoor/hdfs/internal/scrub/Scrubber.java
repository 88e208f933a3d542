package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.cluster.RunLock;
import io.spoor.hdfs.internal.damage.FingerprintPool;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.heal.Healer;
import io.spoor.hdfs.internal.heal.Treatment;
import io.spoor.hdfs.internal.heal.UnlistedCopies;
import io.spoor.hdfs.internal.scrub.Pipeline.Step;
import io.spoor.hdfs.internal.scrub.ScrubState.Position;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import io.spoor.hdfs.internal.walk.LeftOut;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import io.spoor.hdfs.internal.walk.Roots;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.thirdparty.com.google.common.cache.CacheBuilder;
import org.slf4j.LoggerFactory;

/**
 * Checks that the blocks of each stored group agree, by fingerprints alone. It walks the files and
 * starts each check. {@link Pipeline} takes the results in order, {@link Ledger} books them, and
 * {@link Bookmark} keeps the position.
 */
public final class Scrubber {
  /** Snapshots show a group many times, and memory must stay small. */
  private static final int REMEMBERED = 200_000;

  private final ClusterClient cluster;
  private final ScrubOptions options;
  private final ScrubListener listener;
  private final FingerprintPool pool;
  private final BlockGroupWalker walker;
  private final SecondLook secondLook;
  private final Optional<Healer> healer;
  private final ScrubState start;
  private final Ledger ledger;
  private final Bookmark bookmark;
  private final Pipeline pipeline;
  private final Set<Long> seen =
      Collections.newSetFromMap(
          CacheBuilder.newBuilder().maximumSize(REMEMBERED).<Long, Boolean>build().asMap());

  private Scrubber(
      ClusterClient cluster,
      FingerprintPool pool,
      ScrubOptions options,
      ScrubListener listener,
      Lock lock)
      throws IOException {
    this.cluster = cluster;
    this.options = options;
    this.listener = listener;
    this.pool = pool;
    walker = new BlockGroupWalker(cluster, options.walk());
    secondLook = new SecondLook(cluster, walker, pool);
    Optional<Quarantine> quarantine =
        options.quarantine().map(path -> new Quarantine(cluster, path));
    healer =
        quarantine.isEmpty()
            ? Optional.empty()
            : Optional.of(
                Healer.of(quarantine.get(), walker, pool, lock, options.dryRun(), options.force()));
    start = ScrubState.atStart(cluster, options);
    ledger = new Ledger(cluster, options, listener, start.report());
    bookmark = new Bookmark(start, options.state(), ledger, cluster.ticker());
    pipeline = new Pipeline(options, lock, bookmark, listener, cluster.ticker());
  }

  /** Scrubs, and removes the state once all is done. */
  public static ScrubOutcome scrub(
      ClusterClient cluster, ScrubOptions options, ScrubListener listener) throws IOException {
    List<String> roots = Roots.of(cluster.fs(), options.paths());
    boolean heals = options.quarantine().isPresent();
    if (heals || options.acknowledge()) {
      cluster.requireSuperuser(heals ? "scrub --heal" : "scrub --acknowledge");
    }
    Lock onState =
        options.state().isEmpty()
            ? Lock.NONE
            : Lock.beside(
                options.state().get(),
                "scrub with the state " + options.state().get(),
                cluster.ticker());
    try (onState;
        Lock lock =
            heals && !options.dryRun()
                ? new RunLock(cluster.fs(), "heal", cluster.ticker())
                : Lock.NONE;
        FingerprintPool pool = new FingerprintPool(cluster, options.rate(), options.nodeRate())) {
      return new Scrubber(cluster, pool, options, listener, lock).run(roots);
    }
  }

  private ScrubOutcome run(List<String> roots) throws IOException {
    try {
      walk(cluster.fs(), roots);
    } catch (IOException e) {
      boolean stopped = Interrupts.caused(e);
      ledger.finish(Optional.empty());
      if (!stopped) {
        throw e;
      }
      return bookmark.outcome(false);
    }
    ledger.finish(Optional.of(cluster.ticker().now()).filter(end -> options.coversAll(roots)));
    return bookmark.outcome(true);
  }

  private void walk(DistributedFileSystem fs, List<String> roots) throws IOException {
    bookmark.save();
    for (String root : roots) {
      try {
        bookmark.expect(fs.getClient().getNamenode().getContentSummary(root).getLength());
      } catch (RemoteException e) {
        LoggerFactory.getLogger(Scrubber.class)
            .info("The size of {} is not known: {}", root, Failures.describe(e));
      }
    }
    FirstGroups first = new FirstGroups(fs, walker, ledger);
    // Half of the time is kept for going on.
    first.revisitFindings(() -> !pipeline.hasUsed(0.5), this::checkAgain);
    first.visitSuspects(roots, this::checkFirst);
    for (String root : roots) {
      walker.walk(root, start.sinceMillis(), new Planner(false));
    }
    for (String root : Roots.inSnapshotsOnly(fs, walker.snapshottable(), roots)) {
      walker.walk(root, start.sinceMillis(), new Planner(true));
    }
    pipeline.finishAll();
    bookmark.remove();
  }

  /** Turns what the walk comes upon into steps. */
  private final class Planner implements BlockGroupWalker.Visitor {
    private final boolean inSnapshot;

    Planner(boolean inSnapshot) {
      this.inSnapshot = inSnapshot;
    }

    @Override
    public boolean enters(String path) {
      return start.leaves(new Position(inSnapshot, path, Integer.MAX_VALUE))
          || (inSnapshot == start.position().inSnapshot()
              && NamespaceWalker.contains(path, start.position().path()));
    }

    @Override
    public void leftOut(String path, long length, LeftOut why) throws IOException {
      Position at = new Position(inSnapshot, path, Integer.MAX_VALUE);
      if (bookmark.meet(at)) {
        CompletableFuture<?> ready = CompletableFuture.completedFuture(why);
        pipeline.add(
            new Step(
                at, length, 0, cluster.ticker().nanos(), ready, () -> ledger.leaveOut(path, why)));
      }
    }

    @Override
    public void group(LocatedGroup group) throws IOException {
      Position at = new Position(inSnapshot, group.file(), group.number());
      boolean toDo = bookmark.meet(at);
      if (!GroupCode.knows(group.policy())) {
        if (group.number() == 0) {
          leftOut(group.file(), 0, LeftOut.OTHER_CODEC);
        }
      } else if (seen.add(group.id()) && toDo) {
        check(group, at, group.located().getBlockSize());
      }
    }
  }

  /** Checks a group ahead of its turn, which leaves the position where it is. */
  private void checkFirst(LocatedGroup group) throws IOException {
    boolean toDo = start.leaves(new Position(false, group.file(), group.number()));
    if (!ledger.hasEarlier(group.id())
        && !options.walk().excludes(group.file())
        && !pipeline.hasUsed(1)
        && seen.add(group.id())) {
      check(group, start.position(), toDo ? group.located().getBlockSize() : 0);
    }
  }

  /** It waits for the result, so that no state is saved without the group's findings. */
  private void checkAgain(LocatedGroup group) throws IOException {
    seen.add(group.id());
    take(GroupCheck.start(pool, group).join());
  }

  private void check(LocatedGroup group, Position at, long fileBytes) throws IOException {
    long diskBytes = group.length(0) * group.width();
    long notBefore = cluster.ticker().nanos() + secondLook.delayNanos(group);
    CompletableFuture<GroupCheck> check = GroupCheck.start(pool, group);
    pipeline.add(new Step(at, fileBytes, diskBytes, notBefore, check, () -> take(check.join())));
  }

  private void take(GroupCheck first) throws IOException {
    Optional<GroupCheck> second = secondLook.at(first);
    if (second.isEmpty()) {
      ledger.leaveOut(first.group().file(), LeftOut.DELETED);
      return;
    }
    GroupCheck check = second.get();
    ledger.found(check);
    ledger.treated(
        healer.isPresent() ? healer.get().heal(check) : new Treatment(check, List.of(), false));
    UnlistedCopies.treat(check, healer).forEach(listener::warn);
  }
}
