package io.spoor.hdfs.internal.convert.job;

import com.google.gson.Gson;
import org.apache.hadoop.conf.Configuration;

/**
 * What every task of a job is told.
 *
 * @param rate the bytes that one task may copy in a second
 * @param weight the sum of the items' weights
 */
record Terms(String nameService, String run, int tasks, long weight, long rate, long idleSince) {
  private static final String KEY = "spoor.convert.terms";

  static Terms of(Configuration conf) {
    return new Gson().fromJson(conf.get(KEY), Terms.class);
  }

  void putInto(Configuration conf) {
    conf.set(KEY, new Gson().toJson(this));
  }
}
