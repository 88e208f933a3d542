package io.spoor.cluster.embedded;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** The threads that receive blocks. A small task can end before its target has begun to receive. */
final class Receivers {
  /**
   * Hadoop names such a thread after what it is doing. These are the names up to its block's end.
   */
  private static final Pattern AT_WORK =
      Pattern.compile("DataXceiver@|operation #1]|Receiving block");

  private Receivers() {}

  /** Returns once each earlier connection to a DataNode has a thread. It accepts them in order. */
  static void awaitAccepted(DataNode node) throws IOException {
    try (Socket last = new Socket(InetAddress.getLoopbackAddress(), node.getXferPort())) {
      last.shutdownOutput();
      last.getInputStream().transferTo(OutputStream.nullOutputStream());
    }
  }

  /** Tells whether any DataNode of this JVM is receiving a block, or may be about to. */
  static boolean areAtWork() {
    return LiveThreads.names().anyMatch(name -> AT_WORK.matcher(name).find());
  }
}
