package io.spoor.hdfs.internal.cli.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressLineTest {
  private static String shown(boolean terminal) {
    StringWriter text = new StringWriter();
    AtomicLong clock = new AtomicLong();
    try (ProgressLine line = new ProgressLine(new PrintWriter(text), terminal, clock::get)) {
      line.at(0.01, "too soon");
      clock.set(TimeUnit.SECONDS.toNanos(30));
      line.at(0.25, "a\nb");
    }
    return text.toString();
  }

  @Test
  void aLogGetsLinesAndATerminalABarThatIsWipedAgain() {
    assertThat(shown(false)).isEqualToIgnoringNewLines("25%, 1 min 30 s left: a\\u000ab");
    assertThat(shown(true)).matches("\r\\[#{5}-{15}] 25%, 1 min 30 s left: a.u000ab +\r +\r");
  }

  @Test
  void aSilentCommandShowsThatItLives() {
    StringWriter text = new StringWriter();
    AtomicLong clock = new AtomicLong();
    ProgressLine line = new ProgressLine(new PrintWriter(text), false, clock::get);
    line.show("planning");
    for (int second = 1; second < 25; second++) {
      clock.set(TimeUnit.SECONDS.toNanos(second));
      line.remind();
    }
    assertThat(text.toString().lines())
        .containsExactly("10 s so far: planning", "20 s so far: planning");
  }
}
