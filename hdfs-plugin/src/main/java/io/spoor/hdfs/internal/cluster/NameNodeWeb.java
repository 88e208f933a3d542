package io.spoor.hdfs.internal.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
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

  private static final ObjectMapper JSON = new ObjectMapper();

  private NameNodeWeb() {}

  /** Returns a page, or nothing if the port cannot be reached or refuses. */
  public static Optional<byte[]> get(DistributedFileSystem fs, String page) {
    try {
      return get(fs.getConf(), NameNodes.active(fs), page);
    } catch (IOException | RuntimeException e) {
      return failed(page, e);
    }
  }

  /** The same of the NameNode that has some RPC address. */
  public static Optional<byte[]> get(Configuration conf, InetSocketAddress nameNode, String page) {
    try {
      URI server = DFSUtil.getInfoServer(nameNode, conf, DFSUtil.getHttpClientScheme(conf));
      return get(conf, server.resolve(page));
    } catch (IOException | RuntimeException e) {
      return failed(page, e);
    }
  }

  /** The same of any daemon. */
  static Optional<byte[]> get(Configuration conf, URI page) {
    URLConnectionFactory web =
        URLConnectionFactory.newDefaultURLConnectionFactory(TIMEOUT_MILLIS, TIMEOUT_MILLIS, conf);
    try (InputStream in =
        web.openConnection(page.toURL(), UserGroupInformation.isSecurityEnabled())
            .getInputStream()) {
      return Optional.of(in.readAllBytes());
    } catch (IOException | AuthenticationException | RuntimeException e) {
      return failed(page.toString(), e);
    } finally {
      web.destroy();
    }
  }

  /** Returns the beans that a query to the active NameNode's /jmx gives. */
  public static JsonNode beans(DistributedFileSystem fs, String query) {
    return beans(get(fs, "/jmx?" + query));
  }

  /** Returns the beans in an answer from /jmx. Without an answer there are none. */
  public static JsonNode beans(Optional<byte[]> page) {
    try {
      return JSON.readTree(page.orElse(new byte[0])).path("beans");
    } catch (IOException e) {
      // Something else has answered on that port.
      return MissingNode.getInstance();
    }
  }

  private static Optional<byte[]> failed(String page, Exception e) {
    LoggerFactory.getLogger(NameNodeWeb.class).info("Cannot read {}: {}", page, e.toString());
    return Optional.empty();
  }
}
