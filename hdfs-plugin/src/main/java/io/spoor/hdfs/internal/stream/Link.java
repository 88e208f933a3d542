package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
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

/** A secured connection that carries checksummed messages. One thread reads, and one writes. */
public final class Link implements Closeable {
  private static final int MAX_EXTENSIONS = 5;

  private final Socket socket;
  private final InputStream in;
  private final OutputStream out;
  private final Ticker ticker;
  private int version = Message.FIRST_VERSION;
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
  void greet(int version) throws IOException {
    this.version = version;
    out.write(Message.greeting(version));
  }

  /** Returns the version of the protocol that the greeting has named. */
  public int version() {
    return version;
  }

  /** Reads those bytes, and returns their version, or throws if it is not spoken here. */
  public int expectGreeting() throws IOException {
    byte[] greeting = Message.greeting(0);
    read(greeting, 0, greeting.length, ticker.nanos());
    for (int known : Message.VERSIONS) {
      if (Arrays.equals(greeting, Message.greeting(known))) {
        version = known;
        return known;
      }
    }
    throw new ProtocolException(
        "this port speaks versions " + Message.VERSIONS + " of Spoor's protocol");
  }

  /** Sends the first bytes of a message's body. */
  public synchronized void send(Kind type, Message message, int length) throws IOException {
    out.write(message.array(), 0, message.seal(type, length));
    out.flush();
  }

  /** Sends a small message. */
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
    long start = ticker.nanos();
    read(into.array(), 0, Message.HEADER, start);
    read(into.array(), Message.HEADER, into.length() + Message.TRAILER, ticker.nanos());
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

  private void read(byte[] into, int offset, int length, long start) throws IOException {
    int extensions = 0;
    for (int done = 0; done < length; ) {
      try {
        int count = in.read(into, offset + done, length - done);
        if (count < 0) {
          throw new EOFException("the other side hung up");
        }
        done += count;
        if (done < length && ticker.nanos() - start > (extensions + 1) * timeoutNanos) {
          throw new SocketTimeoutException("a message arrives too slowly");
        }
      } catch (SocketTimeoutException e) {
        if (++extensions > MAX_EXTENSIONS || !patience.getAsBoolean()) {
          throw e;
        }
      }
    }
  }

  /** Tells whether the other side is on this host, as HDFS's own counters see it. */
  public boolean isLocal() {
    return socket.getInetAddress().equals(socket.getLocalAddress());
  }

  /** Closes the socket, which also frees any thread that waits on it. */
  @Override
  public void close() {
    IOUtils.closeSocket(socket);
  }
}
