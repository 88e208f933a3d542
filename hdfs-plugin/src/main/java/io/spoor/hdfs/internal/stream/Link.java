package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** A secured connection that carries checksummed messages. One thread reads, and one writes. */
public final class Link implements Closeable {
  private static final int MAX_EXTENSIONS = 5;

  /** What fits into one packet. */
  private static final int MAX_HELD = 1400;

  private final Socket socket;
  private final InputStream in;
  private final OutputStream out;
  private final Ticker ticker;
  private final ByteArrayOutputStream held = new ByteArrayOutputStream();
  private @Nullable Boolean local;

  private long timeoutNanos;
  private long waitedNanos;
  private BooleanSupplier patience = () -> false;

  /** Wraps a socket and the streams that SASL made of it. */
  public Link(Socket socket, InputStream in, OutputStream out, Duration timeout, Ticker ticker)
      throws IOException {
    this.socket = socket;
    this.in = in;
    this.out = out;
    this.ticker = ticker;
    setTimeout(timeout);
  }

  /** Sets how long one whole message may take to arrive. */
  public void setTimeout(Duration timeout) throws IOException {
    timeoutNanos = timeout.toNanos();
    socket.setSoTimeout((int) Math.min(Integer.MAX_VALUE, timeout.toMillis()));
  }

  void setReceiveBuffer(int bytes) throws IOException {
    socket.setReceiveBufferSize(bytes);
  }

  /** Sends the bytes with which the connecting side begins. */
  void greet() throws IOException {
    out.write(Message.greeting());
  }

  /** Reads those bytes, and throws unless they are of this version of the protocol. */
  public void expectGreeting() throws IOException {
    byte[] greeting = new byte[Message.greeting().length];
    read(greeting, 0, greeting.length, greeting.length, ticker.nanos());
    if (!Arrays.equals(greeting, Message.greeting())) {
      throw new ProtocolException(
          "this port speaks version " + Message.VERSION + " of Spoor's protocol");
    }
  }

  /** Sends the first bytes of a message's body. */
  public synchronized void send(Kind type, Message message, int length) throws IOException {
    if (held.size() > 0) {
      flush();
    }
    out.write(message.array(), 0, message.seal(type, length));
    out.flush();
  }

  /** Sends a short message later: before any other, or once a packet is full. */
  synchronized void hold(Kind type, Message message, int length) throws IOException {
    int size = message.seal(type, length);
    if (held.size() + size > MAX_HELD) {
      flush();
    }
    held.write(message.array(), 0, size);
  }

  synchronized void flush() throws IOException {
    held.writeTo(out);
    held.reset();
    out.flush();
  }

  public void send(Kind type, byte[] body) throws IOException {
    Message message = new Message(body.length);
    message.body().put(body);
    send(type, message, body.length);
  }

  /** Tells the other side why this one gives up. Returns false if it is gone already. */
  public boolean sendError(String why) {
    byte[] text = why.getBytes(StandardCharsets.UTF_8);
    try {
      send(Kind.ERROR, Arrays.copyOf(text, Math.min(text.length, Message.MIN_BODY)));
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /** Receives a message of one of the given types, and returns its body. An error is thrown. */
  public ByteBuffer receive(Message into, Kind... expected) throws IOException {
    return receiveAhead(into, 0, expected);
  }

  /**
   * Receives a frame whose body must have at least this length. Knowing that saves the read of the
   * header alone. Anything shorter ends the flow, so no later message is missed.
   */
  ByteBuffer receiveChunk(Message into, int least) throws IOException {
    return receiveAhead(into, least + Message.TRAILER, Kind.CHUNK);
  }

  private ByteBuffer receiveAhead(Message into, int ahead, Kind... expected) throws IOException {
    long start = ticker.nanos();
    int got = read(into.array(), 0, Message.HEADER, Message.HEADER + ahead, start);
    int size = Message.HEADER + into.length() + Message.TRAILER;
    read(into.array(), got, size, size, ticker.nanos());
    waitedNanos += ticker.nanos() - start;
    return into.open(expected);
  }

  /** Returns the time spent receiving since the last call. */
  long takeWaitedNanos() {
    long nanos = waitedNanos;
    waitedNanos = 0;
    return nanos;
  }

  /** Returns when the other side hangs up, or throws {@link SocketTimeoutException}. */
  public void awaitClose() throws IOException {
    if (in.read() >= 0) {
      throw new ProtocolException("no message is expected here");
    }
  }

  /** Names what decides, when a message is overdue, whether to wait for it once more. */
  void setPatience(BooleanSupplier worthWaiting) {
    patience = worthWaiting;
  }

  /**
   * Fills an array from one index up to at least a second and at most a third, and returns how far.
   */
  private int read(byte[] into, int from, int least, int most, long start) throws IOException {
    int extensions = 0;
    int done = from;
    while (done < least) {
      try {
        int count = in.read(into, done, most - done);
        if (count < 0) {
          throw new EOFException("the other side hung up");
        }
        done += count;
        if (done < least && ticker.nanos() - start > (extensions + 1) * timeoutNanos) {
          throw new SocketTimeoutException("a message arrives too slowly");
        }
      } catch (SocketTimeoutException e) {
        if (++extensions > MAX_EXTENSIONS || !patience.getAsBoolean()) {
          throw e;
        }
      }
    }
    return done;
  }

  /** Tells whether the other side is on this host, as HDFS's own counters see it. */
  public boolean isLocal() {
    if (local == null) {
      local = socket.getInetAddress().equals(socket.getLocalAddress());
    }
    return local;
  }

  /** Closes the socket, which also frees any thread that waits on it. */
  @Override
  public void close() {
    IOUtils.closeSocket(socket);
  }
}
