package io.spoor.hdfs.internal.bridge;

import io.spoor.hdfs.internal.config.Ticker;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.hadoop.hdfs.HAUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.protocol.DatanodeProtocol;
import org.apache.hadoop.net.NetUtils;

/**
 * Reports a corrupt replica so that the caller knows whether it was heard. Hadoop's own method
 * swallows errors, and waits minutes for a standby that is out of reach.
 */
public record ActiveNameNode(DataNode node, Executor threads, Ticker ticker) {
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(20);
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** Returns once the active NameNode has the report, or throws within 20 seconds. */
  public void reportCorrupt(DatanodeInfo holder, ExtendedBlock block) throws IOException {
    Throwable failure = new TimeoutException("no answer");
    for (long end = ticker.nanos() + PATIENCE_NANOS;
        end - ticker.nanos() > 0;
        ticker.sleep(PAUSE_NANOS)) {
      FutureTask<Boolean> call =
          new FutureTask<>(
              () -> {
                active(block.getBlockPoolId())
                    .reportBadBlocks(
                        new LocatedBlock[] {new LocatedBlock(block, new DatanodeInfo[] {holder})});
                return true;
              });
      threads.execute(call);
      try {
        call.get(end - ticker.nanos(), TimeUnit.NANOSECONDS);
        return;
      } catch (ExecutionException e) {
        failure = Objects.requireNonNullElse(e.getCause(), e);
      } catch (TimeoutException | InterruptedException e) {
        call.cancel(true);
        break;
      }
    }
    throw new IOException(
        "no active NameNode took the report of the old replica: " + failure.getMessage(), failure);
  }

  private DatanodeProtocol active(String pool) throws IOException, ReflectiveOperationException {
    return (DatanodeProtocol)
        ask(service(node, pool), "getActiveNN").orElseThrow(ActiveNameNode::none);
  }

  /** Returns the name by which a client reaches the NameNodes of a block pool. */
  public static URI nameService(DataNode node, String pool) throws IOException {
    try {
      Object service = service(node, pool);
      Optional<Object> name = ask(service, "getNameserviceId");
      if (name.isPresent() && HAUtil.isHAEnabled(node.getConf(), name.get().toString())) {
        return URI.create("hdfs://" + name.get());
      }
      Object only =
          ((List<?>) ask(service, "getBPServiceActors").orElseThrow(ActiveNameNode::none)).get(0);
      return URI.create(
          "hdfs://"
              + NetUtils.getHostPortString(
                  (InetSocketAddress)
                      ask(only, "getNNSocketAddress").orElseThrow(ActiveNameNode::none)));
    } catch (ReflectiveOperationException e) {
      throw new IOException("this Hadoop keeps its NameNodes in a way that Spoor does not know", e);
    }
  }

  private static Object service(DataNode node, String pool)
      throws IOException, ReflectiveOperationException {
    Method find = DataNode.class.getDeclaredMethod("getBPOfferService", String.class);
    find.setAccessible(true);
    return Optional.ofNullable(find.invoke(node, pool)).orElseThrow(ActiveNameNode::none);
  }

  private static Optional<Object> ask(Object owner, String getter)
      throws ReflectiveOperationException {
    Method method = owner.getClass().getDeclaredMethod(getter);
    method.setAccessible(true);
    return Optional.ofNullable(method.invoke(owner));
  }

  private static IOException none() {
    return new IOException("this DataNode knows of no active NameNode");
  }
}
