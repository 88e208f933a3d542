package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.bridge.TransferPort;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.stream.Credit;
import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.stream.HelperException;
import io.spoor.hdfs.internal.stream.HelperLinks;
import io.spoor.hdfs.internal.stream.IdleLinks;
import io.spoor.hdfs.internal.stream.Threads;
import io.spoor.hdfs.internal.wire.PeerException;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.planner.Route;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/** Fingerprints of the live copies of a group, with the same coefficients for all. */
record Testimony(RebuildContext context, Order order, Helpers helpers) {
  /** What one copy gave: the fingerprint of each chunk, or else a failure. */
  record Statement(Holder holder, Optional<Witness> witness, boolean damaged) {}

  /** Has the holders read a span, side by side. One without the plugin sends its bytes here. */
  List<Statement> of(List<Holder> holders, Span span) {
    return Threads.sideBySide(context.connector().threads(), holders, holder -> of(holder, span));
  }

  private Statement of(Holder holder, Span span) {
    try {
      Witness witness =
          new Witness(holder.index(), holder.node().getDatanodeUuid(), prints(holder, span));
      return new Statement(holder, Optional.of(witness), false);
    } catch (IOException e) {
      RebuildContext.LOG.warn(
          "Spoor cannot compare {} on {}: {}",
          order.block(holder.index()),
          holder.node().getXferAddr(),
          e.toString());
      if (e instanceof ChecksumException) {
        context.reporter().report(holder.node(), order.block(holder.index()));
      }
      return new Statement(
          holder, Optional.empty(), e instanceof ChecksumException || PeerException.isDamage(e));
    }
  }

  private long[] prints(Holder holder, Span span) throws IOException {
    if (!helpers.hasFailed(holder)) {
      try {
        return fromPlugin(helpers.source(holder), span);
      } catch (HelperException e) {
        IOException cause = e.causes().values().iterator().next();
        if (PeerException.isDamage(cause)) {
          throw cause;
        }
        RebuildContext.LOG.info(
            "Spoor tries the transfer port of {}: {}", holder.node(), e.getMessage());
      }
    }
    return fromBytes(holder, span);
  }

  private long[] fromPlugin(Source source, Span span) throws HelperException {
    long[] prints = new long[(int) span.chunks()];
    Route route = Route.listening(List.of(source.index()));
    try (HelperLinks links =
            new HelperLinks(context.connector(), context.ports(), IdleLinks.none());
        Flow flow =
            Flow.open(
                links, span, route, Map.of(source.index(), source), Map.of(), Credit.UNLIMITED)) {
      for (int number = 0; number < prints.length; number++) {
        prints[number] = flow.next().prints().values()[source.index()];
      }
    }
    return prints;
  }

  private long[] fromBytes(Holder holder, Span span) throws IOException {
    ExtendedBlock block = order.block(holder.index());
    long[] prints = new long[(int) span.chunks()];
    long left = Math.min(span.length(), block.getNumBytes() - span.offset());
    if (left <= 0) {
      return prints;
    }
    Fingerprint fingerprint = span.fingerprint().orElseThrow();
    byte[] bytes = new byte[span.chunk()];
    try (TransferPort.Reader reader =
        context.transfers().open(holder.node(), block, span.offset())) {
      for (int number = 0; left > 0; number++, left -= bytes.length) {
        int stored = (int) Math.min(left, bytes.length);
        reader.read(bytes, stored);
        Arrays.fill(bytes, stored, bytes.length, (byte) 0);
        prints[number] = fingerprint.of(ByteBuffer.wrap(bytes), span.lengthOf(number));
      }
    }
    return prints;
  }
}
