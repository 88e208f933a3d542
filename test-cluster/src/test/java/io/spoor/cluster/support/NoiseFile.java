package io.spoor.cluster.support;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.Noise;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * An erasure-coded file of seeded bytes.
 *
 * @param policy as Spoor's commands take it, or the full name of Hadoop's XOR policy
 */
public record NoiseFile(String name, String policy, long length, long blockSize, long seed) {
  public NoiseFile(String name, String policy, long length) {
    this(name, policy, length, 128 << 20, length);
  }

  public NoiseFile inBlocksOf(long size) {
    return new NoiseFile(name, policy, length, size, seed);
  }

  /** Enables the policy, has Hadoop's client write the file, and waits for all block reports. */
  public List<Group> write(EmbeddedCluster cluster, DistributedFileSystem fs) throws IOException {
    String enabled =
        policy.startsWith("XOR")
            ? policy
            : EmbeddedCluster.enable(fs, EcPolicy.parse(policy)).getName();
    fs.enableErasureCodingPolicy(enabled);
    cluster.write(
        fs,
        name,
        () ->
            Noise.write(
                fs.createFile(new Path(name))
                    .recursive()
                    .blockSize(blockSize)
                    .ecPolicyName(enabled)
                    .build(),
                length,
                seed));
    return EmbeddedCluster.groups(fs, name);
  }
}
