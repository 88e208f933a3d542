package io.spoor.cluster.pacing;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.SimulatedNameNode;
import org.apache.hadoop.hdfs.server.protocol.BlockCommand;
import org.apache.hadoop.hdfs.server.protocol.BlockECReconstructionCommand;
import org.apache.hadoop.hdfs.server.protocol.BlockECReconstructionCommand.BlockECReconstructionInfo;
import org.apache.hadoop.hdfs.server.protocol.DatanodeCommand;
import org.apache.hadoop.hdfs.server.protocol.DatanodeProtocol;

/**
 * A DataNode that fetches orders and works them off. Rebuilds wait for a thread in the order of
 * their arrival, copies start at once, and all that run share the hardware evenly.
 */
final class SimulatedDataNode {
  /** The work of a copy, where a rebuild is 1. */
  private static final double COPY = 0.3;

  /**
   * What a DataNode can do.
   *
   * @param perRound the rebuilds that its hardware can finish in a round
   * @param perThread the same for one thread that has the hardware to itself
   */
  record Power(int threads, double perRound, double perThread) {
    Power times(double factor) {
      return new Power(threads, factor * perRound, factor * perThread);
    }
  }

  private static final class Task {
    final BlockInfo block;
    final List<Integer> indices;
    final DatanodeInfo[] targets;
    final int transfers;
    double left;

    Task(
        BlockInfo block,
        List<Integer> indices,
        DatanodeInfo[] targets,
        int transfers,
        double work) {
      this.block = block;
      this.indices = indices;
      this.targets = targets;
      this.transfers = transfers;
      // A block takes as long under either policy, and no two take just as long.
      left = work * new SplittableRandom(block.getBlockId()).nextDouble(0.8, 1.2);
    }
  }

  final DatanodeDescriptor node;
  Power power;

  /** Whether its rebuild threads hang. It still sends heartbeats, copies and reads. */
  boolean hung;

  int rebuilt;

  private final SimulatedNameNode nameNode;
  private final Consumer<BlockInfo> changed;
  private final List<Task> rebuilds = new ArrayList<>();
  private final List<Task> copies = new ArrayList<>();

  SimulatedDataNode(
      SimulatedNameNode nameNode,
      DatanodeDescriptor node,
      Power power,
      Consumer<BlockInfo> changed) {
    this.nameNode = nameNode;
    this.node = node;
    this.power = power;
    this.changed = changed;
  }

  void heartbeat() throws IOException {
    int transfers = copies.size() + rebuilds.stream().mapToInt(task -> task.transfers).sum();
    for (DatanodeCommand command : nameNode.heartbeat(node, transfers)) {
      if (command instanceof BlockECReconstructionCommand orders) {
        orders.getECTasks().forEach(this::accept);
      } else if (command instanceof BlockCommand orders
          && command.getAction() == DatanodeProtocol.DNA_TRANSFER) {
        for (int i = 0; i < orders.getBlocks().length; i++) {
          Block block = orders.getBlocks()[i];
          DatanodeInfo[] targets = orders.getTargets()[i];
          List<Integer> index =
              Collections.nCopies(targets.length, (int) (block.getBlockId() & 15));
          copies.add(new Task(stored(block), index, targets, 1, COPY));
        }
      }
    }
  }

  private BlockInfo stored(Block block) {
    return nameNode.blocks().get(SimulatedNameNode.number(block));
  }

  private void accept(BlockECReconstructionInfo order) {
    ErasureCodingPolicy policy = order.getErasureCodingPolicy();
    List<Integer> lost = new ArrayList<>();
    IntStream.range(0, policy.getNumDataUnits() + policy.getNumParityUnits()).forEach(lost::add);
    for (byte[] there :
        List.of(order.getLiveBlockIndices(), order.getExcludeReconstructedIndices())) {
      for (byte index : there) {
        lost.remove(Integer.valueOf(index));
      }
    }
    BlockInfo group = stored(order.getExtendedBlock().getLocalBlock());
    // By default Hadoop counts half a transfer for each block that a rebuild reads.
    int transfers = Math.max(1, policy.getNumDataUnits() / 2);
    rebuilds.add(new Task(group, lost, order.getTargetDnInfos(), transfers, 1));
  }

  /** Works for a part of a round. */
  void work(double time) throws IOException {
    for (double left = time; left > 0; ) {
      List<Task> running = new ArrayList<>(copies);
      running.addAll(rebuilds.subList(0, hung ? 0 : Math.min(power.threads, rebuilds.size())));
      if (running.isEmpty()) {
        return;
      }
      double speed = Math.min(power.perThread, power.perRound / running.size());
      double next = running.stream().mapToDouble(task -> task.left).min().orElseThrow() / speed;
      double step = Math.min(left, next);
      left -= step;
      for (Task task : running) {
        task.left -= step * speed;
        if (task.left < 1e-9) {
          finish(task);
        }
      }
    }
  }

  private void finish(Task task) throws IOException {
    rebuilt += rebuilds.remove(task) ? 1 : 0;
    copies.remove(task);
    for (int i = 0; i < Math.min(task.targets.length, task.indices.size()); i++) {
      DatanodeDescriptor target =
          nameNode.getDatanodeManager().getDatanode(task.targets[i].getDatanodeUuid());
      nameNode.receive(target, task.block, task.indices.get(i));
    }
    changed.accept(task.block);
  }
}
