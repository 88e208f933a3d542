package io.spoor.hdfs.internal.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.spoor.hdfs.internal.cluster.NameNodeWeb;
import java.io.IOException;
import java.util.Optional;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** The NameNode's beans, which tell some things that no RPC does. */
final class Jmx {
  private Jmx() {}

  /** Returns the array of beans that a query gives, if the web port tells it. */
  static Optional<JsonNode> beans(DistributedFileSystem fs, String query) {
    try {
      byte[] page = NameNodeWeb.get(fs, "/jmx?" + query).orElse(new byte[0]);
      return Optional.ofNullable(new ObjectMapper().readTree(page).get("beans"));
    } catch (IOException e) {
      // Something else has answered on that port.
      return Optional.empty();
    }
  }
}
