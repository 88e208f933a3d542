package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.admin.Drain.Reason;
import io.spoor.hdfs.internal.config.Figures;
import io.spoor.hdfs.internal.config.Health;
import io.spoor.hdfs.internal.node.SpoorNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;

/** Goes through the namespace once, and has each lone block rebuilt as it is found. */
final class DrainPass implements AutoCloseable {
  private static final int GROUPS_PER_NODE = 6;
  private static final int MAX_GROUPS = 1024;
  private static final int MAX_SUSPECTS = 100;

  /** An older listing is fetched again before it is acted on. */
  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(2);

  /** The NameNode hears of a new replica at once, or else with the next heartbeat. */
  private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(15);

  private final ClusterClient cluster;
  private final LeavingNodes leaving;
  private final BlockMover mover;
  private final DataTransferThrottler rate;
  private final Progress progress;
  private final RunLock lock;
  private final int slots;
  private final Semaphore free;
  private final ExecutorService threads = SpoorNode.threads("spoor-drain-", new Health());

  /**
   * The groups that are being worked on, or have just been, with the time up to which they rest.
   */
  private final Map<Long, Long> resting = new ConcurrentHashMap<>();

  private final RecentBlocks differing = new RecentBlocks();
  private final Set<String> suspects = new ConcurrentSkipListSet<>();
  private final Map<Reason, Long> left = new ConcurrentHashMap<>();
  private final AtomicReference<IOException> fatal = new AtomicReference<>();
  private final AtomicLong blocks = new AtomicLong();
  private final AtomicLong bytes = new AtomicLong();
  private RecentBlocks seen = new RecentBlocks();
  private long blocksBefore;
  private long passed;
  private long found;

  DrainPass(
      ClusterClient cluster,
      LeavingNodes leaving,
      DrainTargets targets,
      long rate,
      Progress progress,
      RunLock lock) {
    this.cluster = cluster;
    this.leaving = leaving;
    this.rate = new DataTransferThrottler(rate);
    this.progress = progress;
    this.lock = lock;
    mover = new BlockMover(cluster.nodes(), targets);
    slots = Math.max(1, Math.min(MAX_GROUPS, GROUPS_PER_NODE * targets.nodes()));
    free = new Semaphore(slots);
  }

  /**
   * Returns the number of lone blocks that it found.
   *
   * @param first whether another pass is sure to follow. This one then leaves alone what HDFS is
   *     copying, and returns while its last orders still run.
   */
  long run(NamespaceWalker walker, boolean first) throws IOException {
    left.clear();
    seen = new RecentBlocks();
    blocksBefore = blocks.get();
    passed = 0;
    found = 0;
    walker.walkAll(
        (path, file, listed) -> visit(walker, path, (HdfsLocatedFileStatus) file, listed, first));
    if (!first) {
      free.acquireUninterruptibly(slots);
      free.release(slots);
    }
    checkGoing();
    return found;
  }

  private void checkGoing() throws IOException {
    lock.check();
    IOException failure = fatal.get();
    if (failure != null) {
      throw failure;
    }
  }

  boolean isMoving() {
    return blocks.get() > blocksBefore;
  }

  private void visit(
      NamespaceWalker walker,
      String path,
      HdfsLocatedFileStatus listedFile,
      long listed,
      boolean first)
      throws IOException {
    HdfsLocatedFileStatus file = listedFile;
    long fetched = listed;
    for (int i = 0; i < file.getLocatedBlocks().locatedBlockCount(); i++) {
      LocatedBlock block = file.getLocatedBlocks().get(i);
      long held = Arrays.stream(block.getLocations()).filter(leaving::contains).count();
      if (held == 0 || !seen.add(block.getBlock().getBlockId())) {
        continue;
      }
      passed += held;
      if (lone(path, file, i).isEmpty()) {
        continue;
      }
      checkGoing();
      free.acquireUninterruptibly();
      boolean started = false;
      try {
        if (System.nanoTime() - fetched > FRESH_NANOS) {
          long id = file.getFileId();
          Optional<HdfsLocatedFileStatus> now =
              walker.locate(path, false).filter(again -> again.getFileId() == id);
          if (now.isEmpty()) {
            // It may only have been renamed, so one more pass must look.
            found++;
            return;
          }
          file = now.get();
          fetched = System.nanoTime();
        }
        started = start(file, i, lone(path, file, i), first);
      } finally {
        free.release(started ? 0 : 1);
      }
      show();
    }
  }

