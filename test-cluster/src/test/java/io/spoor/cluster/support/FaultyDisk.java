package io.spoor.cluster.support;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;

/** Comes between a DataNode and each read of block data. */
public final class FaultyDisk implements AutoCloseable {
  private final DataNode node;
  private final FsDatasetSpi<?> real;

  /** Runs before each read, and may wait or throw. */
  public interface Fault {
    void before(long bytesRead) throws IOException;
  }

  /** Fails past the first 100,000 bytes. */
  public FaultyDisk(DataNode node, Throwable failure) throws ReflectiveOperationException {
    this(
        node,
        done -> {
          if (done > 100_000 && failure instanceof IOException e) {
            throw e;
          } else if (done > 100_000) {
            throw (Error) failure;
          }
        });
  }

  public FaultyDisk(DataNode node, Fault fault) throws ReflectiveOperationException {
    this.node = node;
    real = node.getFSDataset();
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          try {
            Object result = method.invoke(real, arguments);
            return method.getName().equals("getBlockInputStream")
                ? failing((InputStream) result, fault)
                : result;
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        };
    use(
        java.lang.reflect.Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {FsDatasetSpi.class}, handler));
  }

  private static InputStream failing(InputStream data, Fault fault) {
    return new FilterInputStream(data) {
      private long done;

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        done += length;
        fault.before(done);
        return super.read(into, offset, length);
      }
    };
  }

  private void use(Object dataset) throws ReflectiveOperationException {
    ClusterFixture.field(DataNode.class, "data").set(node, dataset);
  }

  @Override
  public void close() throws ReflectiveOperationException {
    use(real);
  }
}
