package io.spoor.cluster.convert;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.internal.policy.EcPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.AclEntry;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.io.IOUtils;
import org.junit.jupiter.api.Test;

/** A file goes through every layout, while readers have it open. */
@SharedCluster.Use
class ConvertIT {
  private static final String FILE = "/convert/a b";

  /** Other tests leave groups that lack blocks, and this shortens the wait for their recovery. */
  private static final String CONVERT =
      "convert -Ddfs.heartbeat.interval=1ms --idle 0 --json /convert --policy ";

  @Test
  void aFileKeepsAllButItsLayoutAndNoReaderGetsAWrongByte() throws Exception {
    ClusterFixture fixture = SharedCluster.get();
    DistributedFileSystem fs = fixture.cluster.fs();
    Tree tree = new Tree(fs);
    Path file = new Path(FILE);
    byte[] truth = tree.write(FILE, 27 * Tree.BLOCK + 100_007);
    fs.setOwner(file, "owner", "team");
    fs.modifyAclEntries(file, AclEntry.parseAclSpec("user:auditor:rw-,group::---", true));
    fs.setPermission(file, new FsPermission((short) 01640));
    fs.setXAttr(file, "user.origin", new byte[] {1, 2});
    fs.setXAttr(file, "trusted.empty", null);
    fs.setStoragePolicy(file, "HOT");
    fs.modifyAclEntries(file.getParent(), AclEntry.parseAclSpec("default:user:stranger:rwx", true));

    try (DistributedFileSystem hasty = tree.hastyClient()) {
      for (String policy : List.of(Tree.POLICY, "RS-5-2-64k", "")) {
        if (!policy.isEmpty()) {
          EmbeddedCluster.enable(fs, EcPolicy.parse(policy));
        }
        List<FSDataInputStream> readers = new ArrayList<>();
        while (readers.size() < 8) {
          readers.add(hasty.open(file));
        }
        fs.setTimes(file, 1_000_001, 2_000_002);
        List<Object> traits = tree.traits(FILE);

        // With no such coder, the job works only if it picks Spoor's own.
        Cli.Result result =
            fixture
                .cli()
                .expect(
                    0,
                    CONVERT
                        + (policy.isEmpty() ? "replication" : policy)
                        + " -Dio.erasurecode.codec.rs.rawcoders=none");

        assertThat(Tree.counts(result)).isEqualTo(Map.of("converted", 1));
        assertThat(tree.policy(FILE)).isEqualTo(policy);
        assertThat(tree.traits(FILE)).isEqualTo(traits);
        assertThat(result.json().get("storedAfter").asLong())
            .isEqualTo(fs.getContentSummary(file).getSpaceConsumed());
        assertThat(Tree.wrongReads(readers, truth, new Random(1))).as(policy).isZero();
        assertThat(tree.read(FILE)).isEqualTo(truth);
        readers.forEach(IOUtils::closeStream);
      }
    }
    tree.assertNothingIsLeft();
    fs.delete(file.getParent(), true);
  }
}
