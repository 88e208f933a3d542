package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.PrintAnswer;
import io.spoor.hdfs.internal.wire.PrintRequest;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Fetches fingerprints from one DataNode, over a connection that it keeps. For one thread. */
public final class FingerprintReader implements AutoCloseable {
  /** An answer comes only when its whole range is read. */
  private static final int TIMEOUTS = 6;

  private final Connector connector;
  private final PortLookup ports;
  private final Message answer =
      new Message(Long.BYTES * PrintRequest.MAX_CHUNKS + Message.MIN_BODY);
  private @Nullable Link link;

  public FingerprintReader(Connector connector, PortLookup ports) {
    this.connector = connector;
    this.ports = ports;
  }

  /** Returns the fingerprint of each chunk of a span. */
  public PrintAnswer read(Source source, Span span) throws IOException {
    if (link != null) {
      try {
        return ask(link, source, span);
      } catch (EOFException | SocketException e) {
        // The DataNode closes a connection that has been idle.
        return read(source, span);
      }
    }
    try (HelperLinks helpers = new HelperLinks(connector, ports, IdleLinks.none())) {
      Link fresh = Objects.requireNonNull(helpers.take(List.of(source)).get(source.index())).link();
      fresh.setTimeout(connector.timeout().multipliedBy(TIMEOUTS));
      return ask(fresh, source, span);
    } catch (HelperException e) {
      throw e.causes().values().iterator().next();
    }
  }

  private PrintAnswer ask(Link open, Source source, Span span) throws IOException {
    link = open;
    try {
      open.send(
          Kind.PRINT, MessageCodec.write(new PrintRequest(span, source.block(), source.token())));
      return MessageCodec.readPrints(open.receive(answer, Kind.PRINTS), (int) span.chunks());
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  @Override
  public void close() {
    if (link != null) {
      link.close();
      link = null;
    }
  }
}
