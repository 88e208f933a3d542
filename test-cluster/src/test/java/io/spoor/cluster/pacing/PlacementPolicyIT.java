package io.spoor.cluster.pacing;

import static io.spoor.cluster.embedded.SimulatedCluster.HOT;
import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.embedded.SimulatedCluster;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.LogLines;
import io.spoor.hdfs.SpoorPlacementPolicy;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.BlockType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicies;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyRackFaultTolerant;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.SpoorPlacementBase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;

/** SpoorPlacementPolicy as Hadoop loads it: what it hands on, and what it survives. */
class PlacementPolicyIT {
  private final SimulatedCluster cluster = new SimulatedCluster(12, 3);
  private final List<DatanodeStorageInfo> live = cluster.holders(new Random(1), 8);

  /** Names one target, however many are asked for. */
  static final class OneTarget extends BlockPlacementPolicyRackFaultTolerant {
    @Override
    protected int[] getMaxNodesPerRack(int chosen, int wanted) {
      return new int[] {1, 99};
    }
  }

  private static Configuration wrapping(String name) {
    Configuration conf = new HdfsConfiguration();
    conf.set(
        DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, SpoorPlacementPolicy.class.getName());
    conf.set("dfs.namenode.spoor.wrapped.policy", name);
    return conf;
  }

  @Test
  void everyMethodThatHadoopCallsReachesTheWrappedPolicy() throws Exception {
    BlockPlacementPolicy policy = cluster.policy(wrapping(""));
    BlockPlacementPolicy inner = Mockito.mock(BlockPlacementPolicy.class);
    ClusterFixture.field(SpoorPlacementBase.class, "wrapped").set(policy, inner);
    List<Method> called = new ArrayList<>();
    for (Method method : BlockPlacementPolicy.class.getDeclaredMethods()) {
      int kind = Modifier.PROTECTED | Modifier.PRIVATE | Modifier.STATIC;
      if ((method.getModifiers() & kind) == 0) {
        Object[] arguments =
            Arrays.stream(method.getParameterTypes())
                .map(
                    type ->
                        switch (type.getSimpleName()) {
                          case "int" -> 9;
                          case "long" -> 7L;
                          case "boolean" -> false;
                          case "List" -> List.of();
                          default -> null;
                        })
                .toArray();
        method.setAccessible(true);
        method.invoke(policy, arguments);
        method.invoke(Mockito.verify(inner), arguments);
        called.add(method);
      }
    }
    assertThat(called).filteredOn(method -> method.getName().equals("chooseTarget")).hasSize(3);
  }

  @Test
  void aClientThatMendsItsPipelineIsNotHeldBack() {
    BlockPlacementPolicy policy = cluster.policy(wrapping(""));
    for (DatanodeStorageInfo disk : cluster.disks()) {
      IntStream.range(0, 32).forEach(i -> SimulatedCluster.book(disk));
    }
    assertThat(SimulatedCluster.ask(policy, live, 1)).isEmpty();
    assertThat(policy.chooseTarget("/f", 1, null, live, true, null, 1 << 27, HOT, null)).hasSize(9);
  }

  @Test
  void theKeyNamesTheWrappedPolicy() {
    BlockPlacementPolicy policy = cluster.policy(wrapping("\n " + OneTarget.class.getName() + " "));
    assertThat(policy.chooseTarget("/f", 9, null, new ArrayList<>(), false, null, 1, HOT, null))
        .hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"no.such.Policy", "java.lang.String", "io.spoor.hdfs.SpoorPlacementPolicy"})
  void aBadNameIsLoggedAndHadoopsPolicyStandsIn(String name) {
    try (LogLines log = new LogLines(SpoorPlacementPolicy.class)) {
      assertThat(SimulatedCluster.ask(cluster.policy(wrapping(name)), live, 1)).hasSize(1);
      assertThat(log.lines).singleElement().asString().contains(name, "no usable placement policy");
    }
  }

  @Test
  void aFaultIsLoggedOnceAndTheWrappedPolicyDecides() {
    BlockPlacementPolicy policy = cluster.policy(wrapping(""));
    DatanodeDescriptor broken = Mockito.spy(live.get(1).getDatanodeDescriptor());
    Mockito.doThrow(new NoSuchMethodError("planted")).when(broken).getBlocksScheduled();
    DatanodeStorageInfo disk = Mockito.spy(live.get(1));
    Mockito.doReturn(broken).when(disk).getDatanodeDescriptor();
    live.set(1, disk);
    try (LogLines log = new LogLines(SpoorPlacementPolicy.class)) {
      for (int i = 0; i < 20; i++) {
        assertThat(SimulatedCluster.ask(policy, live, 1))
            .hasSize(1)
            .doesNotContainAnyElementsOf(live);
      }
      assertThat(log.lines).filteredOn(line -> line.contains("planted")).hasSize(1);
    }
  }

  @Test
  void theBalancerAndFsckGetTheWrappedPolicysVerdicts() {
    BlockPlacementPolicy policy =
        new BlockPlacementPolicies(wrapping(""), null, cluster.topology(), null)
            .getPolicy(BlockType.STRIPED);
    DatanodeInfo[] twoRacks =
        Arrays.stream(new int[] {0, 1, 3, 4})
            .mapToObj(i -> cluster.disks().get(i).getDatanodeDescriptor())
            .toArray(DatanodeInfo[]::new);
    // The policy for replicas would be content with two racks.
    assertThat(policy.verifyBlockPlacement(twoRacks, 4).isPlacementPolicySatisfied()).isFalse();
  }
}
