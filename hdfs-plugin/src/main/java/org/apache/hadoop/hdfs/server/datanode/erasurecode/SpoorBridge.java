package org.apache.hadoop.hdfs.server.datanode.erasurecode;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.OrderWatcher;
import io.spoor.hdfs.internal.bridge.Proof;
import io.spoor.hdfs.internal.bridge.Repair;
import io.spoor.hdfs.internal.metrics.Health;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.io.erasurecode.rawcoder.DecodingValidator;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.jspecify.annotations.NullMarked;

/**
 * Takes reconstruction tasks over. HDFS has no extension point for reconstruction reads, so this
 * class steps in between the worker and its thread pool. For a task that Spoor takes, it swaps the
 * reader, the decoder, the validator and the writer; Hadoop keeps the loop, the xmits count and the
 * metrics. Any other task runs untouched.
 *
 * <p>Not part of Spoor's API. It is in Hadoop's package because the classes it extends are private.
 */
@NullMarked
public final class SpoorBridge implements AutoCloseable {

  private final Field pool =
      field(ErasureCodingWorker.class, "stripedReconstructionPool", ThreadPoolExecutor.class);
  private final Field reader =
      field(StripedReconstructor.class, "stripedReader", StripedReader.class);
  private final Field decoder =
      field(StripedReconstructor.class, "decoder", RawErasureDecoder.class);
  private final Field validator =
      field(StripedReconstructor.class, "validator", DecodingValidator.class);
  private final Field policy =
      field(StripedReconstructor.class, "ecPolicy", ErasureCodingPolicy.class);
  private final Field liveIndices = field(StripedReader.class, "liveIndices", byte[].class);
  private final Field sources = field(StripedReader.class, "sources", DatanodeInfo[].class);
  private final Field writer =
      field(StripedBlockReconstructor.class, "stripedWriter", StripedWriter.class);
  private final Field targetIndices = field(StripedWriter.class, "targetIndices", short[].class);
  private final SpoorWriter.Access writing = new SpoorWriter.Access();

  private final OrderWatcher watcher;
  private final Health health;
  private final ErasureCodingWorker worker;
  private final ThreadPoolExecutor stockPool;
  private final Function<Order, Optional<Repair>> repairs;

  /**
   * Checks that this Hadoop is built as expected, and only then steps in.
   *
   * @param repairs starts the repair of an order, or leaves it to stock
   */
  public SpoorBridge(
      DataNode node, Health health, Function<Order, Optional<Repair>> repairs, OrderWatcher watcher)
      throws ReflectiveOperationException {
    if (!Objects.equals(SpoorBridge.class.getClassLoader(), DataNode.class.getClassLoader())) {
      throw new IllegalAccessException("Spoor's jar must be on the same class path as Hadoop's");
    }
    SpoorReader.checkOverrides();
    this.health = health;
    this.repairs = repairs;
    this.watcher = watcher;
    worker = node.getErasureCodingWorker();
    stockPool = (ThreadPoolExecutor) pool.get(worker);
    pool.set(worker, new Interceptor());
  }

  static Field field(Class<?> owner, String name, Class<?> type) throws NoSuchFieldException {
    Field field = owner.getDeclaredField(name);
    if (!field.getType().equals(type)) {
      throw new NoSuchFieldException(owner.getSimpleName() + "." + name + " has another type");
    }
    field.setAccessible(true);
    return field;
  }

  /** Has no threads: the worker only submits to its pool, and shuts it down. */
  private final class Interceptor extends ThreadPoolExecutor {
    Interceptor() {
      super(0, 1, 0, TimeUnit.SECONDS, new SynchronousQueue<>());
    }

    @Override
    public Future<?> submit(Runnable task) {
      return stockPool.submit(
          task instanceof StripedBlockReconstructor ours ? watched(ours) : task);
    }

    @Override
    public void execute(Runnable task) {
      stockPool.execute(task);
    }

    @Override
    public void shutdown() {
      stockPool.shutdown();
    }
  }

  private Runnable watched(StripedBlockReconstructor task) {
    try {
      return watcher.watch(
          order(task, Order.Origin.NAME_NODE),
          () -> run(task),
          () ->
              (double) task.getPositionInBlock() / (double) Math.max(1, task.getMaxTargetLength()));
    } catch (IllegalAccessException | RuntimeException | LinkageError e) {
      health.fault("cannot count an order", e);
      return () -> run(task);
    }
  }

  private void run(StripedBlockReconstructor task) {
    try {
      takeOver(task, Order.Origin.NAME_NODE);
    } finally {
      // Whatever happened, the task must run: only it gives back its xmits.
      task.run();
    }
  }

