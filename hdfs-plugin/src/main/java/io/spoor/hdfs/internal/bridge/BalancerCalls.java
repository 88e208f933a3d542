package io.spoor.hdfs.internal.bridge;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations;
import org.apache.hadoop.hdfs.server.protocol.NamenodeProtocol;

/** The balancer's call to the NameNode, which has gained parameters since Hadoop 3.3. */
public final class BalancerCalls {
  private BalancerCalls() {}

  /**
   * Lists blocks of a DataNode, of any size, age and storage, from a random one on, up to so many
   * bytes.
   */
  public static BlocksWithLocations getBlocks(
      NamenodeProtocol nameNode, DatanodeInfo node, long bytes) throws IOException {
    Method call =
        Arrays.stream(NamenodeProtocol.class.getMethods())
            .filter(method -> method.getName().equals("getBlocks"))
            .findAny()
            .orElseThrow();
    try {
      return (BlocksWithLocations)
          call.invoke(
              nameNode,
              Arrays.copyOf(new Object[] {node, bytes, 0L, 0L}, call.getParameterCount()));
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
    } catch (IllegalAccessException | IllegalArgumentException e) {
      throw new IOException(
          "this Hadoop lists a DataNode's blocks in a way that Spoor does not know", e);
    }
  }
}
