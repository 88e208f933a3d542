package io.spoor.hdfs.internal.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyLong;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.spy;

import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.internal.policy.Load;
import io.spoor.internal.policy.Loads;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** By the loads only disks are the limit, but the waiting says that links are full too. */
class LinkReliefTest extends RebuildFixture {
  @ParameterizedTest
  @CsvSource({"0, 1, 6", "1, 1, 7", "1, 2, 6"})
  void oneMoreBlockIsReadOnlyIfThatSavesABlock(double relief, int lost, int read)
      throws IOException {
    helpers.close();
    helpers = new FakeHelpers(6, 3, CHUNK, 6L * 16 * CHUNK);
    set("objective", "auto");
    Map<Integer, Load> disks =
        IntStream.range(0, 9).boxed().collect(Collectors.toMap(i -> i, i -> new Load(5, 1)));
    estimator = spy(estimator);
    doReturn(true).when(estimator).isInformed();
    doReturn(relief).when(estimator).linkRelief();
    doReturn(new Loads(disks, Map.of(), Map.of(), Load.NONE, 0))
        .when(estimator)
        .loads(any(), any(), any(), anyLong());

    assertThat(run(order(List.of(1, 2).subList(0, lost)))).isEqualTo(16 * CHUNK);
    assertThat(helpers.read).hasSize(read);
    assertCounts(Map.of(Metric.TASKS_DIRECT, 1, Metric.TASKS_VERIFIED, 1));
  }
}
