package io.spoor.cluster.support;

import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.server.balancer.Balancer;
import org.apache.hadoop.util.ReflectionUtils;
import org.apache.hadoop.util.Tool;

/** Hadoop's balancer, in this process. */
public final class Balancing {
  private Balancing() {}

  /** Runs it to its end, and returns its exit code. */
  public static int run(Configuration conf, String... arguments) throws Exception {
    Class<? extends Tool> command =
        Class.forName(Balancer.class.getName() + "$Cli").asSubclass(Tool.class);
    return ReflectionUtils.newInstance(command, new Configuration(conf)).run(arguments);
  }
}
