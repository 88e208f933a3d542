package io.spoor.hdfs.internal.shards;

/** Hears how far a command has come. */
public interface ProgressListener {
  /** Reports that some parts of one pass are done. */
  void at(String pass, long done, long total);
}
