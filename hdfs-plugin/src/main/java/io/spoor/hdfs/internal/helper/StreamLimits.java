package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;

/** Admits streams up to this DataNode's limits, and counts them while they last. */
final class StreamLimits {
  private final HelperContext context;
  private int streams;
  private long memory;

  /** One stream's share. */
  interface Ticket extends AutoCloseable {
    @Override
    void close();
  }

  StreamLimits(HelperContext context) {
    this.context = context;
  }

  void checkOn() throws IOException {
    if (!context.settings().get().enabled()) {
      throw new IOException("Spoor is switched off on this DataNode");
    }
  }

  synchronized Ticket admit(long bytes) throws IOException {
    checkOn();
    Settings limits = context.settings().get();
    if (streams >= limits.maxStreams() || memory + bytes > limits.helperMemory()) {
      throw new IOException(
          "this DataNode is at its limit: see "
              + Settings.PREFIX
              + "max.streams and helper.memory");
    }
    context.rules().beginRead();
    count(1, bytes);
    return () -> {
      context.rules().endRead();
      count(-1, -bytes);
    };
  }

  private synchronized void count(int more, long bytes) {
    streams += more;
    memory += bytes;
    context.metrics().add(Metric.OPEN_STREAMS, more);
    context.metrics().add(Metric.BUFFER_BYTES, bytes);
  }
}