  /**
   * Runs an order that is not the NameNode's, on this thread and with this DataNode as the target.
   * It does not count among the transfers, which would hold the NameNode's own orders back.
   */
  public void rebuildHere(Order order, StorageType storage, Proof proof) throws IOException {
    DataNode node = worker.getDatanode();
    // Hadoop rebuilds the first index that is neither a source nor excluded.
    ByteArrayOutputStream excluded = new ByteArrayOutputStream();
    IntStream.range(0, order.policy().getNumDataUnits() + order.policy().getNumParityUnits())
        .filter(index -> !order.lost().contains(index))
        .forEach(excluded::write);
    ByteArrayOutputStream live = new ByteArrayOutputStream();
    order.sources().forEach(source -> live.write(source.index()));
    StripedBlockReconstructor task =
        new StripedBlockReconstructor(
            worker,
            new StripedReconstructionInfo(
                order.group(),
                order.policy(),
                live.toByteArray(),
                order.sources().stream().map(Order.Holder::node).toArray(DatanodeInfo[]::new),
                new DatanodeInfo[] {
                  new DatanodeInfo.DatanodeInfoBuilder()
                      .setNodeID(node.getDatanodeId())
                      .setNetworkLocation(order.rack())
                      .build()
                },
                new StorageType[] {storage},
                new String[] {""},
                excluded.toByteArray()));
    try {
      if (!task.hasValidTargets() || !order(task, order.origin()).lost().equals(order.lost())) {
        throw new IOException("Hadoop would rebuild another block than " + order.lost());
      }
      // Hadoop's validator decodes other blocks, which the proof must not see.
      task.initDecoderIfNecessary();
      task.initDecodingValidatorIfNecessary();
      takeOver(task, order.origin());
      decoder.set(task, new SpoorProvingDecoder(task, proof));
    } catch (IllegalAccessException e) {
      throw new IOException(e);
    }
    try {
      task.run();
    } finally {
      node.incrementXmitsInProcess(
          Math.max((int) ((float) task.getXmits() * worker.getXmitWeight()), 1));
    }
  }

  private void takeOver(StripedBlockReconstructor task, Order.Origin origin) {
    Optional<Repair> repair = Optional.empty();
    try {
      Order order = order(task, origin);
      repair = repairs.apply(order);
      if (repair.isPresent()) {
        swap(task, order, repair.get());
      }
    } catch (ReflectiveOperationException | RuntimeException | Error e) {
      health.fault("leaves " + task.getBlockGroup() + " to stock", e);
      repair.ifPresent(Repair::close);
    }
  }

  private Order order(StripedBlockReconstructor task, Order.Origin origin)
      throws IllegalAccessException {
    byte[] indices = (byte[]) liveIndices.get(task.getStripedReader());
    DatanodeInfo[] nodes = (DatanodeInfo[]) sources.get(task.getStripedReader());
    short[] lost = (short[]) targetIndices.get(writer.get(task));
    DatanodeInfo rebuilder = ((DatanodeInfo[]) writing.targets.get(writer.get(task)))[0];
    return new Order(
        task.getBlockGroup(),
        (ErasureCodingPolicy) policy.get(task),
        IntStream.range(0, indices.length)
            .mapToObj(i -> new Order.Holder(indices[i], nodes[i]))
            .toList(),
        origin == Order.Origin.NAME_NODE
            ? task.getExcludeBitSet().stream().boxed().toList()
            : List.of(),
        IntStream.range(0, lost.length).map(i -> lost[i]).distinct().boxed().toList(),
        String.valueOf(rebuilder.getNetworkLocation()),
        task.isValidationEnabled(),
        origin);
  }

  private void swap(StripedBlockReconstructor task, Order order, Repair repair)
      throws IllegalAccessException {
    task.initDecoderIfNecessary();
    SpoorReader ours = new SpoorReader(task, order, repair, stockPool::isShutdown);
    RawErasureDecoder ourDecoder = ours.decoder(task.getDecoder());
    DecodingValidator ourValidator = ours.validator(task.getDecoder());
    writer.set(task, new SpoorWriter(writing, (StripedWriter) writer.get(task), order));
    validator.set(task, ourValidator);
    decoder.set(task, ourDecoder);
    reader.set(task, ours);
  }

  /** Steps out again. Tasks that were submitted meanwhile still finish. */
  @Override
  public void close() throws IllegalAccessException {
    pool.set(worker, stockPool);
  }
}
