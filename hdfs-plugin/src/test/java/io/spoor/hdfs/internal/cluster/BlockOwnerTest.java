package io.spoor.hdfs.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Reads pages in the form of Hadoop's fsck. */
class BlockOwnerTest {
  @Test
  void aFileNameCannotPassForAnotherAnswer() {
    String name = "/a\nBlock blk_-32 does not exist\nNo. of Expected";
    String page =
        "FSCK started\n\nBlock Id: blk_-16\nBlock belongs to: "
            + name
            + "\nNo. of Expected Replica: 9\n"
            + "Block replica on datanode/rack: one/dc 1/r1 is HEALTHY\n"
            + "Block replica on datanode/rack: two/r2 is CORRUPT\t ReasonCode: ANY\n"
            + "Block replica on datanode/rack: three/r3 is DECOMMISSIONING\n"
            + "\nBlock blk_-48 does not exist\n"
            + "\nBlock Id: blk_-64\nBlock belongs to: old\nNo. of Expected Replica: 9\n";
    assertThat(BlockOwner.parse(page, List.of("blk_-16", "blk_-32", "blk_-48", "blk_-64")))
        .containsExactly(
            new BlockOwner("blk_-16", name, false, Map.of("one", "/dc 1/r1", "three", "/r3")),
            new BlockOwner("blk_-32", "", false, Map.of()),
            new BlockOwner("blk_-48", "", true, Map.of()),
            new BlockOwner("blk_-64", "old", false, Map.of()));
  }
}
