package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.bridge.TransferRules;
import java.io.IOException;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.ReplicaInputStreams;
import org.apache.hadoop.io.ReadaheadPool.ReadaheadRequest;
import org.apache.hadoop.io.nativeio.NativeIO.POSIX;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the operating system what to read ahead and to forget, as Hadoop's BlockSender does. */
final class CacheAdvisor {
  private static final Logger LOG = LoggerFactory.getLogger(CacheAdvisor.class);

  /** BlockSender gives no advice on a read up to this long. */
  private static final long SHORT_READ = 256 << 10;

  private static final long DROP_INTERVAL = 1 << 20;

  private final TransferRules rules;
  private final ReplicaInputStreams streams;
  private final String name;
  private final boolean advises;
  private @Nullable ReadaheadRequest ahead;
  private long dropped;

  CacheAdvisor(TransferRules rules, ReplicaInputStreams streams, String name, long from, long to) {
    this.rules = rules;
    this.streams = streams;
    this.name = name;
    advises = to - from > SHORT_READ && streams.getDataInFd() != null;
    dropped = from;
    if (advises) {
      advise(0, 0, POSIX.POSIX_FADV_SEQUENTIAL);
    }
  }

  /** Is called before each read, with its offset. */
  void reading(long offset) {
    if (advises && rules.readaheadBytes() > 0) {
      rules
          .readaheadPool()
          .ifPresent(
              pool ->
                  ahead =
                      pool.readaheadStream(
                          name,
                          streams.getDataInFd(),
                          offset,
                          rules.readaheadBytes(),
                          Long.MAX_VALUE,
                          ahead));
    }
    if (offset >= dropped + DROP_INTERVAL) {
      dropUpTo(offset);
    }
  }

  /** Is called before the file is closed, with the offset reached. */
  void finish(long offset) {
    dropUpTo(offset);
    if (ahead != null) {
      ahead.cancel();
    }
  }

  private void dropUpTo(long offset) {
    // A length of zero would mean all the rest of the file.
    if (advises && rules.dropsBehind() && offset > dropped) {
      advise(dropped, offset - dropped, POSIX.POSIX_FADV_DONTNEED);
      dropped = offset;
    }
  }

  private void advise(long offset, long length, int advice) {
    try {
      streams.dropCacheBehindReads(name, offset, length, advice);
    } catch (IOException e) {
      LOG.warn("Cannot advise the cache on {}", name, e);
    }
  }
}
