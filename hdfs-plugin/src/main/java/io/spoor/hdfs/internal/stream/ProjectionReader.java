package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.hdfs.internal.wire.Request;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.planner.Projection;
import io.spoor.internal.planner.Step;
import java.io.Closeable;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * Receives one projection of a range of any block, which need not belong to a group. The helper
 * sends nothing until the first chunk is asked for, so a reader that is dropped costs no traffic.
 */
public final class ProjectionReader implements Closeable {
  /**
   * Hundreds of these are read in turn. With a new socket's small buffer the kernel holds its
   * acknowledgements back meanwhile, and the helpers send their last segments twice.
   */
  private static final int BUFFER = 1 << 20;

  private final Link link;
  private final Span span;
  private final int bits;
  private final Message inbox;
  private final LongConsumer received;
  private long next;

  /** Asks a helper to get ready. The consumer hears the size of each frame. */
  public ProjectionReader(
      Connector connector, Source source, Span span, Projection projection, LongConsumer received)
      throws IOException {
    this.span = span;
    this.received = received;
    bits = projection.bits();
    inbox = new Message(StepExecutor.frameSize(span, bits));
    Step step =
        new Step(
            List.of(Step.Feed.OWN),
            new Step.Feed(Step.REBUILDER, 1, bits),
            List.of(List.of(projection.matrix())),
            0);
    link = connector.connect(source);
    try {
      link.setReceiveBuffer(BUFFER);
      link.send(
          Message.Kind.OPEN,
          MessageCodec.write(
              new Request(
                  span,
                  source,
                  List.of(step),
                  List.of(),
                  Request.Ending.SILENCE,
                  Rank.RECOVERY,
                  List.of())));
      link.receive(new Message(0), Message.Kind.READY);
    } catch (IOException | RuntimeException e) {
      link.close();
      throw e;
    }
  }

  /** Returns the packed bits of the next chunk, which stay valid until the next call. */
  public ByteBuffer next() throws IOException {
    if (next == 0) {
      link.send(Message.Kind.GO, new byte[0]);
    }
    ByteBuffer body = link.receive(inbox, Message.Kind.CHUNK);
    received.accept(body.remaining() + Message.HEADER + Message.TRAILER);
    int size = bits * Fingerprint.padded(span.lengthOf(next)) / 8;
    if (body.remaining() < StepExecutor.PREFIX + size || body.getInt() != (int) next) {
      throw new ProtocolException("expected all of chunk " + next);
    }
    next++;
    return body.slice(StepExecutor.PREFIX, size);
  }

  @Override
  public void close() {
    link.close();
  }
}
