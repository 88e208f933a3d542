package io.spoor.hdfs.internal.bridge;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockIdManager;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.jspecify.annotations.Nullable;

/** Passes each copy that the NameNode orders of this DataNode through a gate. */
public final class TransferWatch implements AutoCloseable {
  private final Class<?> transfer = Class.forName(DataNode.class.getName() + "$DataTransfer");
  private final Field service = TransferRules.field(DataNode.class, "xferService");
  private final Field block = TransferRules.field(transfer, "b");
  private final Field targets = TransferRules.field(transfer, "targets");
  private final Field throttler = TransferRules.field(transfer, "throttler");
  private final DataNode node;
  private final Gate gate;
  private final ExecutorService stock;

  /** Decides when copies run. */
  public interface Gate {
    /** Hears of an order to copy a block to the DataNode of some id. */
    Passage arrive(ExtendedBlock block, String target);
  }

  /** One order's way through the gate. */
  public interface Passage extends AutoCloseable {
    /** Waits until the copy may start, or start again. Returns false if it is done, or needless. */
    boolean await();

    /** Hears of bytes that were sent, and tells whether the copy may go on. */
    boolean sent(long bytes);

    @Override
    void close();
  }

  /** Steps in between the DataNode and its pool for transfers, or throws. */
  public TransferWatch(DataNode node, Gate gate) throws ReflectiveOperationException {
    this.node = node;
    this.gate = gate;
    stock = (ExecutorService) service.get(node);
    service.set(
        node,
        Proxy.newProxyInstance(
            TransferWatch.class.getClassLoader(),
            new Class<?>[] {ExecutorService.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("execute") && transfer.isInstance(arguments[0])) {
                arguments[0] = gated((Runnable) arguments[0]);
              }
              try {
                return method.invoke(stock, arguments);
              } catch (InvocationTargetException e) {
                throw e.getTargetException();
              }
            }));
  }

  private Runnable gated(Runnable copy) throws IllegalAccessException {
    ExtendedBlock sent = (ExtendedBlock) block.get(copy);
    Passage passage = gate.arrive(sent, ((DatanodeInfo[]) targets.get(copy))[0].getDatanodeUuid());
    BooleanSupplier deleted =
        () ->
            BlockIdManager.isStripedBlockID(sent.getBlockId())
                && !node.getFSDataset().contains(sent);
    throttler.set(copy, new Meter((DataTransferThrottler) throttler.get(copy), passage, deleted));
    return () -> {
      try (passage) {
        while (await(passage)) {
          copy.run();
        }
      }
    };
  }

  /** A waiting copy counts as a transfer, or the NameNode would hand over ever more. */
  private boolean await(Passage passage) {
    node.incrementXmitsInProgress();
    try {
      return passage.await();
    } finally {
      node.decrementXmitsInProgress();
    }
  }

  /** Hadoop calls a copy's throttler after each packet, which is the one safe place to end it. */
  private static final class Meter extends DataTransferThrottler {
    private final @Nullable DataTransferThrottler stock;
    private final Passage passage;
    private final BooleanSupplier deleted;

    Meter(@Nullable DataTransferThrottler stock, Passage passage, BooleanSupplier deleted) {
      super(1);
      this.stock = stock;
      this.passage = passage;
      this.deleted = deleted;
    }

    @Override
    public synchronized void throttle(long bytes) {
      if (!passage.sent(bytes)) {
        // An IOException would cast suspicion on the replica.
        throw new CancellationException(
            "'spoor drain' rebuilds this block elsewhere; nothing is wrong");
      }
      if (stock != null) {
        stock.throttle(bytes);
      }
      // The open file outlives its replica, so the copy would bring back what heal has removed.
      if (deleted.getAsBoolean()) {
        throw new CancellationException("this replica was deleted while it was being copied");
      }
    }
  }

  @Override
  public void close() throws IllegalAccessException {
    service.set(node, stock);
  }
}
