package io.spoor.hdfs.internal.text;

/** Hears how far a long job has come. */
public interface Progress {
  Progress NONE = (share, words) -> {};

  /**
   * Reports on the job as a whole.
   *
   * @param share how much of it is done, from 0 to 1; negative if that is not known
   */
  void at(double share, String words);

  /** Says what the job is doing, where nothing tells when it will end. */
  default void show(String words) {
    at(-1, words);
  }

  /**
   * Reports on one of a job's passes, which says nothing of when the job will end.
   *
   * @param total negative if it is not known; {@code done} then counts bytes
   */
  default void inPass(String pass, long done, long total) {
    show(pass + ": " + (total < 0 ? Figures.size(done) : 100 * done / Math.max(1, total) + "%"));
  }
}
