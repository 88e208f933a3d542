package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.cluster.NameNodeWeb;
import java.io.ByteArrayInputStream;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * The NameNode's configuration.
 *
 * @param live whether the running NameNode told it, or this host's stands in
 */
public record NameNodeSettings(Configuration conf, boolean live) {
  /** Reads it from the active NameNode's web port, since no RPC tells settings. */
  public static NameNodeSettings read(DistributedFileSystem fs) {
    return NameNodeWeb.get(fs, "/conf")
        .flatMap(NameNodeSettings::parse)
        .orElseGet(() -> new NameNodeSettings(fs.getConf(), false));
  }

  /** Reads it from the NameNode that has some RPC address. */
  public static Optional<NameNodeSettings> read(Configuration client, InetSocketAddress nameNode) {
    return NameNodeWeb.get(client, nameNode, "/conf").flatMap(NameNodeSettings::parse);
  }

  private static Optional<NameNodeSettings> parse(byte[] page) {
    Configuration running = new Configuration(false);
    try {
      running.addResource(new ByteArrayInputStream(page), "the NameNode", true);

      // Hadoop parses a resource when a value is first read.
      return running.size() > 0
          ? Optional.of(new NameNodeSettings(running, true))
          : Optional.empty();
    } catch (RuntimeException e) {
      // Something else has answered on that port.
      return Optional.empty();
    }
  }
}
