package io.spoor.cluster.convert;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.support.Cli;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.slf4j.LoggerFactory;

/** Files to convert, and what must hold of them afterwards. */
record Tree(DistributedFileSystem fs) {
  static final String POLICY = "RS-3-2-64k";
  static final int BLOCK = 1 << 17;

  static byte[] noise(int length, long seed) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  /** Writes a file with three replicas of small blocks. */
  byte[] write(String path, int length) throws IOException {
    return write(path, noise(length, path.hashCode() + length));
  }

  byte[] write(String path, byte[] bytes) throws IOException {
    try (OutputStream out =
        fs.createFile(new Path(path))
            .recursive()
            .overwrite(true)
            .replicate()
            .replication((short) 3)
            .blockSize(BLOCK)
            .build()) {
      out.write(bytes);
    }
    return bytes;
  }

  OutputStream append(String path) throws IOException {
    return fs.appendFile(new Path(path)).newBlock().build();
  }

  byte[] read(String path) throws IOException {
    return DFSTestUtil.readFileAsBytes(fs, new Path(path));
  }

  HdfsFileStatus status(String path) throws IOException {
    return fs.getClient().getFileInfo(path);
  }

  /** Returns the name of a file's policy, which is empty for replicas. */
  String policy(String path) throws IOException {
    return status(path).isErasureCoded() ? status(path).getErasureCodingPolicy().getName() : "";
  }

  /** Returns all that a user can set. */
  List<Object> traits(String path) throws IOException {
    HdfsFileStatus file = status(path);
    Map<String, String> extended = new TreeMap<>();
    fs.getClient()
        .getXAttrs("/.reserved/raw" + path)
        .forEach((name, value) -> extended.put(name, Arrays.toString(value)));
    return List.of(
        file.getOwner(),
        file.getGroup(),
        file.getPermission().toShort(),
        fs.getClient().getAclStatus(path).getEntries(),
        extended,
        file.getStoragePolicy(),
        file.getModificationTime(),
        file.getAccessTime(),
        file.getLen());
  }

  void assertNothingIsLeft() throws IOException {
    assertThat(fs.globStatus(new Path("/system/spoor-convert*"))).isEmpty();
  }

  /**
   * Returns how many files a report counts for each reason, and the converted and the failed ones.
   */
  static Map<String, Integer> counts(Cli.Result result) throws IOException {
    JsonNode report = result.json();
    Map<String, Integer> counts =
        new TreeMap<>(
            Map.of(
                "converted", report.get("files").asInt(), "failed", report.get("failed").asInt()));
    report
        .get("skipped")
        .forEach(some -> counts.put(some.get("reason").asText(), some.get("files").asInt()));
    counts.values().removeIf(count -> count == 0);
    return counts;
  }

  /**
   * Reads here and there, both ways, with streams that were opened earlier. Returns how many reads
   * gave wrong bytes; errors are allowed.
   */
  static int wrongReads(List<FSDataInputStream> streams, byte[] truth, Random random) {
    int wrong = 0;
    for (FSDataInputStream stream : streams) {
      for (int i = 0; i < 4; i++) {
        int at = random.nextInt(truth.length - 1000);
        byte[] got = new byte[1000];
        try {
          if (random.nextInt(3) > 0) {
            stream.readFully(at, got);
          } else {
            stream.seek(at);
            stream.readFully(got);
          }
          wrong += Arrays.equals(got, 0, got.length, truth, at, at + got.length) ? 0 : 1;
        } catch (IOException | RuntimeException | AssertionError e) {
          LoggerFactory.getLogger(Tree.class).debug("A stale reader has failed, as it may", e);
        }
      }
    }
    return wrong;
  }

  /** Returns a client that knows few blocks in advance, and gives up at once. */
  DistributedFileSystem hastyClient() throws IOException {
    Configuration conf = new Configuration(fs.getConf());
    conf.setLong(HdfsClientConfigKeys.Read.PREFETCH_SIZE_KEY, 4L * BLOCK);
    conf.setInt(HdfsClientConfigKeys.Retry.WINDOW_BASE_KEY, 1);
    return (DistributedFileSystem) FileSystem.newInstance(fs.getUri(), conf);
  }
}
