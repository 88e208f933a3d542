package io.spoor.hdfs.internal.move;

import io.spoor.hdfs.internal.cluster.LocatedGroup.Copy;
import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.config.HdfsSettings;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.placement.Crowding;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.server.namenode.ErasureCodingPolicyManager;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorageReport;
import org.apache.hadoop.hdfs.server.protocol.StorageReport;

/** Chooses the DataNode that gets a block, and keeps count of what each has been given. */
public final class Targets {
  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final Duration SHUNNED = Duration.ofSeconds(20);

  /** A volume must have room for this many such blocks, since clients write to it too. */
  private static final int ROOM = 5;

  private final DistributedFileSystem fs;
  private final Ticker ticker;

  private final Map<Byte, BlockStoragePolicy> policies = new HashMap<>();
  private final byte usualPolicy;
  private final Map<DatanodeInfo, DatanodeStorageReport> reports = new HashMap<>();
  private final Set<DatanodeInfo> shunned;
  private final Map<DatanodeInfo, Integer> orders = new HashMap<>();

  /** Bytes ordered since the reports were fetched, or under way then. */
  private final Map<DatanodeInfo, Long> promised = new HashMap<>();

  private List<DatanodeInfo> inService = List.of();
  private long fetched;

  record Target(DatanodeInfo node, StorageType storage) {}

  /** Asks the NameNode for its DataNodes and storage policies. */
  public Targets(DistributedFileSystem fs, Ticker ticker) throws IOException {
    this.ticker = ticker;
    this.fs = fs;
    shunned =
        Collections.newSetFromMap(
            ticker.cache().expireAfterWrite(SHUNNED).<DatanodeInfo, Boolean>build().asMap());
    for (BlockStoragePolicy policy : fs.getAllStoragePolicies()) {
      policies.put(policy.getId(), policy);
    }
    usualPolicy = fs.getServerDefaults().getDefaultStoragePolicyId();
    refresh();
  }

  private void refresh() throws IOException {
    DatanodeStorageReport[] live = fs.getClient().getDatanodeStorageReport(DatanodeReportType.LIVE);
    List<DatanodeInfo> nodes =
        Arrays.stream(live).map(DatanodeStorageReport::getDatanodeInfo).toList();
    long newest = nodes.stream().mapToLong(DatanodeInfo::getLastUpdateMonotonic).max().orElse(0);
    long staleMillis = HdfsSettings.staleMillis(fs.getConf());
    reports.clear();
    promised.keySet().removeIf(node -> orders.getOrDefault(node, 0) == 0);
    for (DatanodeStorageReport report : live) {
      DatanodeInfo node = report.getDatanodeInfo();
      if (node.isInService() && newest - node.getLastUpdateMonotonic() < staleMillis) {
        reports.put(node, report);
      }
    }
    inService = nodes.stream().filter(DatanodeInfo::isInService).toList();
    fetched = ticker.nanos();
  }

  /** Returns the number of DataNodes that can take blocks. */
  public synchronized int nodes() {
    return reports.size();
  }

  /** Returns the number of their volumes. */
  public synchronized long volumes() {
    return reports.values().stream().mapToLong(report -> report.getStorageReports().length).sum();
  }

  /**
   * Returns the least busy of the best places, which must be released again.
   *
   * @param coming the DataNodes that are getting other blocks of the group
   * @param tried DataNodes that did not manage this block
   */
  synchronized Optional<Target> take(Move move, List<DatanodeInfo> coming, Set<DatanodeInfo> tried)
      throws IOException {
    Optional<Target> chosen = choose(move, coming, tried);
    chosen.ifPresent(
        target -> {
          orders.merge(target.node, 1, Integer::sum);
          promised.merge(target.node, move.block().getNumBytes(), Long::sum);
        });
    return chosen;
  }

