package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.cluster.RunLock;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.damage.FingerprintPool;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.heal.Healer;
import io.spoor.hdfs.internal.heal.UnlistedCopies;
import io.spoor.hdfs.internal.scrub.ScrubState.Position;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import io.spoor.hdfs.internal.walk.LeftOut;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import io.spoor.hdfs.internal.walk.RecentBlocks;
import io.spoor.hdfs.internal.walk.Roots;
import io.spoor.internal.policy.Leg;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.ipc.RemoteException;
import org.slf4j.LoggerFactory;

/**
 * Checks that the blocks of each stored group agree, by fingerprints alone. Many groups are under
 * way at once, but their results are taken in the order of the walk, so that one position says how
 * far the scrub is.
 */
public final class Scrubber {
  /** The most fingerprints that groups under way hold, and the least that one counts for. */
  private static final long WINDOW = 4 << 20;

  private static final long LEAST_WEIGHT = WINDOW / 1024;

  /** At a low rate the window is this many seconds of work, so that locations stay fresh. */
  private static final long WINDOW_SECONDS = 60;

  private static final long SAVE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final ScrubOptions options;
  private final ScrubListener listener;
  private final Ticker ticker;
  private final FingerprintPool pool;
  private final BlockGroupWalker walker;
  private final SecondLook secondLook;
  private final Ledger ledger;
  private final ClusterClient cluster;
  private final long began;
  private final Lock lock;
  private final Optional<Healer> healer;
  private final Deque<Step> steps = new ArrayDeque<>();
  private final RecentBlocks seen = new RecentBlocks();
  private final ScrubState start;

  private Position position;
  private long passed;
  private long total;
  private long weight;
  private long bytes;
  private long saved;

  /** Whether the walk has come upon the position at which this run began, or anything after it. */
  private boolean metStart;

  private interface Result {
    void take() throws IOException;
  }

  private record Step(
      Position position,
      long fileBytes,
      long weight,
      long bytes,
      long notBefore,
      CompletableFuture<?> ready,
      Result result) {}

