package io.spoor.hdfs.internal.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;

import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.stream.HelperLinks.Held;
import io.spoor.hdfs.internal.wire.Source;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.security.token.Token;
import org.junit.jupiter.api.Test;

class IdleLinksTest {
  private static final Duration EXPIRY = Duration.ofSeconds(3);

  private final FakeTicker ticker = new FakeTicker();
  private final List<Runnable> sweeps = new ArrayList<>();
  private final IdleLinks idle = new IdleLinks(EXPIRY, sweeps::add, ticker);

  private static Source source(int node, String pool, long block) {
    return new Source(
        new ExtendedBlock(pool, block),
        new Token<>(),
        new DatanodeID("127.0.0.1", "localhost", "node" + node, node, 0, 0, 0),
        0);
  }

  private static Link keep(IdleLinks in, int node) {
    Link link = mock(Link.class);
    in.keep(new Held(source(node, "pool", 1).at(77), link));
    return link;
  }

  @Test
  void aConnectionServesAnyBlockOfItsDataNodeAndPoolOnce() {
    Link link = keep(idle, 1);
    assertThat(idle.take(source(2, "pool", 1))).isEmpty();
    assertThat(idle.take(source(1, "other", 1))).isEmpty();
    assertThat(idle.take(source(1, "pool", 5)))
        .contains(new Held(source(1, "pool", 5).at(77), link));
    assertThat(idle.take(source(1, "pool", 5))).isEmpty();
    idle.close();
    verify(link, never()).close();
  }

  @Test
  void oneThreadHangsUpOnEachInTimeAndThenEnds() {
    Link first = keep(idle, 1);
    ticker.advance(Duration.ofSeconds(2));
    Link second = keep(idle, 2);
    List<Duration> closed = new ArrayList<>();
    for (Link link : List.of(first, second)) {
      doAnswer(call -> closed.add(ticker.elapsed())).when(link).close();
    }
    assertThat(sweeps).hasSize(1);
    sweeps.remove(0).run();
    assertThat(closed).containsExactly(EXPIRY, EXPIRY.plusSeconds(2));
    keep(idle, 1);
    assertThat(sweeps).hasSize(1);
  }

  @Test
  void theOldestMakesRoom() {
    List<Link> links =
        IntStream.rangeClosed(0, IdleLinks.CAPACITY).mapToObj(node -> keep(idle, node)).toList();
    verify(links.get(0)).close();
    verify(links.get(1), never()).close();
    idle.close();
    links.forEach(link -> verify(link).close());
  }

  @Test
  void noneIsKeptWithoutAnExpiryOrOnADataNodeThatStops() {
    verify(keep(IdleLinks.none(), 1)).close();
    Executor stopped =
        task -> {
          throw new RejectedExecutionException();
        };
    verify(keep(new IdleLinks(EXPIRY, stopped, ticker), 1)).close();
    idle.close();
    verify(keep(idle, 1)).close();
    assertThat(sweeps).isEmpty();
  }
}
