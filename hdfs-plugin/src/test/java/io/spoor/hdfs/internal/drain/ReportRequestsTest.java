package io.spoor.hdfs.internal.drain;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.config.FakeTicker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReportRequestsTest {
  private final FakeTicker ticker = new FakeTicker();
  private final ReportRequests requests = new ReportRequests(ticker);

  /** Returns the seconds at which a DataNode that stays unlisted is asked. */
  private List<Integer> askFor(String node, int seconds) {
    List<Integer> asked = new ArrayList<>();
    for (int second = 0; second < seconds; second++) {
      if (requests.isDue(node)) {
        requests.made(node);
        asked.add(second);
      }
      ticker.advance(Duration.ofSeconds(1));
    }
    return asked;
  }

  @Test
  void onlyTheSecondRequestFollowsWithinSeconds() {
    assertThat(askFor("a", 50)).containsExactly(0, 4, 24, 44);
    assertThat(askFor("b", 10)).containsExactly(0, 4);
  }

  @Test
  void aLaterFailoverBeginsAnew() {
    askFor("a", 10);
    ticker.advance(Duration.ofMinutes(5));
    assertThat(askFor("a", 30)).containsExactly(0, 4, 24);
  }
}
