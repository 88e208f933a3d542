package io.spoor.hdfs.internal.config;

import java.time.Instant;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.thirdparty.com.google.common.cache.CacheBuilder;

/** Where all time comes from, so that a test can move it. */
public interface Ticker {
  /** The machine's clocks. */
  Ticker SYSTEM =
      new Ticker() {
        @Override
        public long nanos() {
          return System.nanoTime();
        }

        @Override
        public long processorNanos() {
          return ProcessorTime.nanos();
        }

        @Override
        public Instant now() {
          return Instant.now();
        }

        @Override
        public void sleep(long nanos) {
          LockSupport.parkNanos(nanos);
        }
      };

  /** Returns a time that never goes back. Only the difference between two has a meaning. */
  long nanos();

  /** Returns a clock that runs only while this thread has a processor, or waits for one. */
  default long processorNanos() {
    return 0;
  }

  Instant now();

  /** Lets about so much time pass. An interrupt cuts that short. */
  void sleep(long nanos);

  /** Returns a builder of maps whose entries expire by this clock. */
  default CacheBuilder<Object, Object> cache() {
    return CacheBuilder.newBuilder()
        .ticker(
            new org.apache.hadoop.thirdparty.com.google.common.base.Ticker() {
              @Override
              public long read() {
                return nanos();
              }
            });
  }
}
