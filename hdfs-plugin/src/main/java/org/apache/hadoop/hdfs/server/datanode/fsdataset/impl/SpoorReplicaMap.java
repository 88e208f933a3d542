package org.apache.hadoop.hdfs.server.datanode.fsdataset.impl;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.function.BiPredicate;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.server.datanode.Replica;
import org.apache.hadoop.hdfs.server.datanode.ReplicaInfo;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/**
 * A second face of a DataNode's map of replicas, which can hide a replica from one request. It
 * shares the table and the locks of the first, so whoever still holds that one sees the same.
 *
 * <p>This is the only place on a read's way that sees the length which the client has named, other
 * than the dataset itself. That cannot be wrapped, since Hadoop casts it.
 */
@NullMarked
public final class SpoorReplicaMap extends ReplicaMap {
  private BiPredicate<Block, Replica> hidden;

  /** Never runs: Hadoop's releases have no constructor in common. */
  SpoorReplicaMap(BiPredicate<Block, Replica> hidden) {
    this.hidden = hidden;
  }

  /** Steps into a dataset, and returns the way out. The test gets the block as it was asked for. */
  public static Runnable install(FsDatasetSpi<?> dataset, BiPredicate<Block, Replica> hidden)
      throws ReflectiveOperationException {
    Field slot = open(FsDatasetImpl.class.getDeclaredField("volumeMap"));
    Object stock = slot.get(dataset);
    Class<?> unsafe = Class.forName("sun.misc.Unsafe");
    SpoorReplicaMap own =
        (SpoorReplicaMap)
            unsafe
                .getMethod("allocateInstance", Class.class)
                .invoke(
                    open(unsafe.getDeclaredField("theUnsafe")).get(null), SpoorReplicaMap.class);
    own.hidden = hidden;
    for (Field field : ReplicaMap.class.getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers())) {
        open(field).set(own, field.get(stock));
      }
    }
    // The field is final, and reflection writes such a field as a volatile one: after all the
    // above.
    slot.set(dataset, own);
    return () -> {
      try {
        slot.set(dataset, stock);
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    };
  }

  private static Field open(Field field) {
    field.setAccessible(true);
    return field;
  }

  @Override
  @Nullable ReplicaInfo get(String pool, Block block) {
    ReplicaInfo replica = super.get(pool, block);
    return replica != null && hidden.test(block, replica) ? null : replica;
  }
}
