package io.spoor.hdfs.internal.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.web.URLConnectionFactory;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authentication.client.AuthenticationException;
import org.slf4j.LoggerFactory;

/** The active NameNode's web port, which tells some things that no RPC does. */
public final class NameNodeWeb {
  private static final int TIMEOUT_MILLIS = 10_000;

  private NameNodeWeb() {}

  /** Returns a page, or nothing if the port cannot be reached or refuses. */
  public static Optional<byte[]> get(DistributedFileSystem fs, String page) {
    Configuration conf = fs.getConf();
    URLConnectionFactory web =
        URLConnectionFactory.newDefaultURLConnectionFactory(TIMEOUT_MILLIS, TIMEOUT_MILLIS, conf);
    try {
      URI server =
          DFSUtil.getInfoServer(NameNodes.active(fs), conf, DFSUtil.getHttpClientScheme(conf));
      try (InputStream in =
          web.openConnection(server.resolve(page).toURL(), UserGroupInformation.isSecurityEnabled())
              .getInputStream()) {
        return Optional.of(in.readAllBytes());
      }
    } catch (IOException | AuthenticationException | RuntimeException e) {
      LoggerFactory.getLogger(NameNodeWeb.class).info("Cannot read {}: {}", page, e.toString());
      return Optional.empty();
    } finally {
      web.destroy();
    }
  }
}
