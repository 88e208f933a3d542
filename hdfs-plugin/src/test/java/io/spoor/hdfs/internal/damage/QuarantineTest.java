package io.spoor.hdfs.internal.damage;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.FakeTicker;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;

class QuarantineTest {
  private static final LocatedGroup GROUP = Groups.of("0:1 1:2 2:3 3:4 4:5");

  /** Version 1 of the quarantine's format. */
  @Test
  void theNamesAndTheNoteOfACopyArePinned() {
    assertThat(new Quarantine(null, new Path("/q")).copyOf(GROUP, GROUP.copy(1)))
        .hasToString("/q/blk_-1023_1001-uuid2");
    assertThat(Quarantine.note(GROUP, GROUP.copy(1), new FakeTicker().now()))
        .isEqualTo(
            """
            block: pool:blk_-1023_1001
            index: 1
            policy: RS-3-2-1024k
            group: 0
            offset: 0
            datanode: 127.0.0.2:9866
            taken: 2026-01-01T00:00:00Z
            file: /file
            """);
  }
}
