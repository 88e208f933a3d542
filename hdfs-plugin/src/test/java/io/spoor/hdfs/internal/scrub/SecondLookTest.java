package io.spoor.hdfs.internal.scrub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.Finding.State;
import io.spoor.hdfs.internal.damage.FingerprintPool;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.damage.Prints;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;

class SecondLookTest {
  private final ClusterClient cluster = mock(ClusterClient.class, Mockito.RETURNS_DEEP_STUBS);
  private final BlockGroupWalker walker = mock(BlockGroupWalker.class);
  private final FingerprintPool pool = mock(FingerprintPool.class);
  private final LocatedGroup listed = Groups.of("0:1 2:3 3:4 4:5");

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aBlockIsMissingOnlyIfASecondListingLacksItToo(boolean lagged) throws IOException {
    LocatedGroup whole = Groups.of("0:1 1:2 2:3 3:4 4:5");
    Witness late = Prints.judge(whole, "ok ok ok ok ok").witnesses().get(1);
    when(cluster.ticker()).thenReturn(new FakeTicker());
    when(cluster.heartbeat()).thenReturn(Duration.ofSeconds(3));
    when(cluster.fs().getDataNodeStats(any())).thenReturn(new DatanodeInfo[0]);
    when(walker.again(any())).thenAnswer(call -> Optional.of(lagged ? whole : listed));
    when(pool.fetch(any(), any(), org.mockito.ArgumentMatchers.anyLong()))
        .thenReturn(CompletableFuture.completedFuture(late));

    GroupCheck first = Prints.judge(listed, "ok ok ok ok ok");
    assertThat(first.has(State.MISSING)).isTrue();
    assertThat(new SecondLook(cluster, walker, pool).at(first).orElseThrow().findings())
        .extracting(Finding::state)
        .isEqualTo(lagged ? List.of() : List.of(State.MISSING));
  }
}
