package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.bridge.TransferPort;
import io.spoor.hdfs.internal.stream.Threads;
import io.spoor.internal.policy.Leg;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.BlockChecksumOptions;
import org.apache.hadoop.hdfs.protocol.BlockChecksumType;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * The CRCs of one task's spares that take no part in a flow. They come over the transfer port, so a
 * spare needs no plugin. It joins its stored checksums into one CRC for each chunk, and is read
 * only where those do not fit the chunk.
 */
final class StoredCrcs implements AutoCloseable {
  private final RebuildContext context;
  private final Order order;
  private final Helpers helpers;
  private final Map<Holder, Spare> spares = new HashMap<>();

  StoredCrcs(RebuildContext context, Order order, Helpers helpers) {
    this.context = context;
    this.order = order;
    this.helpers = helpers;
  }

  static long crc(DataChecksum.Type type, byte[] bytes) {
    DataChecksum crc = DataChecksum.newDataChecksum(type, bytes.length);
    crc.update(bytes, 0, bytes.length);
    return crc.getValue();
  }

  /**
   * Returns the CRC of one chunk of each spare, by index. Past its end a block counts as zeros. A
   * spare that does not answer is left out, and not asked again.
   */
  Map<Integer, Long> of(List<Holder> holders, DataChecksum.Type type, long offset, int length) {
    List<Holder> fresh = holders.stream().filter(holder -> !spares.containsKey(holder)).toList();
    Threads.sideBySide(context.connector().threads(), fresh, holder -> new Spare(holder, length))
        .forEach(spare -> spares.put(spare.holder, spare));
    Map<Integer, Long> crcs = new HashMap<>();
    for (Holder holder : holders) {
      try {
        crcs.put(
            holder.index(), Objects.requireNonNull(spares.get(holder)).crc(type, offset, length));
      } catch (IOException e) {
        RebuildContext.LOG.info(
            "Spoor cannot consult {} on {}: {}",
            order.block(holder.index()),
            holder.node().getXferAddr(),
            e.toString());
        helpers.mute(holder);
        if (e instanceof ChecksumException) {
          context.reporter().report(holder.node(), order.block(holder.index()));
        }
      }
    }
    return crcs;
  }

  private final class Spare {
    private final Holder holder;
    private final ExtendedBlock block;
    private final int stripe;
    private final Optional<TransferPort.Sums> sums;
    private TransferPort.@Nullable Reader reader;
    private long position;

    /** Fetches one CRC for each chunk of this length. */
    Spare(Holder holder, int length) {
      this.holder = holder;
      // A chunk that ends between two checksums is the last of its range, and no measure of others.
      stripe =
          length % HdfsClientConfigKeys.DFS_BYTES_PER_CHECKSUM_DEFAULT == 0 ? length : Leg.CHUNK;
      block = order.block(holder.index());
      sums = fetch();
    }

    private Optional<TransferPort.Sums> fetch() {
      try {
        return context
            .transfers()
            .checksums(
                holder.node(),
                block,
                new BlockChecksumOptions(BlockChecksumType.COMPOSITE_CRC, stripe));
      } catch (IOException e) {
        // A DataNode also refuses checksums of type NULL, or of a unit that does not fit the
        // stripe.
        RebuildContext.LOG.debug("{} does not give the checksums of {}", holder.node(), block, e);
        return Optional.empty();
      }
    }

    long crc(DataChecksum.Type type, long offset, int length) throws IOException {
      if (offset % stripe == 0
          && length == Math.min(stripe, block.getNumBytes() - offset)
          && sums.filter(
                  own ->
                      own.checksum().getChecksumType() == type
                          && own.digest().limit() >= Integer.BYTES * (offset / stripe + 1))
              .isPresent()) {
        return Integer.toUnsignedLong(
            sums.orElseThrow().digest().getInt(Integer.BYTES * (int) (offset / stripe)));
      }
      byte[] bytes = new byte[length];
      int stored = (int) Math.max(0, Math.min(length, block.getNumBytes() - offset));
      if (stored > 0) {
        if (reader == null || position != offset) {
          hangUp();
          reader = context.transfers().open(holder.node(), block, offset);
        }
        reader.read(bytes, stored);
        position = offset + stored;
      }
      return StoredCrcs.crc(type, bytes);
    }

    void hangUp() {
      IOUtils.closeStream(reader);
      reader = null;
    }
  }

  @Override
  public void close() {
    spares.values().forEach(Spare::hangUp);
  }
}