  private List<LoneBlock> lone(String path, HdfsLocatedFileStatus file, int number) {
    LocatedBlocks all = file.getLocatedBlocks();
    return number < all.locatedBlockCount() && all.get(number) instanceof LocatedStripedBlock group
        ? LoneBlock.in(path, file, group, leaving)
        : List.of();
  }

  private boolean start(
      HdfsLocatedFileStatus file, int number, List<LoneBlock> lone, boolean first) {
    found += lone.size();
    resting.values().removeIf(until -> until != Long.MAX_VALUE && System.nanoTime() - until > 0);
    if (lone.isEmpty() || resting.containsKey(lone.get(0).group().getBlock().getBlockId())) {
      return false;
    }
    long id = lone.get(0).group().getBlock().getBlockId();
    LocatedBlocks all = file.getLocatedBlocks();
    Optional<Reason> reason = Optional.empty();
    if (!all.isLastBlockComplete()
        && all.get(number).getBlock().equals(all.getLastLocatedBlock().getBlock())) {
      reason = Optional.of(Reason.OPEN);
    } else if (lone.get(0).lacksBlocks()) {
      reason = Optional.of(Reason.LOST);
    } else if (differing.contains(id)) {
      reason = Optional.of(Reason.DIFFERS);
    } else if ((first || lone.size() > 1)
        && lone.stream().anyMatch(each -> leaving.isCopying(each.holder(), each.block()))) {
      // With several, a copy that is on its way could land beside a block of ours.
      reason = Optional.of(Reason.COPYING);
    }
    reason.ifPresent(why -> left.merge(why, (long) lone.size(), Long::sum));
    if (reason.isPresent()) {
      return false;
    }
    lone.forEach(each -> rate.throttle(each.block().getNumBytes()));
    resting.put(id, Long.MAX_VALUE);
    threads.execute(() -> move(id, lone));
    return true;
  }

  /** A group's blocks go one after the other, so that each target knows of the one before. */
  private void move(long id, List<LoneBlock> group) {
    List<DatanodeInfo> coming = new ArrayList<>();
    try {
      for (LoneBlock lone : group) {
        Optional<Reason> reason = mover.move(lone, coming);
        reason.ifPresent(why -> left.merge(why, 1L, Long::sum));
        blocks.addAndGet(reason.isEmpty() ? 1 : 0);
        bytes.addAndGet(reason.isEmpty() ? lone.block().getNumBytes() : 0);
        if (reason.equals(Optional.of(Reason.DIFFERS))
            && differing.add(id)
            && suspects.size() < MAX_SUSPECTS) {
          suspects.add(lone.file());
        }
      }
    } catch (IOException e) {
      fatal.set(e);
    } finally {
      resting.put(id, System.nanoTime() + (coming.isEmpty() ? 0 : REPORT_NANOS));
      free.release();
    }
  }

  private void show() {
    long waiting = (long) slots - free.availablePermits();
    progress.at(
        (double) Math.max(0, passed - waiting) / (double) Math.max(1, leaving.blocks()),
        blocks.get() + " blocks rebuilt, " + Figures.size(bytes.get()));
  }

  /** Returns the result of all passes, given the number of blocks that the last one found. */
  Drain.Result result(long remaining) throws IOException {
    Map<String, Long> reasons = new LinkedHashMap<>();
    for (Reason reason : Reason.values()) {
      reasons.put(reason.label(), remaining == 0 ? 0 : left.getOrDefault(reason, 0L));
    }
    long explained = reasons.values().stream().mapToLong(count -> count).sum();
    reasons.merge(Reason.FAILED.label(), Math.max(0, remaining - explained), Long::sum);
    return new Drain.Result(
        cluster.fs().getUri().toString(),
        leaving.names(),
        blocks.get(),
        bytes.get(),
        reasons,
        List.copyOf(suspects),
        Arrays.stream(cluster.fs().getDataNodeStats(DatanodeReportType.DEAD))
            .filter(leaving::contains)
            .map(DatanodeID::getXferAddr)
            .toList(),
        null);
  }

  @Override
  public void close() {
    threads.shutdown();
  }
}
