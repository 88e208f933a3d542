package io.spoor.hdfs.internal.walk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyLong;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.cluster.NodeBlocks;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.BlockWithLocations;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockSweepTest {
  private int calls;

  /** The NameNode counts so many blocks, and lists a stretch of those that are not hidden. */
  private BlockSweep sweep(int blocks, int hidden) throws IOException {
    Random random = new Random(1);
    List<BlockWithLocations> all =
        IntStream.rangeClosed(1, blocks - hidden)
            .mapToObj(i -> new BlockWithLocations(new Block(-16L * i, 1000, 1), null, null, null))
            .toList();
    NodeBlocks lists = mock(NodeBlocks.class);
    when(lists.list(any(), anyLong()))
        .thenAnswer(
            call -> {
              calls++;
              int start = random.nextInt(blocks);
              int count = (int) Math.min(all.size(), call.<Long>getArgument(1) / 1000 + 1);
              assertThat(count).isLessThan(100_000);
              return IntStream.range(start, start + count)
                  .mapToObj(i -> all.get(i % all.size()))
                  .toList();
            });
    DatanodeInfo node = Groups.node(1);
    node.setNumBlocks(blocks);
    BlockSweep sweep = new BlockSweep(lists, node);
    while (!sweep.isOver()) {
      sweep.page().forEach(sweep::pass);
    }
    return sweep;
  }

  @ParameterizedTest
  @CsvSource({
    "1, 0, 1",
    "2000, 0, 1",
    "2000, 2000, 1",
    "9000, 10, 4",
    "300000, 0, 80",
    "300000, 100000, 120"
  })
  void itPassesEveryListedBlockAndCountsTheRest(int blocks, int hidden, int mostCalls)
      throws IOException {
    BlockSweep sweep = sweep(blocks, hidden);
    assertThat(sweep.passed().size()).isEqualTo(blocks - hidden);
    assertThat(sweep.unlisted()).isEqualTo(hidden);
    assertThat(calls).isLessThanOrEqualTo(mostCalls);
  }
}
