package org.apache.hadoop.hdfs.server.datanode.erasurecode;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.bridge.Repair;
import io.spoor.hdfs.internal.bridge.Traffic;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.DecodingValidator;
import org.apache.hadoop.io.erasurecode.rawcoder.InvalidDecodingException;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.SpoorDecoderBase;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/**
 * Feeds Hadoop's reconstruction loop from a {@link Repair}. If that gives up, a stock reader takes
 * over in mid-block, under the repair's check, and the writer carries on: failing the task would
 * cost the NameNode's five minutes of waiting, and a second writer would find the replica taken.
 */
@NullMarked
final class SpoorReader extends StripedReader {
  private final StripedReconstructor task;
  private final Order order;
  private final Repair repair;
  private final BooleanSupplier stopping;
  private final int xmits;
  private int bufferSize;
  private @Nullable DataChecksum checksum;
  private @Nullable StripedReader stock;

  /** What stock's reader has read last. It can hand that out only once. */
  private ByteBuffer[] inputs = new ByteBuffer[0];

  /** Bytes moved that the read throttle has not been charged for. */
  private long uncharged;

  SpoorReader(StripedReconstructor task, Order order, Repair repair, BooleanSupplier stopping) {
    super(task, task.getDatanode(), task.getConf(), info(order, order.sources()));
    this.task = task;
    this.order = order;
    this.repair = repair;
    this.stopping = stopping;
    xmits = task.getXmits();
  }

  /** Throws unless each method here still overrides one of Hadoop's. */
  static void checkOverrides() throws NoSuchMethodException {
    for (String name :
        List.of(
            "init",
            "readMinimumSources",
            "getInputBuffers",
            "getBufferSize",
            "getChecksum",
            "getXmits",
            "clearBuffers",
            "close",
            "createReader")) {
      Class<?> ours = name.equals("createReader") ? Resuming.class : SpoorReader.class;
      for (Method method : ours.getDeclaredMethods()) {
        if (method.getName().equals(name)) {
          Method theirs = StripedReader.class.getDeclaredMethod(name, method.getParameterTypes());
          if (!theirs.getReturnType().equals(method.getReturnType())
              || Modifier.isPrivate(theirs.getModifiers())) {
            throw new NoSuchMethodException("StripedReader." + name + " has changed");
          }
        }
      }
    }
  }

  private static StripedReconstructionInfo info(Order order, List<Holder> sources) {
    byte[] indices = new byte[sources.size()];
    for (int i = 0; i < indices.length; i++) {
      indices[i] = (byte) sources.get(i).index();
    }
    DatanodeInfo[] nodes = sources.stream().map(Holder::node).toArray(DatanodeInfo[]::new);
    return new StripedReconstructionInfo(
        order.group(), order.policy(), indices, nodes, new byte[0]);
  }

  /**
   * Stock's reader opens its sources at offset 0. In mid-block that would finalize a wrong block
   * under valid checksums.
   */
  private final class Resuming extends StripedReader {
    private final List<Holder> sources;

    Resuming(List<Holder> sources) {
      super(task, task.getDatanode(), task.getConf(), info(order, sources));
      this.sources = sources;
    }

    @Override
    StripedBlockReader createReader(int source, long ignored) {
      // A source that has ended must still open, though it is never read.
      long position = task.getPositionInBlock();
      return super.createReader(
          source, position < task.getBlockLen(sources.get(source).index()) ? position : 0);
    }
  }

  @Override
  void init() throws IOException {
    // If there are helpers, they were opened before the swap.
    Optional<DataChecksum> ofHelpers = repair.checksum();
    checksum = ofHelpers.isPresent() ? ofHelpers.get() : openStock().getChecksum();
    int unit = checksum.getBytesPerChecksum();
    int configured =
        task.getConf()
            .getInt(
                DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_STRIPED_READ_BUFFER_SIZE_KEY,
                DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_STRIPED_READ_BUFFER_SIZE_DEFAULT);
    // As stock has it, since stock's reader may have to continue with the same pieces.
    bufferSize = Math.max(unit, configured / unit * unit);
  }

  private StripedReader openStock() throws IOException {
    closeStock();
    stock = new Resuming(repair.trustedSources());
    stock.init();
    return stock;
  }