  private Scrubber(
      ClusterClient cluster,
      FingerprintPool pool,
      ScrubOptions options,
      ScrubListener listener,
      Lock lock)
      throws IOException {
    this.lock = lock;
    this.options = options;
    this.listener = listener;
    this.pool = pool;
    ticker = cluster.ticker();
    this.cluster = cluster;
    walker = new BlockGroupWalker(cluster.fs().getClient(), ticker, options.walk());
    secondLook = new SecondLook(cluster, walker, pool);

    began = ticker.nanos();
    healer =
        options.quarantine().isEmpty()
            ? Optional.empty()
            : Optional.of(
                new Healer(
                    Healer.Tools.of(cluster, walker, pool, options.quarantine().get(), lock),
                    ticker,
                    options.dryRun(),
                    options.force()));
    start = ScrubState.atStart(cluster, options);
    ledger = new Ledger(cluster, options, listener, start.report());
    position = start.position();
    passed = start.passed();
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
      return new Scrubber(cluster, pool, options, listener, lock).run(cluster.fs(), roots);
    }
  }

  private ScrubOutcome run(DistributedFileSystem fs, List<String> roots) throws IOException {
    try {
      walk(fs, roots);
    } catch (IOException e) {
      boolean stopped = Interrupts.caused(e);
      ledger.finish(Optional.empty());
      if (!stopped) {
        throw e;
      }
      return new ScrubOutcome(
          ledger.report(), false, ledger.news(), Math.min(passed, total), total);
    }
    ledger.finish(Optional.of(ticker.now()).filter(end -> options.coversAll(roots)));
    return new ScrubOutcome(ledger.report(), true, ledger.news(), total, total);
  }

  private void walk(DistributedFileSystem fs, List<String> roots) throws IOException {
    save();

    for (String root : roots) {
      try {
        total += fs.getClient().getNamenode().getContentSummary(root).getLength();
      } catch (RemoteException e) {
        LoggerFactory.getLogger(Scrubber.class)
            .info("The size of {} is not known: {}", root, Failures.describe(e));
      }
    }
    new EarlierFindings(cluster, ledger)
        .revisit(options.walk().callsPerSecond(), this::hasTimeToLookBack, this::checkAgain);
    ledger.suspects().visit(roots, this::checkFirst);
    for (String root : roots) {
      walker.walk(root, start.sinceMillis(), new Planner(false));
    }
    for (String root : Roots.inSnapshotsOnly(fs, walker.snapshottable(), roots)) {
      walker.walk(root, start.sinceMillis(), new Planner(true));
    }
    while (!steps.isEmpty()) {
      finishOldest();
    }
    if (!metStart && !start.position().equals(Position.START)) {
      throw new IOException(
          options.state().orElseThrow()
              + " goes on from "
              + start.position().path()
              + ", but the scrub finds neither that nor anything after it: remove the file to start again");
    }
    if (options.state().isPresent()) {
      options.state().get().fs().delete(options.state().get().path(), false);
    }
  }

  /** Turns what the walk comes upon into steps. */
  private final class Planner implements BlockGroupWalker.Visitor {
    private final boolean inSnapshot;

    Planner(boolean inSnapshot) {
      this.inSnapshot = inSnapshot;
    }

    private boolean isNew(Position at) {
      return start.position().equals(Position.START)
          || Position.ORDER.compare(at, start.position()) > 0;
    }

    private Position meet(String path, int group) {
      Position at = new Position(inSnapshot, path, group);
      metStart |= Position.ORDER.compare(at, start.position()) >= 0;
      return at;
    }

    @Override
    public boolean enters(String path) {
      return isNew(new Position(inSnapshot, path, Integer.MAX_VALUE))
          || (inSnapshot == start.position().inSnapshot()
              && NamespaceWalker.contains(path, start.position().path()));
    }

    @Override
    public void leftOut(String path, long length, LeftOut why) throws IOException {
      Position at = meet(path, Integer.MAX_VALUE);
      if (isNew(at)) {
        add(
            new Step(
                at,
                length,
                LEAST_WEIGHT / 16,
                0,
                ticker.nanos(),
                CompletableFuture.completedFuture(why),
                () -> ledger.leaveOut(path, why)));
      }
    }

    @Override
    public void group(LocatedGroup group) throws IOException {
      Position at = meet(group.file(), group.number());
      if (!GroupCode.knows(group.policy())) {
        if (group.number() == 0) {
          leftOut(group.file(), 0, LeftOut.OTHER_CODEC);
        }
      } else if (seen.add(group.id()) && isNew(at)) {
        check(group, at, group.located().getBlockSize());
      }
    }
  }

  /** Checks a group ahead of its turn, which leaves the position where it is. */
  private void checkFirst(LocatedGroup group) throws IOException {
    boolean passedBy =
        Position.ORDER.compare(new Position(false, group.file(), group.number()), start.position())
            <= 0;
    if (!ledger.hasEarlier(group.id())
        && !options.walk().excludes(group.file())
        && !isTimeUp()
        && seen.add(group.id())) {
      check(group, start.position(), passedBy ? 0 : group.located().getBlockSize());
    }
  }

  /** Half of the time is kept for going on. */
  private boolean hasTimeToLookBack() {
    return options.limit().filter(limit -> ticker.nanos() - began > limit.toNanos() / 2).isEmpty();
  }

  /** It waits for the result, so that no state is saved without the group's findings. */
  private void checkAgain(LocatedGroup group) throws IOException {
    seen.add(group.id());
    take(GroupCheck.start(pool, group).join());
  }

  private void check(LocatedGroup group, Position at, long fileBytes) throws IOException {
    long size = group.length(0) * group.width();
    CompletableFuture<GroupCheck> check = GroupCheck.start(pool, group);
    add(
        new Step(
            at,
            fileBytes,
            Math.max(LEAST_WEIGHT, size / Leg.CHUNK),
            size,
            ticker.nanos() + secondLook.delayNanos(group),
            check,
            () -> take(check.join())));
  }

  private void add(Step step) throws IOException {
    steps.add(step);
    weight += step.weight;
    bytes += step.bytes;
    while (!steps.isEmpty()
        && (isDue(steps.element()) || weight > WINDOW || bytes / WINDOW_SECONDS > options.rate())) {
      finishOldest();
    }
  }

  private boolean isTimeUp() {
    return options.limit().filter(limit -> ticker.nanos() - began > limit.toNanos()).isPresent();
  }

  private boolean isDue(Step step) {
    return step.ready.isDone() && ticker.nanos() - step.notBefore >= 0;
  }

  /**
   * Waits for a step, unless the time is up. Each run does at least one, so that the runs come to
   * an end.
   */
  private void await(Step step) throws IOException {
    while (true) {
      lock.check();
      Interrupts.check();
      if (!position.equals(start.position()) && isTimeUp()) {
        save();
        throw new InterruptedIOException("the time is up");
      }
      if (isDue(step)) {
        return;
      }
      Interrupts.awaitBriefly(step.ready);
      ticker.sleep(Math.max(0, step.notBefore - ticker.nanos()));
    }
  }

  private void finishOldest() throws IOException {
    Step step = steps.remove();
    await(step);
    step.result.take();
    weight -= step.weight;
    bytes -= step.bytes;
    passed += step.fileBytes;
    position = step.position;
    if (ticker.nanos() - saved > SAVE_NANOS) {
      ledger.saveSoon();
      saveUnlessAway();
    }
    // The share is of this run's work, so that the time left comes out right after a restart.
    listener.at(
        total > start.passed()
            ? (double) (passed - start.passed()) / (double) (total - start.passed())
            : -1,
        ledger.report().groups()
            + " block groups, "
            + Figures.size(ledger.report().diskBytes())
            + " read; now "
            + position.path());
  }

  private void save() throws IOException {
    if (options.state().isPresent()) {
      new ScrubState(
              ScrubState.VERSION,
              start.job(),
              start.sinceMillis(),
              position,
              passed,
              ledger.report().forState())
          .save(options.state().get());
    }
    saved = ticker.nanos();
  }

  /** A state in HDFS cannot be saved while the NameNode restarts, which a scrub outlasts. */
  private void saveUnlessAway() throws IOException {
    try {
      save();
    } catch (IOException e) {
      if (!Outages.isOutage(e)) {
        throw e;
      }
      saved = ticker.nanos();
    }
  }

  private void take(GroupCheck first) throws IOException {
    Optional<GroupCheck> second = secondLook.at(first);
    if (second.isEmpty()) {
      ledger.leaveOut(first.group().file(), LeftOut.DELETED);
      return;
    }
    GroupCheck check = second.get();
    ledger.found(check);
    ledger.treated(check, healer.isPresent() ? healer.get().heal(check) : List.of());
    UnlistedCopies.treat(check, healer).forEach(listener::warn);
  }
}
