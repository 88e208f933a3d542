package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.stream.Link;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.MessageCodec;
import java.io.IOException;

/** The chunks that the rebuilder has let a helper send. One thread receives, and one may wait. */
final class Allowance {
  private final Link control;
  private final Message message = new Message(0);
  private long chunks;

  Allowance(Link control) {
    this.control = control;
  }

  synchronized boolean covers(long number) {
    return number < chunks;
  }

  /** Reads the next GO. */
  void receive() throws IOException {
    raise(MessageCodec.readGo(control.receive(message, Message.Kind.GO)));
  }

  synchronized void raise(long allowed) {
    chunks = Math.max(chunks, allowed);
    notifyAll();
  }

  /** Waits until another thread has received the GO for a chunk. */
  synchronized void await(long number) throws InterruptedException {
    while (!covers(number)) {
      wait();
    }
  }
}
