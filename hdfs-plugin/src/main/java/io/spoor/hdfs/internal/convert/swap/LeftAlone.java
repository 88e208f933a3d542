package io.spoor.hdfs.internal.convert.swap;

import java.io.IOException;

/** A file stays as it is, and another try would come to the same. */
final class LeftAlone extends IOException {
  private static final long serialVersionUID = 1;

  final Fate fate;

  LeftAlone(Fate fate, String detail) {
    super(detail);
    this.fate = fate;
  }

  LeftAlone(Fate fate) {
    this(fate, "");
  }
}
