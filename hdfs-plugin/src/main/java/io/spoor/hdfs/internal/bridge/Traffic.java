package io.spoor.hdfs.internal.bridge;

/**
 * Bytes that helpers sent.
 *
 * @param local to the rebuilder, from its own host
 * @param remote to the rebuilder, from other hosts
 * @param relayed to other helpers
 */
public record Traffic(long local, long remote, long relayed) {
  public static final Traffic NONE = new Traffic(0, 0, 0);

  public Traffic plus(Traffic other) {
    return new Traffic(local + other.local, remote + other.remote, relayed + other.relayed);
  }

  /** Returns the bytes on all hops. */
  public long total() {
    return local + remote + relayed;
  }
}
