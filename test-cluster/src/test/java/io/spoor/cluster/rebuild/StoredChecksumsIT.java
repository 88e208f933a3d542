package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.internal.policy.Leg;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.hdfs.server.datanode.BlockMetadataHeader;
import org.apache.hadoop.util.DataChecksum;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rebuilds from k whole blocks, verified by the checksums that Hadoop has stored with a spare. */
@SharedCluster.Use
class StoredChecksumsIT {
  private static final int BLOCK = 1 << 19;

  /**
   * Too short to ask for loads, so with block 0 lost, 1 to 6 are the sources and 7 and 8 the
   * spares.
   */
  private static final int SHORT = 3 * Leg.CHUNK;

  private static ClusterFixture fixture;

  @BeforeAll
  static void start() throws IOException {
    fixture = SharedCluster.get();
  }

  private static ClusterFixture.Outcome verified(InjectedOrder order) throws Exception {
    ClusterFixture.Outcome outcome =
        fixture.run(order, "disk", () -> null).endedAs(Metric.TASKS_DIRECT);
    assertThat(outcome.of(Metric.TASKS_VERIFIED)).isOne();
    return outcome;
  }

  @ParameterizedTest
  @CsvSource({
    "RS-6-3-64k, 3145728, 1",
    "RS-6-3-64k, 3145728, 2",
    "RS-6-3-1024k, 1000001, 1",
    "RS-LEGACY-6-3-64k, 3145728, 1",
    "BRS-10-4-64k, 5242880, 3"
  })
  void itReadsNoMoreOfTheBlocksThanStock(String policy, long length, int losses) throws Exception {
    Integer[] lost = Arrays.copyOf(new Integer[] {0, 7, 3}, losses);
    ClusterFixture.Outcome outcome = verified(fixture.order(fixture.write(policy, length), lost));
    assertThat(outcome.of(Metric.HELPER_DISK_BYTES)).isEqualTo(outcome.of(Metric.STOCK_BYTES));
    assertThat(outcome.of(Metric.VERIFICATION_FAILURES)).isZero();
  }

  @ParameterizedTest
  @CsvSource({"RS-6-3-64k, 3000001", "RS-6-3-1024k, 8000001", "RS-3-2-3k, 2000001"})
  void everyBlockOfAnUnevenGroup(String policy, long length) throws Exception {
    Group group = fixture.write(policy, length);
    for (int lost : group.holders().keySet()) {
      assertThat(verified(fixture.order(group, lost)).of(Metric.VERIFICATION_FAILURES)).isZero();
    }
  }

  @Test
  void aWrongBlockAtAnyIndexIsNoticed() throws Exception {
    Group group = fixture.write("RS-6-3-64k", 6L * BLOCK);
    for (int wrong = 0; wrong < 9; wrong++) {
      fixture.invert(group, wrong, 200_000, true);
      // With two blocks lost, each of the others is a source or the only spare.
      List<Integer> lost = List.of((wrong + 1) % 9);
      ClusterFixture.Outcome stopped =
          fixture.run(fixture.order(group, lost.get(0), (wrong + 2) % 9), "disk", () -> null);
      assertThat(stopped.exact()).isFalse();
      assertThat(stopped.of(Metric.INCONSISTENT_STRIPES)).isOne();
      verified(fixture.order(group, lost.get(0)));
      fixture.invert(group, wrong, 200_000, true);
    }
  }

  private static void storeChecksums(Group group, int index, DataChecksum.Type type, int unit)
      throws IOException {
    DataChecksum checksum = DataChecksum.newDataChecksum(type, unit);
    byte[] bytes = Files.readAllBytes(fixture.file(group, index));
    byte[] sums = new byte[checksum.getChecksumSize(bytes.length)];
    checksum.calculateChunkedSums(bytes, 0, bytes.length, sums, 0);
    try (DataOutputStream out =
        new DataOutputStream(Files.newOutputStream(fixture.meta(group, index)))) {
      BlockMetadataHeader.writeHeader(out, checksum);
      out.write(sums);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "CRC32C, 4096, 0",
    "CRC32C, 64, 0",
    "CRC32C, 1536, 1",
    "CRC32, 512, 1",
    "NULL, 512, 1"
  })
  void aSpareReadsItsBlockOnlyIfItsChecksumsDoNotFit(DataChecksum.Type type, int unit, int reads)
      throws Exception {
    Group group = fixture.write("RS-6-3-64k", 6L * SHORT);
    storeChecksums(group, 2, DataChecksum.Type.CRC32, 1024);
    storeChecksums(group, 3, DataChecksum.Type.NULL, 512);
    storeChecksums(group, 7, type, unit);
    assertThat(verified(fixture.order(group, 0)).of(Metric.HELPER_DISK_BYTES))
        .isEqualTo((6L + reads) * SHORT);
    fixture.invert(group, 5, 100_000, true);
    assertThat(verified(fixture.order(group, 0)).of(Metric.WRONG_HELPERS)).isOne();
  }

  @ParameterizedTest
  @CsvSource({"flipped, true", "flipped, false", "cut, true", "cut, false", "header, false"})
  void aDamagedMetaFileOnTheSpareFailsNoSoundRebuild(String damage, boolean another)
      throws Exception {
    String file = "/meta-" + damage + another;
    Group group = fixture.write(file, "RS-6-3-64k", 6L * SHORT);
    byte[] meta = Files.readAllBytes(fixture.meta(group, 7));
    // Byte 2 is the type, and 3 makes CRC32C into CRC32.
    meta[damage.equals("header") ? 2 : 700] ^= 3;
    Files.write(fixture.meta(group, 7), damage.equals("cut") ? Arrays.copyOf(meta, 600) : meta);
    ClusterFixture.Outcome outcome =
        fixture.run(
            another ? fixture.order(group, 0) : fixture.order(group, 0, 8), "disk", () -> null);
    assertThat(outcome.exact()).isTrue();
    assertThat(outcome.of(Metric.HELPER_FAILURES)).isOne();
    assertThat(outcome.of(Metric.WRONG_HELPERS) + outcome.of(Metric.INCONSISTENT_STRIPES)).isZero();
    assertThat(outcome.of(Metric.TASKS_VERIFIED)).isEqualTo(another ? 1 : 0);
    await()
        .until(
            () ->
                !EmbeddedCluster.groups(fixture.cluster.fs(), file)
                    .get(0)
                    .holders()
                    .containsKey(7));
  }
}
