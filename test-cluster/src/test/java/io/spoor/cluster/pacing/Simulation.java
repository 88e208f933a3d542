package io.spoor.cluster.pacing;

import io.spoor.cluster.embedded.SimulatedCluster;
import io.spoor.cluster.pacing.ClockedPolicy.Answer;
import io.spoor.cluster.pacing.SimulatedDataNode.Power;
import io.spoor.cluster.support.ClusterFixture;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.net.DFSNetworkTopology;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockInfoStriped;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.SimulatedNameNode;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.apache.hadoop.hdfs.server.namenode.metrics.NameNodeMetrics;
import org.apache.hadoop.metrics2.lib.MetricsAnnotations;
import org.apache.hadoop.net.NetworkTopology;
import org.jspecify.annotations.Nullable;

/**
 * A recovery, round by round, under Spoor's policy or Hadoop's. Two runs with the same seeds are
 * the same in every order.
 */
final class Simulation implements AutoCloseable {
  /** A NameNode's {@code max-streams}, hard limit and work multiplier. */
  record Limits(int streams, int hard, int multiplier) {
    static final Limits DEFAULT = new Limits(2, 4, 2);
    static final Limits RAISED = new Limits(32, 64, 10);
  }

  static final ErasureCodingPolicy RS_6_3 = policy("RS-6-3");
  static final ErasureCodingPolicy RS_3_2 = policy("RS-3-2");
  static final ErasureCodingPolicy RS_10_4 = policy("RS-10-4");

  /** A DataNode of the scale model's {@code even} case, whose disks are the limit. */
  static final Power EVEN = new Power(8, 3.8, 1);

  /** Reading Hadoop's defaults takes longer than many a run. */
  private static final Configuration DEFAULTS = new HdfsConfiguration();

  final List<SimulatedDataNode> nodes = new ArrayList<>();
  final Danger danger = new Danger();
  final Random random;

  /** Times that a group was held. */
  int held;

  /** Held groups that could have had a rebuilder which a milder group got in the same round. */
  int overtaken;

  /** The most orders that have waited for one DataNode when a round began. */
  int longestQueue;

  /** The most rounds that the NameNode would have needed for a pass over its queue. */
  int longestPass;

  private final SimulatedNameNode nameNode;
  private final Limits limits;
  private final int racks;
  private final Set<BlockInfo> hopeless = new HashSet<>();
  private final @Nullable NameNodeMetrics usualMetrics = NameNode.getNameNodeMetrics();
  private int round;

