package io.spoor.cluster.support;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32C;

/** A loopback proxy in front of one helper's projection port, through which tests inject faults. */
public final class Tap implements AutoCloseable {
  public static final int READY = 3;
  public static final int CHUNK = 5;

  /**
   * Sees each whole message that the helper sends, and may change it, wait, or throw to hang up.
   */
  public interface Fault {
    void on(ByteBuffer message) throws IOException, InterruptedException;
  }

  public final AtomicLong bytes = new AtomicLong();
  public final AtomicInteger connections = new AtomicInteger();
  public final AtomicInteger open = new AtomicInteger();
  public volatile Fault fault = message -> {};
  volatile int target;
  private final ServerSocket server = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());

  Tap() throws IOException {
    spawn(
        () -> {
          while (true) {
            Socket client = server.accept();
            connections.incrementAndGet();
            open.incrementAndGet();
            spawn(() -> forward(client));
          }
        });
  }

  /** Applies a fault from one chunk on. Chunk -1 is the READY before any chunk. */
  public static Fault from(int chunk, Fault fault) {
    return message -> {
      if (chunk < 0
          ? message.get(0) == READY
          : message.get(0) == CHUNK && message.getInt(5) >= chunk) {
        fault.on(message);
      }
    };
  }

  public static void die(ByteBuffer message) throws IOException {
    throw new IOException("injected");
  }

  public static void stall(ByteBuffer message) throws InterruptedException {
    new CountDownLatch(1).await();
  }

  public static void damage(ByteBuffer message) {
    message.put(10, (byte) ~message.get(10));
  }

  /** Changes the payload and mends the checksum, as a helper that computes wrongly would. */
  public static void miscompute(ByteBuffer message) {
    damage(message);
    CRC32C crc = new CRC32C();
    crc.update(message.array(), 0, message.capacity() - 4);
    message.putInt(message.capacity() - 4, (int) crc.getValue());
  }

  public int port() {
    return server.getLocalPort();
  }

  private Void forward(Socket client) throws Exception {
    try (client;
        Socket helper = new Socket(InetAddress.getLoopbackAddress(), target)) {
      client.setTcpNoDelay(true);
      helper.setTcpNoDelay(true);
      Thread down = spawn(() -> downstream(helper, client));
      try {
        client.getInputStream().transferTo(helper.getOutputStream());
      } finally {
        down.interrupt();
      }
      return null;
    } finally {
      open.decrementAndGet();
    }
  }

  private Void downstream(Socket helper, Socket client) throws Exception {
    try (client) {
      DataInputStream in = new DataInputStream(helper.getInputStream());
      while (true) {
        byte kind = in.readByte();
        int length = in.readInt();
        ByteBuffer message = ByteBuffer.allocate(length + 9).put(kind).putInt(length);
        in.readFully(message.array(), 5, length + 4);
        fault.on(message);
        bytes.addAndGet(message.capacity());
        client.getOutputStream().write(message.array());
      }
    }
  }

  /** A thread ends with the exception of its closed socket, which the task swallows. */
  private static Thread spawn(Callable<?> work) {
    Thread thread = new Thread(new java.util.concurrent.FutureTask<>(work), "tap");
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
