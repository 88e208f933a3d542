package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.hdfs.internal.wire.Span;

/** Says how far the helpers of a flow may run ahead of the rebuilder. */
public interface Credit {
  /** For a flow that gives way to nothing. */
  Credit UNLIMITED =
      new Credit() {
        @Override
        public Rank rank() {
          return Rank.RECOVERY;
        }

        @Override
        public void heard(Rank busiest) {}

        @Override
        public long chunksAhead(Span span) {
          return span.chunks();
        }
      };

  Rank rank();

  /** Hears of the most pressing work that a helper has lately had. */
  void heard(Rank busiest);

  /** Returns at least 1. It is asked again after each chunk, until all are allowed. */
  long chunksAhead(Span span);
}
