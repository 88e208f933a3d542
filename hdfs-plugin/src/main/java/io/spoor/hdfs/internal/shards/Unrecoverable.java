package io.spoor.hdfs.internal.shards;

import java.io.IOException;

/** The shards that are left do not give the file back. */
final class Unrecoverable extends IOException {
  private static final long serialVersionUID = 1;

  Unrecoverable(String message) {
    super(message);
  }
}
