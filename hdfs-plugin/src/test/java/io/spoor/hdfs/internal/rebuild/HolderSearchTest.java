package io.spoor.hdfs.internal.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.ipc.CopyOrder;
import io.spoor.hdfs.internal.ipc.Holdings;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.hadoop.thirdparty.com.google.common.util.concurrent.Uninterruptibles;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Blocks 7 and 8 are busy. DataNode n holds block n, and is on host n. */
class HolderSearchTest extends RebuildFixture {
  private final List<String> asked = new CopyOnWriteArrayList<>();
  private final AtomicInteger lookups = new AtomicInteger();
  private final AtomicInteger misses = new AtomicInteger();
  private final CountDownLatch released = new CountDownLatch(1);
  private String silent = "";
  private boolean refused;
  private HolderSearch search;

  @BeforeEach
  void create() {
    when(file.racksByHost()).thenReturn(Map.of("host0", "/a", "host7", "/b", "host8", "/c"));
    search =
        new HolderSearch(
            node,
            source -> holds(source.node().getHostName()),
            helpers,
            group -> {
              lookups.incrementAndGet();
              return Optional.of(file).filter(entry -> !refused);
            },
            helpers.threads,
            misses::incrementAndGet);
  }

  private Holdings holds(String host) {
    asked.add(host);
    if (host.equals(silent)) {
      Uninterruptibles.awaitUninterruptibly(released);
    }
    int number = Integer.parseInt(host.substring(4));
    return new Holdings(
        number < 9 ? List.of(CopyOrder.Peer.of(number, on(number).node(), "/unknown")) : List.of());
  }

  private static Holder on(int number) {
    return new Holder(
        number,
        new CopyOrder.Peer(0, "id" + number, "127.0.0.1", "host" + number, number, 1, "/known")
            .node());
  }

  private List<Holder> find(IntStream sources, Integer... busy) {
    return search.find(
        new Order(
            helpers.group,
            helpers.policy,
            sources.mapToObj(HolderSearchTest::on).toList(),
            List.of(busy),
            List.of(6),
            "/",
            false,
            Order.Origin.NAME_NODE));
  }

  private List<Holder> findBusy() {
    return find(IntStream.range(0, 6), 7, 8);
  }

  @Test
  void inASmallClusterKnownPeersTellAndTheNameNodeIsLeftAlone() {
    assertThat(find(IntStream.range(0, 12))).isEmpty();
    assertThat(asked).isEmpty();
    assertThat(findBusy())
        .containsExactly(on(7), on(8))
        .allMatch(holder -> holder.node().getNetworkLocation().equals("/known"));
    assertThat(asked).doesNotContain("host0");
    assertThat(lookups).hasValue(0);
    assertThat(misses).hasValue(0);
  }

  @Test
  void inALargeOneTheNameNodeNamesTheHostsAndListsNoFile() throws IOException {
    find(IntStream.range(100, 300));
    assertThat(findBusy())
        .containsExactly(on(7), on(8))
        .extracting(holder -> holder.node().getNetworkLocation())
        .containsExactly("/b", "/c");
    assertThat(asked).containsExactlyInAnyOrder("host7", "host8");
    assertThat(lookups).hasValue(1);
    verify(file, never()).holders();
  }

  @Test
  void ifItRefusesThePeersAreAskedAllTheSame() {
    refused = true;
    find(IntStream.range(0, 200));
    assertThat(findBusy()).containsExactly(on(7), on(8));
  }

  @Test
  void theFileIsListedForAHostThatDoesNotAnswer() throws IOException {
    silent = "host8";
    when(file.holders()).thenReturn(List.of(on(0), on(7), on(8)));
    assertThat(findBusy()).containsExactly(on(7), on(8));
    released.countDown();
  }

  @Test
  void aSearchThatGetsNoAnswerEndsAndIsCounted() {
    silent = "host8";
    refused = true;
    find(IntStream.range(0, 12));
    assertThat(findBusy()).containsExactly(on(7));
    assertThat(misses).hasValue(1);
    released.countDown();
  }
}
