package io.spoor.hdfs.internal.bridge;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** Knows which blocks the DataNode is copying to others on the NameNode's orders. */
public final class TransferWatch implements AutoCloseable {
  private final DataNode node;
  private final Field service = TransferRules.field(DataNode.class, "xferService");
  private final Field block =
      TransferRules.field(Class.forName(DataNode.class.getName() + "$DataTransfer"), "b");
  private final ExecutorService stock;
  private final Map<Runnable, ExtendedBlock> running = new ConcurrentHashMap<>();

  /** Steps in between the DataNode and its pool for transfers, or throws. */
  public TransferWatch(DataNode node) throws ReflectiveOperationException {
    this.node = node;
    stock = (ExecutorService) service.get(node);
    service.set(
        node,
        Proxy.newProxyInstance(
            TransferWatch.class.getClassLoader(),
            new Class<?>[] {ExecutorService.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("execute")
                  && block.getDeclaringClass().isInstance(arguments[0])) {
                arguments[0] =
                    watched((Runnable) arguments[0], (ExtendedBlock) block.get(arguments[0]));
              }
              try {
                return method.invoke(stock, arguments);
              } catch (InvocationTargetException e) {
                throw e.getTargetException();
              }
            }));
  }

  private Runnable watched(Runnable transfer, ExtendedBlock copied) {
    return () -> {
      running.put(transfer, copied);
      try {
        transfer.run();
      } finally {
        running.remove(transfer);
      }
    };
  }

  /** Returns the blocks now on their way. */
  public List<ExtendedBlock> blocks() {
    return List.copyOf(running.values());
  }

  @Override
  public void close() throws IllegalAccessException {
    service.set(node, stock);
  }
}
