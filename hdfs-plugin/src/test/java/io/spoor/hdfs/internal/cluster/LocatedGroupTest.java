package io.spoor.hdfs.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LocatedGroupTest {
  @Test
  void everyLocationIsKeptAndOneThatStaysIsRead() {
    LocatedGroup group = Groups.of("4:5 0:1L 1:2 0:6 0:7 3:4L");
    assertThat(group.copies().get(0))
        .extracting(copy -> copy.node().getHostName())
        .containsExactly("dn6", "dn7", "dn1");
    assertThat(group.source(group.copy(0)).node()).isEqualTo(Groups.node(6));
    assertThat(group.source(group.copy(3)).node()).isEqualTo(Groups.node(4));
    assertThat(group.present()).containsExactly(0, 1, 3, 4);
    assertThat(group.missing()).containsExactly(2);
  }

  @Test
  void theEmptyBlocksOfAShortGroupAreNotMissing() {
    LocatedGroup group = Groups.of(Groups.BLOCK + 5, Groups.HOT, "0:1 1:2 3:4");
    assertThat(group.zeros()).containsExactly(2);
    assertThat(group.missing()).containsExactly(4);
    assertThat(group.length(1)).isEqualTo(5);
  }
}