  /** Returns why a move would find no place now, if it would not. */
  synchronized Optional<MoveOutcome> obstacle(Move move) throws IOException {
    boolean placed = choose(move, List.of(), new HashSet<>()).isPresent();
    Optional<String> lack = move.lackOfNodes(inService.size());
    if (lack.isPresent()) {
      return Optional.of(
          new MoveOutcome(MoveOutcome.Reason.TOO_FEW_NODES, Optional.empty(), lack.get()));
    }
    return placed ? Optional.empty() : Optional.of(MoveOutcome.NO_TARGET);
  }

  private Optional<Target> choose(Move move, List<DatanodeInfo> coming, Set<DatanodeInfo> tried)
      throws IOException {
    if (ticker.nanos() - fetched > FRESH_NANOS) {
      Outages.outlast(
          ticker,
          () -> {
            refresh();
            return true;
          });
    }
    long length = move.block().getNumBytes();
    Crowding crowding = new Crowding();
    Set<String> holders = new HashSet<>(List.of(move.holder().getDatanodeUuid()));
    for (DatanodeInfo node :
        Stream.concat(move.staying().stream().map(Copy::node), coming.stream()).toList()) {
      crowding.add(node);
      holders.add(node.getDatanodeUuid());
    }
    List<DatanodeInfo> free =
        inService.stream().filter(node -> !holders.contains(node.getDatanodeUuid())).toList();
    StorageType storage =
        storage(move, type -> free.stream().anyMatch(node -> hasRoom(node, type, length)));
    // If none of the best places can take the block, it does not go to a worse one.
    List<DatanodeInfo> best = new ArrayList<>(crowding.best(free));
    best.removeIf(
        node -> tried.contains(node) || shunned.contains(node) || !hasRoom(node, storage, length));
    Collections.shuffle(best, ThreadLocalRandom.current());
    return best.stream()
        .min(Comparator.comparingInt(node -> orders.getOrDefault(node, 0)))
        .map(node -> new Target(node, storage));
  }

  /**
   * As the NameNode chooses: the kind that the group lacks by its policy, or else the policy's
   * fallback.
   */
  private StorageType storage(Move move, Predicate<StorageType> available) {
    byte id = move.group().storagePolicy();
    // HDFS ignores a file's own policy if that mixes kinds of storage.
    BlockStoragePolicy policy =
        policies.get(
            ErasureCodingPolicyManager.checkStoragePolicySuitableForECStripedMode(id)
                ? id
                : usualPolicy);
    if (policy == null) {
      return StorageType.DEFAULT;
    }
    List<StorageType> held = move.staying().stream().map(Copy::storage).toList();
    StorageType wanted = policy.chooseStorageTypes((short) (held.size() + 1), held).get(0);
    return Stream.concat(Stream.of(wanted), Arrays.stream(policy.getReplicationFallbacks()))
        .filter(available)
        .findFirst()
        .orElse(wanted);
  }

  private boolean hasRoom(DatanodeInfo node, StorageType type, long length) {
    DatanodeStorageReport report = reports.get(node);
    if (report == null) {
      return false;
    }
    long[] free =
        Arrays.stream(report.getStorageReports())
            .filter(
                r ->
                    !r.isFailed()
                        && r.getStorage().getStorageType() == type
                        && r.getStorage().getState() == DatanodeStorage.State.NORMAL)
            .mapToLong(StorageReport::getRemaining)
            .filter(bytes -> bytes >= ROOM * length)
            .toArray();
    return free.length > 0
        && Arrays.stream(free).sum() - promised.getOrDefault(node, 0L) >= ROOM * length;
  }

  synchronized void release(Target target, long unusedBytes) {
    orders.merge(target.node, -1, Integer::sum);
    promised.computeIfPresent(target.node, (node, bytes) -> Math.max(0, bytes - unusedBytes));
  }

  /** Leaves a DataNode alone for a while: it is down, or lacks the plugin. */
  synchronized void shun(Target target) {
    shunned.add(target.node);
  }
}