  @Override
  void readMinimumSources(int length) throws IOException {
    if (stock == null) {
      boolean rebuilt = repair.rebuild(task.getPositionInBlock(), length);
      Traffic traffic = repair.takeTraffic();
      task.incrBytesRead(true, traffic.local());
      task.incrBytesRead(false, traffic.remote());
      uncharged += traffic.total();
      if (rebuilt) {
        return;
      }
    }
    StripedReader reader = stock == null ? openStock() : stock;
    while (!repair.vouchesFor(task.getPositionInBlock(), length, read(reader, length))) {
      reader = openStock();
    }
  }

  private Map<Integer, ByteBuffer> read(StripedReader reader, int length) throws IOException {
    // Once Hadoop's pools have shut down they drop each read, and stock's reader waits for ever.
    if (stopping.getAsBoolean()) {
      throw new IOException("this DataNode is stopping");
    }
    reader.readMinimumSources(length);
    inputs = reader.getInputBuffers(length);
    Map<Integer, ByteBuffer> read = new TreeMap<>();
    for (int index = 0; index < inputs.length; index++) {
      if (inputs[index] != null) {
        read.put(index, inputs[index].duplicate());
      }
    }
    return read;
  }

  /** Hadoop's loop charges the read throttle for this many pieces, once before each piece. */
  @Override
  public int getMinRequiredSources() {
    long pieces = uncharged / bufferSize;
    uncharged %= bufferSize;
    return (int) pieces + (stock == null ? 0 : super.getMinRequiredSources());
  }

  @Override
  ByteBuffer[] getInputBuffers(int length) {
    return inputs;
  }

  @Override
  int getBufferSize() {
    return bufferSize;
  }

  @Override
  DataChecksum getChecksum() {
    return Objects.requireNonNull(checksum);
  }

  @Override
  int getXmits() {
    return xmits;
  }

  @Override
  void clearBuffers() {
    if (stock != null) {
      stock.clearBuffers();
    }
  }

  @Override
  void close() {
    repair.close();
    closeStock();
  }

  private void closeStock() {
    try {
      if (stock != null) {
        stock.close();
      }
    } catch (RuntimeException e) {
      // A stock reader that never opened trips over its missing buffers.
      DataNode.LOG.debug("Closing a reader that never opened", e);
    }
    stock = null;
  }

  /** Returns a decoder that copies the rebuilt pieces out, until the stock one has to take over. */
  RawErasureDecoder decoder(RawErasureDecoder stockDecoder) {
    return new SpoorDecoderBase(
        new ErasureCoderOptions(
            order.policy().getNumDataUnits(), order.policy().getNumParityUnits())) {
      @Override
      public synchronized void decode(ByteBuffer[] inputs, int[] erased, ByteBuffer[] outputs)
          throws IOException {
        if (stock == null) {
          for (int i = 0; i < erased.length; i++) {
            outputs[i].duplicate().put(repair.piece(erased[i]));
          }
          return;
        }
        // Before 3.5.0, rs_java decodes wrongly unless data comes before parity (HADOOP-19180).
        List<Integer> sorted =
            IntStream.range(0, erased.length)
                .boxed()
                .sorted(Comparator.comparingInt(i -> erased[i]))
                .toList();
        stockDecoder.decode(
            inputs,
            sorted.stream().mapToInt(i -> erased[i]).toArray(),
            sorted.stream().map(i -> outputs[i]).toArray(ByteBuffer[]::new));
      }

      @Override
      public boolean preferDirectBuffer() {
        return stockDecoder.preferDirectBuffer();
      }

      @Override
      public void release() {
        stockDecoder.release();
      }
    };
  }

  /** Returns a validator. The pieces have passed their fingerprints, so it checks only the copy. */
  DecodingValidator validator(RawErasureDecoder stockDecoder) {
    return new DecodingValidator(stockDecoder) {
      @Override
      public void validate(ByteBuffer[] inputs, int[] erased, ByteBuffer[] outputs)
          throws IOException {
        if (stock != null) {
          super.validate(inputs, erased, outputs);
          return;
        }
        for (int i = 0; i < erased.length; i++) {
          if (!outputs[i].equals(repair.piece(erased[i]))) {
            throw new InvalidDecodingException(
                "block " + erased[i] + " of " + order.group() + " changed after it was verified");
          }
        }
      }
    };
  }
}
