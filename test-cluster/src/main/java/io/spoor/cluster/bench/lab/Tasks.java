package io.spoor.cluster.bench.lab;

/** The tasks that Spoor has finished, and those of them that it has verified. */
record Tasks(long finished, long verified) {
  static final Tasks NONE = new Tasks(0, 0);

  Tasks since(Tasks before) {
    return new Tasks(finished - before.finished, verified - before.verified);
  }
}
