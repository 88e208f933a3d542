package io.spoor.hdfs.internal.admin;

/** Hears how long work is going. */
public interface Progress {
  /** The share that is done runs from 0 to 1, and is negative if it is not known. */
  void at(double share, String words);
}