  /**
   * Starts a NameNode that has no DataNode yet.
   *
   * @param layout seeds where the blocks lie
   * @param chance seeds what Hadoop draws
   */
  Simulation(boolean paced, Limits limits, int racks, long layout, long chance) throws Exception {
    this.limits = limits;
    this.racks = racks;
    random = new Random(layout);
    DEFAULTS.size();
    Configuration conf = new Configuration(DEFAULTS);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY, limits.streams);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY, limits.hard);
    conf.setInt(
        DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION, limits.multiplier);
    conf.setLong(DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_KEY, Integer.MAX_VALUE);
    if (paced) {
      conf.set(DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, ClockedPolicy.class.getName());
    }
    nameNode = new SimulatedNameNode(conf, chance);
    ((Random) ClusterFixture.field(DFSNetworkTopology.class, "RANDOM").get(null)).setSeed(chance);
    topologyRandom().set(new Random(chance + 1));
    // The block manager counts in the metrics of the JVM's NameNode. These are published nowhere.
    Constructor<?> create = NameNodeMetrics.class.getDeclaredConstructors()[0];
    create.setAccessible(true);
    Object metrics = create.newInstance("NameNode", "", new int[0], null);
    MetricsAnnotations.makeSource(metrics);
    ClusterFixture.field(NameNode.class, "metrics").set(null, metrics);
  }

  private static ErasureCodingPolicy policy(String name) {
    return SystemErasureCodingPolicies.getByName(name + "-1024k");
  }

  @SuppressWarnings("unchecked") // The type of Hadoop's field.
  private static AtomicReference<@Nullable Random> topologyRandom() throws Exception {
    Field field = ClusterFixture.field(NetworkTopology.class, "RANDOM_REF");
    return (AtomicReference<@Nullable Random>) field.get(null);
  }

  /** Adds DataNodes to the racks in turn. Their speeds differ from the given one by a share. */
  void join(int count, Power power, double spread) throws IOException {
    for (int i = 0; i < count; i++) {
      DatanodeDescriptor node = nameNode.join(nodes.size(), nodes.size() % racks);
      Power own = power.times(1 + spread * (2 * random.nextDouble() - 1));
      nodes.add(new SimulatedDataNode(nameNode, node, own, this::changed));
    }
  }

  /** Draws holders that are spread evenly over the racks, and include the given DataNodes. */
  List<DatanodeDescriptor> holders(int count, int... first) {
    List<DatanodeDescriptor> holders = new ArrayList<>();
    Arrays.stream(first).forEach(number -> holders.add(nodes.get(number).node));
    List<DatanodeDescriptor> others = inService();
    others.removeAll(holders);
    Collections.shuffle(others, random);
    while (holders.size() < count && !others.isEmpty()) {
      DatanodeDescriptor next =
          Collections.min(others, Comparator.comparingInt(node -> sharing(holders, node)));
      others.remove(next);
      holders.add(next);
    }
    Collections.shuffle(holders, random);
    return holders;
  }

  private List<DatanodeDescriptor> inService() {
    return nodes.stream()
        .map(each -> each.node)
        .filter(node -> node.isAlive() && node.isInService())
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private static int sharing(List<DatanodeDescriptor> holders, DatanodeDescriptor node) {
    int sharing = 0;
    for (DatanodeDescriptor holder : holders) {
      sharing += holder.getNetworkLocation().equals(node.getNetworkLocation()) ? 1 : 0;
    }
    return sharing;
  }

  /** Writes groups, each with a block on the given DataNodes. */
  void write(int groups, ErasureCodingPolicy policy, int... on) {
    for (int i = 0; i < groups; i++) {
      int width = policy.getNumDataUnits() + policy.getNumParityUnits();
      changed(nameNode.addGroup(policy, holders(width, on)));
    }
  }

  /** Writes blocks with three replicas. */
  void writeReplicated(int blocks, int... on) {
    for (int i = 0; i < blocks; i++) {
      changed(nameNode.addReplicated(3, holders(3, on)));
    }
  }

  /** Adds blocks that lie on every DataNode, and want one more. They stay in the queue for ever. */
  void addUnplaceableReplicated(int blocks) {
    List<DatanodeDescriptor> all = inService();
    for (int i = 0; i < blocks; i++) {
      Collections.shuffle(all, random);
      hopeless.add(nameNode.addReplicated(all.size() + 1, all));
    }
  }

  /** The same for groups of RS-10-4, which needs more DataNodes than there are. */
  void addUnplaceableGroups(int groups) {
    for (int i = 0; i < groups; i++) {
      hopeless.add(nameNode.addGroup(RS_10_4, inService()));
    }
  }

  /** Adds blocks that have no replica left. */
  void addMissing(int blocks) {
    for (int i = 0; i < blocks; i++) {
      hopeless.add(nameNode.addReplicated(3, List.of()));
    }
  }

  private void changed(BlockInfo block) {
    if (hopeless.contains(block) || (!block.isStriped() && onlyOnHung(block))) {
      danger.forget(block);
    } else {
      danger.update(block);
    }
  }

  /** A DataNode that is full of hung rebuilds sends no copy, and no policy can help that. */
  private boolean onlyOnHung(BlockInfo block) {
    return block.numNodes() == 1
        && nodes.stream().anyMatch(each -> each.hung && each.node.equals(block.getDatanode(0)));
  }

  void kill(int... numbers) throws IOException {
    for (int number : numbers) {
      nameNode.getDatanodeManager().removeDatanode(nodes.get(number).node);
    }
    nameNode.blocks().forEach(this::changed);
  }

  void leave(int number) {
    nameNode.leave(nodes.get(number).node);
  }

  /** Hangs a DataNode's rebuild threads, with all the orders that it takes and a full queue. */
  void hangWithFullQueue(int number) throws IOException {
    SimulatedDataNode hung = nodes.get(number);
    hung.hung = true;
    BlockInfo group = nameNode.addGroup(RS_6_3, holders(9, number));
    for (int i = 0; i < 2 * limits.streams; i++) {
      SimulatedCluster.bookFor(group, hung.node.getStorageInfos()[0]);
    }
    hung.heartbeat();
  }

  /** Runs so many rounds. Each DataNode sends a heartbeat at its own time in each. */
  void run(int rounds) throws IOException {
    for (int i = 0; i < rounds; i++) {
      List<SimulatedDataNode> live = nodes.stream().filter(each -> each.node.isAlive()).toList();
      for (SimulatedDataNode each : live) {
        longestQueue = Math.max(longestQueue, SimulatedNameNode.queued(each.node));
      }
      int queued = nameNode.numOfUnderReplicatedBlocks();
      longestPass = Math.max(longestPass, queued / (limits.multiplier * live.size()) + 1);
      nameNode.round(++round);
      if (nameNode.getStriptedBlockPlacementPolicy() instanceof ClockedPolicy policy) {
        review(policy.answers);
        policy.answers.clear();
        policy.nanos += TimeUnit.SECONDS.toNanos(3);
      }
      for (SimulatedDataNode each : live) {
        double phase = (nodes.indexOf(each) + 0.5) / nodes.size();
        each.work(phase);
        each.heartbeat();
        each.work(1 - phase);
      }
      danger.endRound();
    }
  }

  /** Runs until all is mended that can be, or so many rounds have passed since the start. */
  void finish(int lastRound) throws IOException {
    while (!danger.isOver() && round < lastRound) {
      run(1);
    }
  }

  /** Returns the blocks whose order timed out, since a DataNode died, hung or had too many. */
  Set<Integer> timedOut() {
    return nameNode.timedOut();
  }

  /** Judges a round's answers by the true state of the groups, which the policy cannot see. */
  private void review(List<Answer> answers) {
    Map<DatanodeDescriptor, Integer> mildestGiven = new HashMap<>();
    for (Answer answer : answers) {
      BlockInfo block = nameNode.blocks().get(answer.block());
      if (!answer.targets().isEmpty() && Danger.isDamaged(block)) {
        mildestGiven.merge(
            answer.targets().get(0).getDatanodeDescriptor(), spare(answer), Math::max);
      }
    }
    for (Answer answer : answers) {
      BlockInfo block = nameNode.blocks().get(answer.block());
      List<DatanodeDescriptor> best = answer.targets().isEmpty() ? bestPlaces(answer) : List.of();
      held += best.isEmpty() ? 0 : 1;
      if (Danger.isDamaged(block)
          && best.stream().anyMatch(node -> mildestGiven.getOrDefault(node, 0) > spare(answer))) {
        overtaken++;
      }
    }
  }

  /** Like the NameNode, this counts on no block of a leaving DataNode. */
  private int spare(Answer answer) {
    BlockInfoStriped group = (BlockInfoStriped) nameNode.blocks().get(answer.block());
    return nameNode.countNodes(group).liveReplicas() - group.getDataBlockNum();
  }

  private List<DatanodeDescriptor> bestPlaces(Answer answer) {
    List<DatanodeDescriptor> holders =
        answer.request().placed().stream().map(DatanodeStorageInfo::getDatanodeDescriptor).toList();
    List<DatanodeDescriptor> free = inService();
    free.removeAll(answer.request().excluded());
    int least = free.stream().mapToInt(node -> sharing(holders, node)).min().orElse(0);
    return free.stream().filter(node -> sharing(holders, node) == least).toList();
  }

  @Override
  public void close() {
    try {
      ClusterFixture.field(NameNode.class, "metrics").set(null, usualMetrics);
      topologyRandom().set(null);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
